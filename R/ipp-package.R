#' @aliases ipp-package NULL
#' @keywords internal
#' @importFrom Rcpp sourceCpp
#' @importFrom rlang .data %|% %||% caller_arg caller_env
#' @useDynLib ipp, .registration = TRUE
"_PACKAGE"
