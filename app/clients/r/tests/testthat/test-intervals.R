set.seed(34)
sites <- data.frame(site = rep(1:12, each = 40), x = rnorm(480), weight = runif(480, 1, 3), hidden = rnorm(480), z = rnorm(480), other = rnorm(480))
sites <- transform(sites, stratum = (site + 1) %/% 2, t = rbinom(480, 1, 0.5), chosen = as.integer(site <= 4))
sites$y <- with(sites, t * (1 + rnorm(12, sd = 0.5)[site]) + x + rnorm(12)[site] + rnorm(480))

test_that("df.residual, confint and coeftest agree with the engine", {
  skip_if_not_installed("lmtest")
  fit <- counterweight(y ~ chosen, sites, covariates = ~ x, cluster = ~ site)
  df <- df.residual(fit)
  expect_true(df > 3 && df < 10)
  expect_equal(c(confint(fit, level = 0.9)), unname(coef(fit)) + qt(c(0.05, 0.95), df) * sqrt(c(vcov(fit))))
  expect_equal(lmtest::coeftest(fit)[, ], lmtest::coeftest(fit, vcov. = vcov(fit))[, ])
  expect_equal(tidy(fit)$df, df)
  expect_equal(df.residual(update(fit, variance = "sandwich", cluster = NULL)), Inf)

  rare <- counterweight(I(as.integer(t == 0 & x > 1.5)) ~ t, sites)
  expect_equal(lmtest::coeftest(rare)[1, 4], rare$json$pValue)
  expect_match(attr(lmtest::coeftest(rare), "method"), "Score")
})

test_that("a set that is unbounded, empty or missing is said to be", {
  weak <- suppressWarnings(counterweight(y ~ hidden, sites, instrument = ~ z))
  expect_warning(ends <- confint(weak), "unbounded")
  expect_equal(c(ends), c(-Inf, Inf))
  expect_match(tidy(weak)$conf.set, "^unbounded")

  refuted <- transform(sites, d = z + hidden, y = other + hidden / 10)
  empty <- suppressWarnings(counterweight(y ~ d, refuted, instrument = ~ z + other, variance = "anderson-rubin"))
  expect_warning(ends <- confint(empty), "empty")
  expect_true(all(is.na(ends)))

  none <- suppressWarnings(counterweight(y ~ chosen, subset(sites, site %in% 4:5), cluster = ~ site))
  expect_match(tidy(none)$conf.set, "^none")
  expect_true(all(is.na(unlist(tidy(none)[c("std.error", "p.value", "conf.low", "conf.high", "df")]))))
})

test_that("replicate weights give the errors and the degrees of freedom of survey", {
  skip_if_not_installed("survey")
  design <- survey::svydesign(~ site, strata = ~ stratum, weights = ~ weight, data = sites)
  expect_equal(df.residual(counterweight(y ~ t, design, covariates = ~ x)), survey::degf(design))
  for (mse in c(TRUE, FALSE)) {
    kinds <- list(survey::as.svrepdesign(design, "JKn", mse = mse), survey::as.svrepdesign(design, "Fay", fay.rho = 0.3, mse = mse),
                  survey::as.svrepdesign(survey::svydesign(~ site, weights = ~ weight, data = sites), "JK1", mse = mse))
    for (replicates in c(kinds, list(subset(kinds[[2]], x > 0)))) {
      fit <- counterweight(y ~ t, replicates, covariates = ~ x, estimator = "regression")
      expect_equal(c(coef(fit), sqrt(vcov(fit))), coef(summary(survey::svyglm(y ~ t + x, replicates)))["t", 1:2], tolerance = 1e-8, ignore_attr = TRUE)
      expect_equal(df.residual(fit), survey::degf(replicates))
    }
  }
})
