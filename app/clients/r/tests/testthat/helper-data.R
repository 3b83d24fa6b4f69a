offer <- function(rows = 1500) {
  set.seed(1)
  data <- data.frame(age = rnorm(rows, 40, 9), income = exp(rnorm(rows, 0, 0.4)), region = sample(4, rows, TRUE), site = sample(50, rows, TRUE))
  data$z <- rbinom(rows, 1, plogis((data$age - 40) / 20))
  data$d <- rbinom(rows, 1, 0.15 + 0.65 * data$z)
  data$y <- 0.3 * data$d + data$age / 10 + data$region %% 2 + rnorm(rows)
  data
}

# Runs the command line on the data saved as text.
command_line <- function(data, ...) {
  file <- tempfile(fileext = ".csv")
  on.exit(unlink(file))
  data[] <- lapply(data, function(x) if (is.double(x)) sprintf("%.17g", x) else x)
  write.csv(data, file, row.names = FALSE)
  command <- engine_command()
  jsonlite::parse_json(paste(system2(command[1], shQuote(c(command[-1], "estimate", file, ..., "--format=json")), stdout = TRUE), collapse = "\n"))
}

expect_same <- function(fit, json, tolerance = 1e-12) {
  testthat::expect_equal(c(fit$json$estimate, fit$json$standardError), c(json$estimate, json$standardError), tolerance = tolerance)
}

from_environment <- function(name) {
  testthat::skip_if(Sys.getenv(name) == "", paste(name, "is not set"))
  Sys.getenv(name)
}
