data <- transform(offer(), dose = factor(site %% 3, 0:2, c("none", "low", "high")), part = factor(region %% 2, 0:1, c("west", "east")))
plain <- function(...) counterweight(..., degree = 1, no_terms_check = TRUE)

test_that("tidy gives each contrast and group, in the factors' order", {
  fit <- plain(y ~ dose, data, covariates = ~ age + factor(region, 4:1), by = ~ I(factor(site > 25, c(TRUE, FALSE))))
  expect_named(tidy(fit, each = FALSE), c("term", "estimate", "std.error", "p.value", "conf.low", "conf.high", "statistic", "df"))
  expect_equal(nrow(tidy(fit, each = FALSE)), 1)
  rows <- tidy(fit)
  expect_equal(rows$level, rep(c("low", "high"), 3))
  expect_equal(rows$subgroup, rep(c(NA, "TRUE", "FALSE"), each = 2))
  expect_equal(rows[2, 2:7], tidy(fit, each = FALSE)[2:7], ignore_attr = TRUE)
  expect_equal(rows$p.value, 2 * pt(-abs(rows$statistic), rows$df))
  expect_equal(anyDuplicated(tidy(fit, each = TRUE, all = TRUE)$term), 0)
  expect_equal(table_one(fit)$covariate, c("age", paste0("`factor(region, 4:1)`=", 4:1)))
  expect_equal(coef(fit), coef(plain(y ~ dose, transform(data, region = letters[region]), covariates = ~ age + region)), tolerance = 1e-10)
  ratios <- tidy(plain(I(y > 4) ~ dose, data, scale = "ratio", variance = "sandwich"), each = TRUE)
  risks <- tapply(data$y > 4, data$dose, mean)
  expect_equal(ratios$estimate, as.vector(risks[2:3] / risks[1]))
  expect_equal(ratios$p.value, 2 * pnorm(-abs(ratios$statistic)))
})

test_that("several outcomes are one table, and balance needs none", {
  rows <- tidy(plain(cbind(y, log(income)) ~ z, data, covariates = ~ age))
  expect_equal(rows$term, c("z on y", "z on log(income)"))
  fit <- plain(log(income) ~ z, data, covariates = ~ age)
  expect_equal(rows$estimate[2], unname(coef(fit)))
  design <- balance(z ~ age, data[c("z", "age")], degree = 1)
  expect_equal(weights(design), weights(fit))
  expect_equal(table_one(balance(~ z, data, covariates = ~ age, degree = 1)), table_one(fit))
  expect_equal(table_one(design)$`before:mean:1`, mean(data$age[data$z == 1]))
})

test_that("subset, bare names and update work as in lm", {
  fit <- counterweight(y ~ z, data, covariates = ~ age, weights = income, subset = region > 1, estimator = "regression")
  model <- lm(y ~ z + age, data, weights = income, subset = region > 1)
  expect_equal(coef(fit), coef(model)["z"])
  expect_equal(fit$row_values$used, data$region > 1)
  expect_equal(coef(update(fit, log(. + 9) ~ ., covariates = ~ . + site, weights = 1 / income, subset = -(1:99))),
               coef(update(model, log(. + 9) ~ . + site, weights = 1 / income, subset = -(1:99)))["z"])
  expect_equal(nobs(update(fit, weights = NULL, where = "site<5 | site>45")), sum(data$region > 1 & (data$site < 5 | data$site > 45)))
  expect_error(update(fit, subset = c(1, 1)), "different rows")
  income <- rev(data$income)
  expect_warning(own <- update(fit, subset = NULL), class = "counterweight_two_meanings")
  expect_equal(coef(own), coef(lm(y ~ z + age, data, weights = rev(data$income)))["z"])
})

test_that("bars mean what they do in ivreg and fixest", {
  expected <- counterweight(y ~ d, data, covariates = ~ age + factor(site), instrument = ~ z, estimator = "2sls")$json
  for (formula in c(y ~ d + age + factor(site) | z + age + factor(site), y ~ age + factor(site) | d | z, y ~ age + d + factor(site) | . - d + z,
                    y ~ age | site | d ~ z, y ~ age + factor(site) | d ~ z)) {
    expect_same(counterweight(formula, data, estimator = "2sls"), expected, 1e-9)
  }
  expect_same(update(counterweight(y ~ 1 | site | d ~ z, data, estimator = "2sls"), . ~ . + age), expected, 1e-9)
  expect_equal(coef(counterweight(y ~ d + age | site + region^part, data, estimator = "regression", no_terms_check = TRUE)),
               coef(lm(y ~ d + age + factor(site) + factor(region), data))["d"])
    expect_error(counterweight(y ~ age | d | z, data, instrument = ~ z), "already give")
})

test_that("a survey's design is the data, and so is a subset of one", {
  skip_if_not_installed("survey")
  for (clusters in c(~ site, ~ 1)) {
    whole <- survey::svydesign(clusters, strata = ~ part, weights = ~ income, data = data, nest = TRUE)
    for (design in list(whole, subset(whole, site > 20 & age > 35))) {
      fit <- counterweight(y ~ z, design, covariates = ~ age, estimator = "regression", variance = "sandwich")
      expect_equal(c(coef(fit), sqrt(vcov(fit))), coef(summary(survey::svyglm(y ~ z + age, design)))["z", 1:2], ignore_attr = TRUE)
      expect_equal(row.names(fit$row_values), row.names(design$variables))
    }
  }
  expect_error(counterweight(y ~ z, whole, weights = income), "already decide")
})

test_that("imputations are pooled as mice pools them", {
  skip_if_not_installed("mice")
  gappy <- transform(data[1:300, c("y", "z", "age", "income")], high = y > 4, age = replace(age, 1:120, NA))
  imputed <- mice::mice(gappy, m = 5, printFlag = FALSE, seed = 1)
  long <- mice::complete(imputed, "long", include = TRUE)
  for (scale in c("difference", "ratio")) {
    fits <- with(imputed, counterweight(high ~ z, covariates = ~ age, weights = income, scale = scale, degree = 1))
    expected <- summary(mice::pool(fits), conf.int = TRUE, exponentiate = scale == "ratio")
    for (source in list(list(imputed), list(long, imputation = ".imp"))) {
      fit <- do.call(counterweight, c(high ~ z, source, covariates = ~ age, weights = ~ income, scale = scale, degree = 1))
      expect_equal(unlist(tidy(fit)[c("estimate", "statistic", "p.value", "conf.low", "conf.high")]),
                   unlist(expected[c("estimate", "statistic", "p.value", "2.5 %", "97.5 %")]), ignore_attr = TRUE, tolerance = 1e-9)
      expect_equal(fit$json$statistics$`degrees-of-freedom`, expected$df, tolerance = 1e-9)
    }
  }
})
