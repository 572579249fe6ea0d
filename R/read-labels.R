# The names that a log gives its nodes, in columns such as start_station_name beside the ids.

# The positions of the columns `from_name` and `to_name`, or NULL unless each end has just one.
name_columns_of_ends <- function(names, roles) {
  if (is.null(names)) {
    return(NULL)
  }
  simple <- simple_names(names)
  stems <- sub("^name_|_?(user_?|screen_|display_|full_)?name$|_(label|title)$", "", simple)
  named <- setdiff(which(stems != simple & nzchar(stems)), roles)
  found <- lapply(simple[roles[c("from", "to")]], function(id) {
    stem <- sub("^id_|_?id$|_(code|no|number)$", "", id)
    own <- named[stems[named] == stem]
    if (length(own) > 0) own else named[startsWith(stem, paste0(stems[named], "_"))]
  })
  if (identical(lengths(found), c(1L, 1L)) && found[[1]] != found[[2]]) {
    c(from_name = found[[1]], to_name = found[[2]])
  }
}

# A data frame of each distinct `end`, `id` and `name` in the order of the rows, or NULL.
distinct_names <- function(ids, values) {
  if (is.null(values[["from_name"]])) {
    return(NULL)
  }
  found <- do.call(rbind, lapply(c("from", "to"), function(end) {
    name <- values[[paste0(end, "_name")]]
    codes <- list(index_ids(ids[[end]])$code, match(name, unique(name)))
    row <- which(data.table::rowidv(codes) == 1)
    name <- if (is.character(name)) repair_text(name[row]) else name[row]
    data.frame(row, end, id = id_labels(ids[[end]][row]), name = id_labels(name))
  }))
  found <- found[order(found$row), -1]
  found[!is.na(found$name), ]
}

# The node table with the column `name`, unless it has one.
with_node_names <- function(nodes, names, type) {
  if (is.null(names) || "name" %in% names(nodes)) {
    return(nodes)
  }
  key <- function(set, id) if (type == "bipartite") paste(set, id) else id
  names$key <- key(names$end, names$id)
  keys <- key(nodes[["set"]], nodes$node)
  nodes$name <- names$name[match(keys, names$key)]
  renamed <- unique(names$id[which(names$name != nodes$name[match(names$key, keys)])])
  if (length(renamed) > 0) {
    cli::cli_inform(
      "The log has several names for {name_values(renamed)}. The node table keeps the first.",
      class = "ipp_doubtful_ids"
    )
  }
  nodes
}
