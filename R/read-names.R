# Roles from the names of columns.

# "FromNodeId" and "From node id " both become "from_node_id".
simple_names <- function(names) {
  names <- gsub("([a-z])([A-Z])", "\\1_\\2", trim_text(as.character(names)), perl = TRUE)
  names <- chartr(paste(LETTERS, collapse = ""), paste(letters, collapse = ""), names)
  gsub("^_|_$", "", gsub("[^a-z0-9\\x{80}-\\x{ff}]+", "_", names, perl = TRUE))
}

endpoint_patterns <- function(exact, words, short, suffixes, prefixes, other) {
  nouns <- "id|node|vertex|user|person|individual|ind|actor|agent|participant|player"
  c(
    sprintf("^%s$", exact),
    sprintf("^(id_?)?(%s)(_?(node|vertex|user))?(_?id)?$", words),
    sprintf("^(%s)$|^(%s)_?(%s)(_?id)?$", short, nouns, suffixes),
    sprintf("^(%s|%s)_.*id$", words, prefixes),
    sprintf("^(%s|%s)(_[a-z]+)?_?(name|ip|addr|address|email|account|station)$", words, prefixes),
    sprintf("^(%s)(_?id)?$", other)
  )
}

# For each role, patterns of names from the surest down. The first that matches any column decides.
role_patterns <- list(
  from = endpoint_patterns(
    "from", "from|source|src|sender|caller|actor|origin|initiator|tail|ego", "i|u", "1|a|i",
    "start", "user|(name|id)_orig(_h)?"
  ),
  to = endpoint_patterns(
    "to", "to|target|tgt|dst|dest|destination|receiver|recipient|callee|head|alter", "j|v", "2|b|j",
    "end", "item|product|movie|(name|id)_(dest|resp_h)"
  ),
  time = c(
    "^time$", "^(time_?stamp|date_?time|unix_?(time|ts)|epoch|when)$", "^(t|ts|timeset)$",
    "^(onset|start|started|begin|created|sent)(_?(at|on|time|date|date_?time|time_?stamp))?$",
    "^date$", "^(?!end|stop|dur)(.*_)?(time|timestamp|date|datetime)(_|$)",
    "^(day|week|month|year)$"
  ),
  weight = "^weights?$"
)

# Names of columns that are neither ids nor times.
measure_pattern <- paste0(
  "^(weights?|duration|dur|td|rating|amount|count|value|score|length|size|index|bytes|packets)",
  "(_|$)|(^|_)(s|d|src|dst)?port$|^[sd]pt?$"
)

# Names of columns that describe an event, and of those that number it or something else.
label_pattern <- "^(type|kind|category|label|status|relation|predicate|interaction|medium)$"
id_pattern <- "(^|_)(id|idx|no|code)$"

# Names of columns that give a zone.
zone_pattern <- "(^|_)(tz|(time_?)?zone|(utc_?|gmt_?)?offset)(_(name|id|min|minutes|h|hours))?$"

# Names of the other party in the log of one phone.
correspondent_pattern <- "^(correspondent|other_party|(phone_)?number$)"

# Names that suggest a time, where no surer one is found.
timelike_pattern <- paste0(
  "time|date|stamp|zeit|temps|tiempo|(^|_)(t|step|tick|period|round|wave|frame|slice|snapshot|",
  "ms|sec|second|minute|hour|day|week|month|quarter|year)s?(_|$)"
)

# Names that mean something else beside certain others: `i` is the item of a user `u`, and a
# relation runs from its subject or head.
role_names <- function(names) {
  simple <- simple_names(names)
  rename <- function(old, new, when) {
    if (when && all(old %in% simple) && !any(c("from", "to") %in% simple)) {
      simple[match(old, simple)] <<- new
    }
  }
  rename(c("u", "i"), c("u", "v"), !any(c("v", "j") %in% simple))
  rename(c("head", "tail"), c("from", "to"), any(c("relation", "rel") %in% simple))
  rename(c("subject", "object"), c("from", "to"), any(c("relation", "predicate") %in% simple))
  simple
}

# Whether two names differ only in a word for the sender and one for the receiver.
are_mirrored <- function(from, to) {
  stem <- function(name, words, initial) {
    sub(sprintf("%s|^%s(?=_?(a|ip|addr|mac|host)$)", words, initial), "@", name, perl = TRUE)
  }
  sent <- stem(from, "src|source|from|orig(in)?|sender|payer|client", "s")
  sent != from & sent == stem(to, "dst|dest(ination)?|target|to|resp|receiver|payee|server", "d")
}

time_stems <- function(names) {
  gsub("_?(date|time)_?", "", simple_names(names))
}

named_role <- function(role, names, taken, file, call) {
  simple <- role_names(names)
  for (pattern in role_patterns[[role]]) {
    found <- setdiff(grep(pattern, simple, perl = TRUE), taken)
    if (all(c("year", "month") %in% simple[found]) && !"week" %in% simple[found]) {
      found <- found[simple[found] == "month"]
    }
    # Of call_date and call_time, the second is the time, and the first is joined to it if need be.
    is_date <- grepl("(^|_)date(_|$)", simple[found])
    if (role == "time" && sum(!is_date) == 1 && length(unique(time_stems(names[found]))) == 1) {
      found <- found[!is_date]
    }
    if (length(found) > 1) {
      cli::cli_abort(c(
        "{.arg {role}} could be any of the columns {name_values(names[found])}.",
        i = "Choose one with {.arg {role}}, by name or position.",
        suggest_call(c(taken, rlang::set_names(found[1], role)), names, file)
      ), call = call)
    }
    if (length(found) == 1) {
      return(rlang::set_names(found, role))
    }
  }
}

# How many of from, to and time a row of text would name, were it the header.
count_named_roles <- function(fields, given) {
  simple <- role_names(fields)
  some <- utils::head(simple, 30)
  mirrored <- any(outer(some, some, are_mirrored))
  sum(vapply(core_roles, function(role) {
    if (is.character(given[[role]])) {
      return(any(simple_names(given[[role]]) %in% simple_names(fields)))
    }
    known <- grepl(paste(role_patterns[[role]], collapse = "|"), simple, perl = TRUE)
    any(known, mirrored & role != "time")
  }, NA))
}
