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
#' story(fit, group = "class")
#' autoplot(predict(fit), group = "class")
#' ipp_report(fit, "contacts.html", group = "class")
#' ```
#'
#' `vignette("ipp")` takes these steps on a real log. If a result looks wrong, see the guide by
#' symptom in `vignette("settings")`.
#'
#' @section Glossary:
#' * An *event* is one interaction between two *nodes*, and a *log* is a table of events. A *spell*
#'   is an event that lasts. A *layer* holds the events of one kind, such as calls.
#' * The *window* is the time during which the network was observed. It is made of one or more
#'   *periods*, such as school days.
#' * A pair's *intensity* is the rate at which it interacts at some time. A node's *profile* is the
#'   list of its intensities with all the other nodes.
#' * The *basis* holds the main patterns that a fit finds in the profiles. Their number is the
#'   *dimension*, `d`.
#' * A node's *position* is its profile, projected on the basis. Its *direction* says whom the node
#'   is with. Under a kernel or a histogram, its length says how busy the node is.
#' * A node's *activity* is how busy it is, and its *company* is whom it chooses among those who are
#'   there. A *community* is a set of nodes that keep the same company.
#' * A *contact* is one pair's burst of events. A *gathering* is all that one meeting or message
#'   gave rise to. A test's *unit* is what it takes as independent (see [ipp_units]).
#' * In a *handover*, one id takes over from another. In a *takeover*, an id passes to someone else.
#'
#' @references Modell, A., Gallagher, I., Ceccherini, E., Whiteley, N. and Rubin-Delanchy, P.
#'   (2023). Intensity Profile Projection: a framework for continuous-time representation learning
#'   for dynamic networks. *Advances in Neural Information Processing Systems* 36.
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
