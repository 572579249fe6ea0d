test_that("threads come from the argument, the option, or the machine", {
  expect_gte(resolve_threads(), 1)
  withr::local_options(ipp.threads = 1)
  expect_identical(resolve_threads(), 1L)
  expect_identical(resolve_threads(2), 2L)
  withr::local_envvar(`_R_CHECK_LIMIT_CORES_` = "TRUE")
  expect_identical(resolve_threads(64), 2L)
  withr::local_options(ipp.threads = "many")
  expect_error(resolve_threads(), "options(ipp.threads)", fixed = TRUE)
  expect_identical(container_cores(withr::local_tempfile(lines = "150000 100000")), 2)
  expect_true(is.na(container_cores(withr::local_tempfile(lines = "max 100000"))))
})

test_that("a threaded fit runs in a forked child after one in the parent", {
  skip_if(Sys.getenv("IPP_SANITIZER") == "libtsan", "ThreadSanitizer cannot follow a fork")
  skip_on_os("windows")
  events <- random_events(n = 600, count = 20000)
  sigma <- function() quiet_ipp(events, 2, intensity_kernel(0.1), threads = 2)$sigma
  expected <- sigma()
  job <- parallel::mcparallel(sigma())
  result <- parallel::mccollect(job, wait = FALSE, timeout = 120)
  if (is.null(result)) tools::pskill(job$pid, tools::SIGKILL)
  expect_identical(result[[1]], expected)
})

test_that("long work reports its progress, and an interrupt stops it", {
  skip_on_os("windows")
  events <- random_events(n = 50, count = 20000)
  model <- new_model(events)
  model$intensity <- intensity_kernel(1)
  # Each event reaches every grid time, so the work cannot end before the first report.
  source <- profile_source(model, seq(0, 1, length.out = 2e5), NULL, 2, NULL)
  options <- list(unit_length = FALSE, size = 50, cache_bytes = 0, min_single = Inf)
  shares <- NULL
  press_ctrl_c <- function(share) {
    shares <<- c(shares, share)
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  outcome <- tryCatch(
    cpp_moment(source, options, list(threads = 2, progress = press_ctrl_c)),
    interrupt = function(condition) "interrupted"
  )
  expect_identical(outcome, "interrupted")
  expect_gte(length(shares), 1)
})

test_that("a progress bar opens at the first report, and closes with its caller", {
  before <- cli::cli_progress_num()
  work <- function() {
    task <- new_task("Working", 1)
    expect_identical(cli::cli_progress_num(), before)
    for (share in c(0.1, 0.4)) task$progress(share)
    expect_identical(cli::cli_progress_num(), before + 1L)
  }
  work()
  expect_identical(cli::cli_progress_num(), before)
})

test_that("a call has one line of progress for all its steps, which ends with it", {
  withr::local_options(cli.progress_show_after = 0, cli.progress_handlers_only = "logger")
  outer <- function() {
    start_progress(environment())
    before <- cli::cli_progress_num()
    inner <- function() new_task("Working", 1)$progress(0.5)
    inner()
    expect_identical(cli::cli_progress_num(), before)
    stop("Failed.")
  }
  utils::capture.output(expect_error(outer(), "Failed"))
  expect_null(the$bar)
})
