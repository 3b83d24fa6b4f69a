acceptance <- function(...) file.path(from_environment("COUNTERWEIGHT_ACCEPTANCE"), ...)

# These go on from the random tables that EveryFormatTest wrote.
test_that("haven and data.table give the estimate of the files", {
  for (seed in 1:2) {
    folder <- acceptance("target", "every-format", paste0("seed-", seed))
    tables <- list(haven::read_dta(file.path(folder, "table.dta"), encoding = "UTF-8"), haven::read_xpt(file.path(folder, "table.xpt")),
                   data.table::fread(Sys.glob(file.path(folder, "bare", "*.csv")), na.strings = c("", "NA"), keepLeadingZeros = TRUE))
    for (table in tables) {
      table$id <- bit64::as.integer64(table$id)
      # In a frame the word NA is a level, unless it is declared missing.
      fit <- suppressWarnings(counterweight(y ~ t, table, estimator = "regression", cluster = "id", na = c("-99", "NA"),
                                            covariates = c("x", "day", "price", "share", "kind", "factor(code)", "factor(flag==TRUE)"),
                                            where = "2019-03-01<=day<2021-01-01 & (flag | dose<=0.2) & id>0"))
      expect_same(fit, jsonlite::read_json(file.path(folder, "expected.json")), 1e-6)
    }
  }
})

test_that("value labels and a float's width are kept", {
  labelled <- haven::read_dta(acceptance("src", "test", "resources", "inputs", "labelled.dta"))
  for (covariates in c(~ x + factor(region), ~ x + region)) {
    expect_equal(unname(coef(counterweight(job ~ t, labelled, covariates = covariates, estimator = "regression"))), 0.2556, tolerance = 2e-4)
  }
  expect_equal(nobs(counterweight(y ~ d, haven::read_dta(acceptance("src", "test", "resources", "inputs", "f32.dta")), where = "dose<=0.2")), 613)
})

test_that("64-bit integers are numbers in a formula", {
  data <- offer()
  long <- data
  long$site <- bit64::as.integer64(data$site)
  fit <- counterweight(y ~ z, long, covariates = ~ site * age + I(site / 7 * income), estimator = "regression", no_terms_check = TRUE)
  expect_equal(coef(fit), coef(lm(y ~ z + site * age + I(site / 7 * income), data))["z"])
})

test_that("a formula applies to a target with the sample's coding", {
  data <- transform(offer(), g = letters[region])
  target <- data[data$income > 0.8, c("age", "g")]
  target$g <- factor(target$g, rev(letters[1:4]))
  by_hand <- function(table) transform(table, square = age^2, b = age * (g == "b"), c = age * (g == "c"), d4 = age * (g == "d"))
  expected <- counterweight(y ~ z, by_hand(data), covariates = c("age", "square", "g", "b", "c", "d4"), degree = 1, target = by_hand(target))
  expect_same(counterweight(y ~ z, data, covariates = ~ poly(age, 2) + g + poly(age, 1):g, degree = 1, target = target) |> suppressWarnings(),
              expected$json, 1e-7)
  expect_same(counterweight(y ~ z, data, covariates = ~ age * g + I(age^2), degree = 1, target = target), expected$json, 1e-7)
})

test_that("advice is in R's own words", {
  data <- offer()
  data$age[1:10] <- NA
  expect_warning(counterweight(y ~ z, data, covariates = ~ age, missing = "drop"), 'Try missing = "indicator", which', fixed = TRUE)
})

test_that("other packages test a ratio against 1", {
  data <- transform(offer(), high = as.integer(income > 1))
  fit <- counterweight(high ~ z, data, scale = "ratio")
  expect_equal(tidy(fit)$estimate, fit$json$estimate)
  expect_equal(lmtest::coeftest(fit)[1, c(1, 4)], c(Estimate = fit$json$estimate, "Pr(>|t|)" = fit$json$pValue))
  pooled <- summary(suppressWarnings(mice::pool(list(fit, fit))))
  expect_equal(pooled$estimate, log(fit$json$estimate))
  expect_equal(pooled$p.value, fit$json$pValue, tolerance = 0.01)
  plain <- counterweight(high ~ z, data)
  expect_equal(lmtest::coeftest(plain)[1, 4], plain$json$pValue)
})

test_that("mice pools a risk's fits to the interval of the imputations as the data", {
  imputed <- mice::mice(read.csv(acceptance("src", "test", "resources", "inputs", "pool.csv")), printFlag = FALSE, seed = 1)
  pooled <- summary(mice::pool(with(imputed, counterweight(y ~ t, covariates = ~ x + z))), conf.int = TRUE)
  ends <- unlist(pooled[c("2.5 %", "97.5 %")], use.names = FALSE)
  expect_equal(ends, c(confint(counterweight(y ~ t, imputed, covariates = ~ x + z))), tolerance = 1e-6)
  expect_equal(ends, c(0.145, 0.298), tolerance = 0.05)
})

test_that("periods are not taken for people", {
  periods <- read.csv(acceptance("src", "test", "resources", "inputs", "feedback.csv"))
  expect_error(counterweight(Surv(start, stop, died) ~ a, periods, covariates = ~ sick, horizon = 5), "periods of people")
})
