data <- transform(offer(), post = as.integer(site > 25), sib = site %% 5, kind = factor(letters[region]))
regress <- function(...) suppressWarnings(counterweight(..., estimator = "regression", variance = "sandwich", no_terms_check = TRUE))

test_that("a survey's formula sees the rows that svyglm's does", {
  skip_if_not_installed("survey")
  whole <- survey::svydesign(~ site, weights = ~ income, data = data)
  for (design in list(whole, survey::as.svrepdesign(whole))) {
    model <- survey::svyglm(I(y / sd(y)) ~ z + I(age > median(age)), design, subset = site > 35)
    parts <- list(I(y / sd(y)) ~ z, covariates = ~ I(age > median(age)), estimator = "regression", no_terms_check = TRUE)
    expect_equal(coef(suppressWarnings(do.call(counterweight, c(parts, list(subset(design, site > 35)))))), coef(model)["z"])
    expect_equal(coef(suppressWarnings(do.call(counterweight, c(parts, list(design, subset = ~ site > 35))))), coef(model)["z"])
  }
  expect_equal(sqrt(c(vcov(regress(I(y / sd(y)) ~ z, whole, subset = site > 35)))),
               unname(survey::SE(survey::svyglm(I(y / sd(y)) ~ z, whole, subset = site > 35))["z"]))
})

test_that("each imputation's formula, subset and weights see it alone", {
  skip_if_not_installed("mice")
  imputed <- mice::mice(transform(data[1:300, c("y", "z", "age", "income")], age = replace(age, 1:120, NA)), printFlag = FALSE, seed = 1)
  mine <- data$site[1:300]
  pooled <- function(fits) summary(mice::pool(fits))$estimate[2]
  expected <- pooled(with(imputed, lm(rank(y) ~ z + cut(age, 3) + poly(age, 2), weights = rank(age), subset = age > median(age))))
  for (source in list(list(imputed), list(mice::complete(imputed, "long"), imputation = ".imp"))) {
    fit <- do.call(regress, c(rank(y) ~ z, source, covariates = ~ cut(age, 3) + poly(age, 2), weights = quote(rank(age)), subset = quote(age > median(age))))
    expect_equal(unname(coef(fit)), expected)
  }
  expect_equal(unname(coef(regress(y ~ z, imputed, covariates = ~ age + log(mine), weights = mine, subset = -(1:50)))),
               pooled(with(imputed, lm(y ~ z + age + log(mine), weights = mine, subset = -(1:50)))))
  expect_equal(coef(counterweight(y ~ z, imputed, covariates = ~ poly(age, 2), target = data, degree = 1, no_terms_check = TRUE)),
               coef(counterweight(y ~ z, imputed, covariates = ~ age + I(age^2), target = data, degree = 1, no_terms_check = TRUE)), tolerance = 1e-7)
  for (variance in c("corrected", "sandwich")) {
    own <- summary(mice::pool(with(imputed, counterweight(I(y > 4.5) ~ z, covariates = ~ age, degree = 1, variance = variance))), conf.int = TRUE)
    expect_equal(unlist(own[c("2.5 %", "97.5 %")]), c(confint(counterweight(I(y > 4.5) ~ z, imputed, covariates = ~ age, degree = 1, variance = variance))),
                 ignore_attr = TRUE, tolerance = 0.01)
  }
})

test_that("a prediction uses the fit's constants, or is refused", {
  cutoff <- 1
  rows <- transform(data[c(7, 3), ], kind = factor(as.character(kind)))
  for (covariates in c(~ I(age - mean(age)), ~ I(scale(age)^2) + pmin(income, quantile(income, 0.9)), ~ I(income > cutoff) + as.integer(kind),
                       ~ cut(age, quantile(age), include.lowest = TRUE) + ecdf(income)(income), ~ splines::ns(age - min(age), 3):kind)) {
    cutoff <- 1
    fit <- suppressWarnings(counterweight(rank(y) ~ z, data, covariates = covariates, degree = 1, no_terms_check = TRUE))
    cutoff <- 99
    expect_equal(suppressWarnings(predict(fit, rows))$effect, fit$row_values$effect[c(7, 3)], tolerance = 1e-7)
  }
  for (covariates in c(~ rank(age), ~ cut(age, 3), ~ ave(age, region), ~ cumsum(z - 0.5), ~ data$age, ~ as.integer(factor(site)), ~ rank(age) * kind)) {
    fit <- suppressWarnings(counterweight(y ~ d, data, covariates = covariates, degree = 1, no_terms_check = TRUE))
    expect_error(predict(fit, rows), "depends on the other rows", class = "counterweight_input_error")
    expect_equal(suppressWarnings(predict(fit))$effect, fit$row_values$effect, tolerance = 1e-7)
  }
  expect_error(predict(fit, rows["kind"]), "no column 'age'")
  expect_error(counterweight(y ~ z, data, covariates = ~ rank(age), target = rows), "depends on the other rows")
})

