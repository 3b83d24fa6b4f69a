# modelsummary is not among the package's dependencies, so this runs only where it is installed.
if (nzchar(system.file(package = "modelsummary"))) {
  library(counterweight)
  tabulate <- getExportedValue("modelsummary", "modelsummary")
  set.seed(1)
  fit <- counterweight(y ~ t, data.frame(y = rbinom(500, 1, 0.4), t = rbinom(500, 1, 0.5)), scale = "ratio")
  cells <- tabulate(fit, output = "data.frame", statistic = "p.value")[1:2, 4]
  stopifnot(identical(cells, c(sprintf("%.3f", coef(fit)), sprintf("(%.3f)", fit$json$pValue))))
  stopped <- tryCatch(tabulate(fit, output = "data.frame", exponentiate = TRUE), error = conditionMessage)
  stopifnot(is.character(stopped), grepl("a ratio already", stopped))
  arms <- counterweight(y ~ t, data.frame(y = rnorm(500), t = rbinom(500, 2, 0.5), x = rnorm(500)), covariates = ~ x, degree = 1) |> suppressWarnings()
  table <- tabulate(arms, output = "data.frame")
  stopifnot(identical(table$term, c(rep(c("t = 1 vs 0", "t = 2 vs 0"), each = 2), "Num.Obs.", "Method", "Estimand")))
  cat("modelsummary was tried\n")
}
