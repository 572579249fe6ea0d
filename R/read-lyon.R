#' Face-to-face contacts in a Lyon primary school
#'
#' The contacts among 232 pupils and 10 teachers on 1 and 2 October 2009, recorded with wearable
#' sensors by the [SocioPatterns](https://sociopatterns.org) collaboration. An event says that two
#' people faced each other during the 20 seconds that end at its time.
#'
#' The data are not part of this package. Their licence is Creative Commons
#' Attribution-NonCommercial-ShareAlike, and work that uses them should cite both papers below.
#'
#' @param dir A string: the folder that holds the publisher's files `primaryschool.csv.gz` and
#'   `primaryschool_metadata.txt`. A file that is not there is downloaded to it (0.5 MB in all).
#'   Both are checked against their MD5 sums.
#' @return Undirected [events][as_events]: 125,773 contacts among 242 nodes, with `POSIXct` times
#'   in Europe/Paris, the node columns `class` and `gender`, and a period for each school day.
#' @references
#' Stehle et al. (2011). High-resolution measurements of face-to-face contact patterns in a primary
#' school. *PLoS ONE* 6(8), e23176.
#'
#' Gemmetto et al. (2014). Mitigation of infectious disease at school: targeted class closure vs
#' school closure. *BMC Infectious Diseases* 14, 695.
#' @examplesIf interactive()
#' school <- lyon_school(tempdir())
#' table(school$nodes$class)
#' @export
lyon_school <- function(dir = tools::R_user_dir("ipp", "cache")) {
  check_string(dir)
  paths <- fetch_files(lyon_files, dir, "https://sociopatterns.org/assets/data")
  contacts <- read_event_table(paths[1], new_layout(from = 2, to = 3, time = 1))
  nodes <- read_node_file(paths[2], as.character(unique(contacts$from)))
  names(nodes) <- c("node", "class", "gender")
  midnight <- as.POSIXct("2009-10-01", tz = "Europe/Paris")
  build_events(
    list(from = contacts$from, to = contacts$to, time = midnight + contacts$time),
    nodes = nodes,
    window = data.frame(start = midnight + c(31200, 117220), end = midnight + c(62300, 148120))
  )
}

lyon_files <- c(
  primaryschool.csv.gz = "cf9e578f370cbaa907668a63a7bccbf0",
  primaryschool_metadata.txt = "0ddf38eb377dc253326b762695d53bd3"
)

# The paths in `dir` of the files that name the MD5 sums `md5`, downloaded from `source` if absent.
fetch_files <- function(md5, dir, source, call = caller_env()) {
  paths <- file.path(path.expand(dir), names(md5))
  for (k in seq_along(paths)) {
    if (!file.exists(paths[k])) {
      download_checked(paste0(source, "/", names(md5)[k]), paths[k], md5[[k]], call)
    } else if (!has_md5(paths[k], md5[[k]])) {
      cli::cli_abort(c(
        "{.file {paths[k]}} is not the publisher's file: its MD5 sum differs.",
        i = "Delete it, and it will be downloaded again."
      ), call = call)
    }
  }
  paths
}

has_md5 <- function(path, md5) {
  identical(unname(tools::md5sum(path)), md5)
}

# The file takes its name only once it is whole and checked.
download_checked <- function(url, path, md5, call) {
  dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
  partial <- tempfile("download-", dirname(path))
  on.exit(unlink(partial))
  cli::cli_inform("Downloading {.url {url}} to {.file {dirname(path)}}.")
  problem <- tryCatch(
    {
      utils::download.file(url, partial, mode = "wb", quiet = TRUE)
      if (!has_md5(partial, md5)) {
        "What arrived has the wrong MD5 sum."
      } else if (!file.rename(partial, path)) {
        "The file could not be saved."
      }
    },
    warning = conditionMessage,
    error = conditionMessage
  )
  if (!is.null(problem)) {
    cli::cli_abort(c(
      "Could not download {.url {url}}.",
      x = "{problem}",
      i = "Try again, or get the file another way and put it in {.file {dirname(path)}}."
    ), call = call)
  }
}
