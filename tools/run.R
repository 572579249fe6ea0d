# Usage: tools/run [FILE...] [--name=value...]
#
# Fits the events in the files, or a simulated network if there are none, and writes
# timeline.png, trajectories.csv, trajectories.png, fit.rds and report.html. With no option of the
# fit, ipp_auto() chooses the settings. With any, the fit is that of ipp().
#
#   --out=FOLDER        where to write (default: a new temporary folder, whose name is printed)
#   --group=COLUMN      a column of the node table to colour by (default: groups found in the fit)
#   --d=10              the dimension (default: chosen from the data)
#   --bandwidth="5 min" the kernel's half-width (default: chosen from the data)
#   --bins=20           a histogram in place of the kernel
#
# Other arguments of read_events() and ipp() are passed on, such as --nodes=people.csv,
# --time_format=unix, --type=directed, --transform=sqrt or --hollow=TRUE.
#
# Files of gatherings are read by as_gatherings(), and take its arguments:
#
#   --gathering=flock --node=bird             a row for each member of each gathering
#   --place=feeder --node=bird --within=60    a row for each sighting
#   --gatherings                              either a matrix with a column of times, or a table
#                                             whose columns can be found by their names

library(ipp)
options(rlang_backtrace_on_error = "none", warn = 1)

arguments <- commandArgs(trailingOnly = TRUE)
is_option <- startsWith(arguments, "--")
files <- arguments[!is_option]
values <- ifelse(grepl("=", arguments), sub("^[^=]*=", "", arguments), "TRUE")[is_option]
settings <- lapply(values, utils::type.convert, as.is = TRUE, na.strings = character())
names(settings) <- chartr("-", "_", gsub("^--|=.*", "", arguments[is_option]))

are_gathered <- any(c("gatherings", "gathering", "node", "place", "within") %in% names(settings))
reader <- if (are_gathered) "as_gatherings" else "read_events"
takers <- list(
  read = read_events, kernel = intensity_kernel, histogram = intensity_histogram, fit = ipp
)
given <- lapply(takers, function(f) settings[names(settings) %in% names(formals(f))])
own <- names(settings) %in% names(formals(as_gatherings))
if (are_gathered) given$read <- settings[own | names(settings) %in% names(given$read)]
known <- c("out", "group", "gatherings", unlist(lapply(given, names)))
unknown <- setdiff(names(settings), known)
if (length(unknown) > 0) stop("Unknown option --", unknown[1], ". See --help.", call. = FALSE)
if (length(given$histogram) > 0 && length(given$kernel) > 0) {
  stop("Give the options of a kernel or of a histogram, not both.", call. = FALSE)
}

# A file that read_events() takes for gatherings needs no option to say so.
read_log <- function(reader) {
  tryCatch(do.call(reader, c(list(files), given$read)), ipp_gatherings = function(refusal) {
    message("The file lists gatherings, so it is read by as_gatherings().")
    read_log("as_gatherings")
  })
}

if (length(files) > 0) {
  events <- read_log(reader)
} else if (length(given$read) > 0) {
  stop("--", names(given$read)[1], " needs a file of events.", call. = FALSE)
} else {
  message("No file given, so simulating two communities that merge and split.")
  set.seed(1)
  events <- sim_bifurcating()
  settings <- utils::modifyList(list(group = "community"), settings)
}
intensity <- if (length(given$histogram) > 0) {
  do.call("intensity_histogram", given$histogram)
} else {
  do.call("intensity_kernel", given$kernel)
}
is_auto <- length(c(given$kernel, given$histogram)) == 0 && all(names(given$fit) == "threads")
fit <- if (is_auto) {
  do.call("ipp_auto", c(alist(events), given$fit))
} else {
  do.call("ipp", c(alist(events, intensity = intensity), given$fit))
}
print(if (is_auto) fit else summary(fit))

# A spreadsheet takes text such as =1+1 for a formula, and a leading apostrophe keeps it text.
as_plain_text <- function(text) {
  if (!is.character(text) && !is.factor(text)) {
    return(text)
  }
  text <- as.character(text)
  risky <- grepl("^[[:space:]]*[=+@'-]|^[\t\r]", text, useBytes = TRUE) &
    !grepl("^-[0-9.]+$", text, useBytes = TRUE)
  replace(text, risky, paste0("'", text[risky]))
}

write_table <- function(table, file) {
  plain <- stats::setNames(lapply(table, as_plain_text), as_plain_text(names(table)))
  if (!identical(plain$node, table$node)) {
    message(
      "Ids that a spreadsheet would take for formulas start with an apostrophe in ", basename(file),
      ". Drop the first apostrophe to get the exact id, or read it from fit.rds."
    )
  }
  data.table::fwrite(plain, file)
}

# An automatic fit has many dimensions and times, so its table is held to ten million numbers.
table_times <- function(fit) {
  count <- max(10, 1e7 %/% (nrow(fit$events$nodes) * fit$d))
  if (!is_auto || count >= min(500, length(fit$grid))) {
    return(NULL)
  }
  message("trajectories.csv holds ", count, " times. Use predict() on fit.rds for more.")
  fit$grid[round(seq(1, length(fit$grid), length.out = count))]
}

# Clusters at forty of the times. As a group, they give each node its commonest one.
find_groups <- function(x) {
  slices <- unique(round(seq(1, dim(x)[3], length.out = 40)))
  cluster_trajectories(x[, , slices, drop = FALSE], max_k = 12)
}

plot_auto <- function(fit, group) {
  x <- predict(fit, max_nodes = 2000)
  verdict <- fit$selection$held_out$verdict
  if (is.null(group) && verdict != "too little") group <- find_groups(x)
  autoplot(x, group = group) + ggplot2::labs(subtitle = switch(verdict,
    `too little` = "This log has too little to learn from, so groups and changes may be noise.",
    still = "Positions that never move predict as well, so small movements may be noise."
  ))
}

# R removes its own temporary folder when it ends, so this one lies beside that.
folder <- as.character(c(settings[["out"]], tempfile("ipp-", dirname(tempdir())))[1])
dir.create(folder, showWarnings = FALSE, recursive = TRUE)
saveRDS(fit, file.path(folder, "fit.rds"))
trajectories <- predict(fit, table_times(fit))
write_table(as.data.frame(trajectories), file.path(folder, "trajectories.csv"))
group <- settings[["group"]]
plot <- if (is_auto) plot_auto(fit, group) else autoplot(dynamic_pca(trajectories), group = group)
ggplot2::ggsave(file.path(folder, "trajectories.png"), plot,
  width = 8, height = if (is_auto) 6 else 4.5, dpi = 150
)
ggplot2::ggsave(file.path(folder, "timeline.png"), autoplot(varimax_factors(fit, group)),
  width = 8, height = 6, dpi = 150
)
suppressMessages(ipp_report(fit, file.path(folder, "report.html"), group), "ipp_wrote_report")
written <- "timeline.png, trajectories.csv, trajectories.png, fit.rds and report.html"
cat("\nWrote ", written, " to ", folder, "\n", sep = "")
