visits <- function(units = 900) {
  set.seed(37)
  one <- data.frame(id = seq_len(units), age = rnorm(units), m = 0, t = 0)
  rows <- NULL
  for (now in 1:3) {
    one[c("visit", "earlier", "m")] <- list(now, one$m, 0.6 * one$m + 0.5 * one$t + rnorm(nrow(one)))
    one$t <- rbinom(nrow(one), 1, plogis((now > 1) * (4 * one$t - 2) - 0.6 * one$m))
    one[c("y", "died")] <- list(one$m + one$t + rnorm(nrow(one)), rbinom(nrow(one), 1, plogis(-2.5 - 0.5 * one$m)))
    rows <- rbind(rows, one)
    one <- one[one$died == 0, ]
  }
  rows
}

long <- visits()
both <- c("always", "never")

test_that("an event needs no outcome, and Surv gives the same", {
  fit <- counterweight(~ t, long, event = ~ died, covariates = ~ age + m, unit = ~ id, time = ~ visit, strategies = both, degree = 1)
  expect_same(fit, command_line(long, "--event=died", "--treatment=t", "--covariates=age,m", "--unit=id", "--time=visit", "--strategies=always,never",
                                "--degree=1"))
  expect_same(counterweight(Surv(visit - 1, visit, died) ~ t, long, covariates = ~ age + m, unit = ~ id, strategies = both, degree = 1), fit$json)
  expect_equal(tidy(fit)$estimate, unname(coef(fit)))
})

test_that("a lag is the unit's own, wherever it stands", {
  fit <- function(covariates) {
    counterweight(y ~ t, long[rev(seq_len(nrow(long))), ], covariates = covariates, unit = ~ id, time = ~ visit,
                  strategies = c("m<0 | lag(t)==1", "never"), degree = 1)
  }
  expect_same(fit(~ m + lag(m) + I(lag(m) > 0) + age:lag(m)), fit(~ m + earlier + I(earlier > 0) + age:earlier)$json, 1e-8)
})

test_that("mediators are a formula", {
  first <- long[long$visit == 2, ]
  expect_same(counterweight(y ~ t, first, covariates = ~ age, mediators = ~ m),
              command_line(first, "--outcome=y", "--treatment=t", "--covariates=age", "--mediators=m"))
})

test_that("a panel takes a cohort, and a synthetic control", {
  set.seed(38)
  panel <- transform(expand.grid(year = 2001:2012, state = 1:25), y = rnorm(300), first = ifelse(state <= 2, 2009, Inf))
  panel$on <- panel$year >= panel$first
  for (estimator in c("did-calibration", "synthetic-did")) {
    fit <- suppressWarnings(counterweight(y ~ 1, panel, cohort = ~ first, unit = ~ state, time = ~ year, estimator = estimator))
    expect_same(suppressWarnings(counterweight(y ~ on, panel, unit = ~ state, time = ~ year, estimator = estimator)), fit$json)
    expect_equal(tidy(fit)$estimate, unname(coef(fit)))
  }
})
