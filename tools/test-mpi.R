# What each of the four ranks of tools/test-mpi runs. Rank 0 is the driver.

if (Rmpi::mpi.comm.rank(0) > 0) {
  # MPI spins while it waits. With more ranks than cores, an idle worker had better sleep.
  receive <- function(node) {
    while (!Rmpi::mpi.iprobe(node$rank, node$RECVTAG, node$comm)) Sys.sleep(0.005)
    snow::recvData.MPInode(node)
  }
  registerS3method("recvData", "MPInode", receive, asNamespace("snow"))
  sink(nullfile())
  snow::workLoop(snow::makeMPImaster())
  Rmpi::mpi.quit()
}

library(ipp)
cluster <- snow::makeMPIcluster()
stopifnot(inherits(cluster, "MPIcluster"), length(cluster) == 3)

set.seed(1)
log <- as.data.frame(sim_bifurcating(n = 30))
cuts <- list(`by time` = ceiling(3 * log$time), `at random` = sample(3, nrow(log), TRUE))
fit_to <- function(events) ipp(events, d = 2, intensity = intensity_kernel(0.1))
relative_error <- function(x, y) max(abs(as.vector(x) - as.vector(y))) / max(abs(as.vector(y)))

for (cut in names(cuts)) {
  files <- replicate(4, tempfile())
  file.create(files[2])
  Map(utils::write.csv, split(log, cuts[[cut]]), files[-2], row.names = FALSE)
  local <- fit_to(suppressMessages(read_events(files)))
  # One cut goes through the iterative solver, as a large network does.
  options(ipp.solver = list(max_formed = if (cut == "by time") 512 else 0))
  for (workers in 1:3) {
    events <- suppressMessages(distribute_events(files, cluster[seq_len(workers)]))
    fit <- fit_to(events)
    sigma <- relative_error(fit$sigma, local$sigma)
    paths <- relative_error(predict(fit), predict(local))
    cat(sprintf("Cut %s, on %d: sigma %.0e, trajectories %.0e\n", cut, workers, sigma, paths))
    stopifnot(sigma < 1e-6, paths < 1e-6)
  }
}

# A reply that nobody read, as after an interrupt, is not taken for another.
invisible(snow::sendCall(cluster[[2]], identity, list("stale")))
stopifnot(relative_error(predict(fit), predict(local)) < 1e-6)

# A long reply is fetched in a step of its own.
options(ipp.reply_bytes = 0)
stopifnot(relative_error(predict(fit), predict(local)) < 1e-6)

message_of <- function(code) tryCatch(suppressMessages(code), error = conditionMessage)
stopifnot(grepl("Worker 2.*absent", message_of(distribute_events(c(files[1], "absent"), cluster))))
snow::stopCluster(cluster)
stopifnot(grepl("has been stopped", message_of(predict(fit))))
cat("All agree to 1e-6.\n")
Rmpi::mpi.quit()
