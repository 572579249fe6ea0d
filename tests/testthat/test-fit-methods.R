test_that("a fit gives its parts as other models do, for every type and role", {
  for_each_reading(function(events, role) {
    fit <- quiet_ipp(events, 3, intensity_kernel(0.2), role = role, hollow = TRUE)
    expect_identical(coef(fit), fit$basis, ignore_attr = "side")
    expect_identical(fitted(fit, times = 0.5), predict(fit, 0.5))
    expect_equal(nobs(fit), 400)
    expect_identical(tidy(fit)$sigma, fit$sigma)
    expect_equal(sum(tidy(fit)$explained), summary(fit)$explained)
    basis <- tidy(fit, "basis")
    expect_equal(basis$loading[basis$dimension == 2], unname(fit$basis[, 2]))
    expect_identical("partner" %in% names(basis), identical(role, "both"))
    expect_identical(
      glance(fit)[c("type", "smoothing", "eigengap")],
      data.frame(type = events$type, smoothing = 0.2, eigengap = summary(fit)$eigengap)
    )
    rows <- augment(fit, c(0.7, 0.2))
    at <- rows[rows$node == "3" & rows$time == 0.2, ]
    expect_equal(c(at$dim2, at$.resid), c(predict(fit, 0.2, "3")[2], residuals(fit, 0.2, "3")))
  })
})
