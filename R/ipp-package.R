#' ipp: trajectories for the nodes of a dynamic network
#'
#' You have a log of who met whom, and when. ipp turns it into a *trajectory* for every node: a
#' curve through a space in which nodes are close whenever they have the same partners. A place
#' means the same at every time, so you can see groups form, part and return. The method is the
#' Intensity Profile Projection of Modell et al. (2023).
#'
#' @section Where to start:
#' ```r
#' fit <- read_events("contacts.csv", nodes = "people.csv") |> ipp_auto()
#' autoplot(predict(fit), group = "class")
#' ipp_report(fit, "contacts.html", group = "class")
#' ```
#'
#' `vignette("ipp")` takes these steps on a real log. If a result looks wrong, see the guide by
#' symptom in `vignette("settings")`.
#'
#' @section Functions by task:
#' * To get events, use [read_events()] for a file, or [as_events()] for a table or a graph.
#' * To fit them, use [ipp_auto()], or [ipp()] with settings of your own.
#' * To get trajectories, use [predict()][predict.ipp_fit]. Draw them with
#'   [autoplot()][autoplot.ipp_trajectories] or [animate_trajectories()].
#' * To learn what happened, use [change_points()], [episodes()], [rhythms()] and
#'   [time_similarity()]. To compare two periods, use [compare_periods()] and [movers()].
#'   [ipp_report()] puts findings on one web page.
#' * To study groups, use [cluster_trajectories()], [group_dynamics()] and [branch_points()].
#' * To look ahead, use [ipp_forecast()], [likely_partners()] and [surprise()].
#' * To test a method, simulate with [sim_blocks()], and run [compare_methods()].
#' * For a log that keeps growing, see [append_events()]. For a very large one, see
#'   [distribute_events()] and [ipp_limits].
#'
#' @section Words used in this manual:
#' * An *event* is one interaction between two *nodes*. A *spell* is an event that lasts.
#' * The *window* is the time during which the network was observed. It is made of one or more
#'   *periods*, such as school days.
#' * A pair's *intensity* is the rate at which it interacts at some time. A node's *profile* is the
#'   list of its intensities with all the other nodes.
#' * The *basis* holds the main patterns that a fit finds in the profiles. Their number is the
#'   *dimension*, `d`.
#' * A node's *position* is its profile, projected on the basis. Its *direction* says whom the node
#'   is with. Under a kernel or a histogram, its length says how busy the node is.
#' * A node's *activity* is how busy it is, and its *company* is whom it chooses among those who are
#'   there.
#'
#' @inherit ipp references
#' @examples
#' # Made-up messages in an office, and the team of each person
#' messages <- system.file("extdata", "messages.csv", package = "ipp")
#' staff <- system.file("extdata", "staff.csv", package = "ipp")
#' events <- read_events(messages, nodes = staff)
#' fit <- ipp(events, d = 2, intensity = intensity_kernel("4 hours"))
#' autoplot(predict(fit), group = "team")
#' @aliases ipp-package NULL
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %|% %||% caller_arg caller_env
#' @useDynLib ipp, .registration = TRUE
"_PACKAGE"
