data <- offer()
in_region <- function(number) coef(counterweight(y ~ z, data, covariates = ~ age + income, subset = region == number))

test_that("one engine serves every call, with a fresh one's answers", {
  expected <- in_region(1)
  first <- warm$process
  expect_error(counterweight(y ~ z, data, degre = 1), class = "counterweight_input_error")
  expect_error(counterweight(y ~ z, data, spark = " "), "needs a master")
  expect_identical(in_region(1), expected)
  expect_identical(warm$process, first)
  tools::pskill(number_in(first$pid), tools::SIGKILL)
  expect_identical(in_region(1), expected)
  on.exit(Sys.unsetenv("COUNTERWEIGHT_IDLE"))
  Sys.setenv(COUNTERWEIGHT_IDLE = "1")
  in_region(1)
  expect_equal(await(function() exit_status(warm$process), 30), 0)
  expect_identical(in_region(1), expected)
  take_engine(NULL)
  Sys.setenv(COUNTERWEIGHT_IDLE = "0")
  expect_identical(in_region(1), expected)
  expect_null(warm$process)
})

test_that("a fork has its own engine", {
  skip_on_os("windows")
  expected <- lapply(1:2, in_region)
  first <- warm$process
  expect_identical(parallel::mclapply(1:2, in_region, mc.cores = 2), expected)
  expect_identical(in_region(2), expected[[2]])
  expect_identical(warm$process, first)
  for (again in 1:3) {
    parallel::mclapply(1:2, sqrt, mc.cores = 2)
    in_region(1)
  }
  zombies <- function() grep("^ *Z", system2("ps", c("-o", "stat=", "--ppid", Sys.getpid()), stdout = TRUE), value = TRUE)
  expect_true(await(function() if (!length(zombies())) TRUE, 5))
})

test_that("a connection that has taken the engine's number is left alone", {
  expected <- in_region(1)
  close(warm$process$input)
  other <- file(file <- tempfile(), "w")
  expect_identical(in_region(1), expected)
  writeLines("mine", other)
  close(other)
  expect_equal(readLines(file), "mine")
})

test_that("it follows the working folder", {
  in_region(1)
  dir.create(folder <- tempfile())
  home <- setwd(folder)
  on.exit(setwd(home))
  counterweight(y ~ z, data, covariates = ~ age, table_out = "one.csv")
  expect_equal(list.files(folder), "one.csv")
})