test_that("a bar that could be either is refused with both spellings", {
  expect_error(counterweight(y ~ d | post, data), "y ~ 1 | d ~ post. For fixed effects write y ~ d, covariates = ~ factor(post).", fixed = TRUE)
  for (formula in c(y ~ d | region + sib, y ~ d | site, y ~ d + age | region + sib, y ~ d | kind + post, y ~ d | I(sib / 2))) {
    expect_error(counterweight(formula, data), "may be instruments")
  }
  panel <- transform(expand.grid(year = 2001:2008, state = letters), y = rnorm(208), post = rep(0:1, 104))
  for (formula in c(y ~ post | state + year, y ~ post | year + state)) {
    expect_error(counterweight(formula, panel), "y ~ post, unit = ~ state, time = ~ year.", fixed = TRUE)
  }
  staggered <- transform(panel, post = as.integer(year >= 2003 + as.integer(state) %% 9))
  expect_error(counterweight(y ~ post, staggered, covariates = ~ state + factor(year)), 'unit = "state", time = "year"', fixed = TRUE)
  expect_equal(suppressWarnings(counterweight(y ~ d | income, data))$json$estimator, "2sls")
  expect_equal(counterweight(y ~ d | z, data, estimator = "iv-calibration")$json$columns$instrument, list("z"))
  expect_equal(suppressWarnings(counterweight(y ~ d + age | site + region, data, degree = 1))$json$columns$covariates,
               list("age", "factor(site)", "factor(region)"))
  expect_equal(coef(regress(y ~ d | post:kind, data)), coef(lm(y ~ d + factor(post):kind, data))["d"])
})

test_that("no part of a formula is dropped", {
  for (formula in c(y ~ d + offset(age) | site, y ~ d - 1 | site, y ~ 0 + d, y ~ d + age | site + offset(age), y ~ d + age | site - 1,
                    y ~ d + age | site * region, y ~ age | d | z + offset(income), y ~ d | site | 0, y ~ age | site | (d ~ z), y | age ~ d,
                    y ~ 1 | d + offset(age) ~ z)) {
    expect_error(regress(formula, data), "offset|constant|not a fixed effect|no instrument|not read here", class = "counterweight_input_error")
  }
  for (covariates in c(~ age - 1, ~ age + (1 | site), ~ age | site, ~ age + cluster(site), d ~ age, ~ offset(age))) {
    expect_error(regress(y ~ d, data, covariates = covariates), "offset|constant|cluster = |no left side", class = "counterweight_input_error")
  }
  expect_equal(coef(regress(y ~ d, data, weights = ~ income^2, where = ~ age < 30 | age > 45)),
               coef(lm(y ~ d, data, weights = income^2, subset = age < 30 | age > 45))["d"])
})

test_that("other packages give the fit's own interval", {
  skip_if_not_installed("lmtest")
  ratio <- counterweight(I(y > 6) ~ z, data, scale = "ratio")
  expect_equal(confint(lmtest::coeftest(ratio)), confint(ratio))
  expect_equal(lmtest::coefci(ratio, level = 0.9), confint(ratio, level = 0.9))
  expect_error(lmtest::coefci(ratio, df = 5), "against 1")
  expect_error(tidy(ratio, exponentiate = TRUE), "a ratio already")
  logged <- counterweight(log(income) ~ z, data)
  expect_equal(unlist(tidy(logged, exponentiate = TRUE)[c("estimate", "conf.low", "conf.high")]), exp(c(coef(logged), confint(logged))), ignore_attr = TRUE)
  expect_equal(lmtest::coefci(logged, df = Inf), confint.default(logged))
})

test_that("what SPSS declares missing is missing, in a formula too", {
  skip_if_not_installed("haven")
  coded <- data
  coded$kind <- haven::labelled_spss(as.character(data$kind), na_values = "d")
  coded$site <- haven::labelled_spss(data$site, na_range = c(45, Inf))
  expect_equal(coef(regress(y ~ d, coded, covariates = ~ kind + log(site))), coef(lm(y ~ d + kind + log(site), data, kind != "d" & site < 45))["d"])
})

test_that("a fit that is saved over a private file leaves it private", {
  skip_on_os("windows")
  file.create(file <- tempfile())
  Sys.chmod(file, "600")
  file.symlink(file, link <- tempfile())
  save_fit(counterweight(y ~ z, data, covariates = ~ age), link)
  expect_equal(format(file.mode(file)), "600")
  expect_s3_class(load_fit(file), "counterweight_saved")
})
