# What a column holds, judged from a sample of it.

# The `kind` of a column's sample, its `values` as text, the `distinct` ones with their `counts`
# and `form` and, for numbers, their range and order. A column of class Date or POSIXct has only its
# kind and its `instants`.
profile_column <- function(x) {
  if (inherits(x, c("POSIXt", "Date"))) {
    kind <- if (inherits(x, "Date")) "date" else datetime_kind(as.POSIXct(x))
    return(list(kind = kind, instants = as.double(x)))
  }
  if (!is.atomic(x) || !is.null(dim(x))) {
    return(list(kind = "empty"))
  }
  if (inherits(x, "difftime") && !inherits(x, "hms")) x <- as.double(x)
  values <- time_text(x)
  filled <- values[!is_missing_text(values)]
  distinct <- unique(filled)
  profile <- list(
    kind = text_kind(filled), values = replace(values, is_missing_text(values), NA),
    distinct = distinct, counts = tabulate(match(filled, distinct)), form = usual_form(distinct)
  )
  c(profile, if (profile$kind == "number") profile_numbers(filled))
}

profile_numbers <- function(text) {
  numbers <- text_to_number(text, ".")
  numbers[is.na(numbers)] <- text_to_number(text[is.na(numbers)], ",")
  numbers <- numbers[!is.na(numbers)]
  list(
    range = range(numbers), whole = all(numbers == trunc(numbers)),
    sorted = !is.unsorted(numbers) || length(numbers) > few_rows && !is.unsorted(rev(numbers)),
    counter = paste(numbers[1:3], collapse = " ") %in% c("0 1 2", "1 2 3") & !anyDuplicated(numbers)
  )
}

# What most of the values are, so that a few bad ones are reported later as such.
text_kind <- function(text) {
  if (length(text) == 0) {
    return("empty")
  }
  if (mean(is_number_text(text)) > 0.5) {
    return("number")
  }
  if (mean(is_clock_text(text)) > 0.5) {
    return("clock")
  }
  if (mean(is_date_text(text)) <= 0.5) {
    return("text")
  }
  if (any(grepl(":|[0-9]T[0-9]|[AaPp][Mm]$", text))) "datetime" else "date"
}

# Forms of text that are made to be ids.
id_forms <- c(
  mail = "^[^@]+@[^@ ]+$", phone = "^[+(]?[0-9][-0-9 ()]{5,}[0-9]$",
  address = "^[0-9]+([.][0-9]+){3}(:[0-9]+)?$|^[[:xdigit:]]*(:[[:xdigit:]]*){2,}$",
  code = "^[A-Za-z]+[-_ ]?[0-9]+$|^(0x)?[-[:xdigit:]]{12,}$"
)

usual_form <- function(text) {
  fits <- vapply(id_forms, function(form) mean(grepl(form, utils::head(text, 50))), 0)
  c(names(which(fits > 0.8)), "")[1]
}

# The share of their distinct values that two columns have in common.
shared_ids <- function(a, b) {
  both <- sum(a$distinct %in% b$distinct)
  both / max(1, length(a$distinct) + length(b$distinct) - both)
}

# From 0 to 1: how much two columns look like draws from one set of ids. A sample of a large set
# shares few values, but has one range or one form.
id_likeness <- function(a, b) {
  likeness <- shared_ids(a, b)
  if (a$kind == "number" && b$kind == "number") {
    ends <- rbind(a$range, b$range)
    overlap <- (min(ends[, 2]) - max(ends[, 1]) + 1) / (max(ends) - min(ends) + 1)
    long <- min(ends) >= 1e5 && max(ends) < 10 * min(ends) && is_unix(a) == is_unix(b)
    likeness <- max(likeness, overlap, 0.7 * long, na.rm = TRUE)
  } else if (a$kind == "text" && b$kind == "text") {
    formed <- nzchar(a$form) && a$form == b$form
    likeness <- max(0.2 + 0.8 * sqrt(likeness), formed * if (a$form == "code") 0.5 else 1)
  }
  likeness
}

# Whether numbers could count seconds since 1970, or thousandths or smaller parts of them.
is_unix <- function(profile) {
  any(profile$range[1] >= unix_era[1] * epoch_units & profile$range[2] <= unix_era[2] * epoch_units)
}

# Whether a column says which way each event went, as seen by the owner of a phone or a mailbox.
is_direction <- function(profile) {
  words <- "^(in(coming|bound|box)?|out(going|bound)?|sent|received|dial+ed|missed)( .{1,9})?$"
  known <- grepl(words, profile$distinct, ignore.case = TRUE)
  length(known) <= few_rows && sum(profile$counts[known]) > sum(profile$counts) / 2
}
