data <- transform(offer(), kind = letters[region], old = age > 42, tier = factor(site %% 3))

test_that("terms span what lm's do", {
  cutoff <- 1.2
  for (covariates in c(~ age * income + I(age^2), ~ kind * age + kind:income, ~ kind * tier * old, ~ tier:kind + old:income,
                       ~ poly(age, 3) * old + I(income > cutoff), ~ (age + income + tier)^2 - age:income + kind / log(income))) {
    fit <- counterweight(log(y + 9) ~ z, data, covariates = covariates, instrument = ~ I(z), estimator = "2sls") |> suppressWarnings()
    expect_equal(coef(fit), coef(lm(update(covariates, log(y + 9) ~ z + .), data))["z"], tolerance = 1e-9)
  }
})

test_that("a dot is the columns that have no other part", {
  call <- prepare(y ~ d, new_table(data[c("y", "d", "z", "site", "age", "kind")], list(seq_len(nrow(data)))),
                  list(covariates = ~ ., instrument = ~ z, cluster = "site", where = ~ age > 30))
  expect_equal(call$flags$covariates, c("age", "kind"))
})

test_that("no flag is taken for the formula, and vectors and second tables pass", {
  fit <- counterweight(data, y ~ d, instrument = "z", covariates = ~ age, form = "ratio", weights = data$income) |> suppressWarnings()
  expect_equal(fit$json$variant, "ratio form")
  expect_equal(unname(weights(fit)), fit$row_values$weight * data$income)
  older <- data[data$age > 33, "age", drop = FALSE]
  expect_equal(coef(counterweight(y ~ z, data, covariates = ~ age, degree = 1, target = older)),
               coef(counterweight(y ~ z, data, covariates = ~ age, degree = 1, target_means = c(age = mean(older$age)))))
})

test_that("Surv gives the outcome and the event", {
  skip_if_not_installed("survival")
  data$died <- as.integer(data$site > 10)
  fit <- counterweight(Surv(income, died + 1) ~ z, data, covariates = ~ age, horizon = 1)
  expect_same(fit, command_line(data, "--outcome=income", "--event=died", "--treatment=z", "--covariates=age", "--horizon=1"))
  pdf(NULL)
  on.exit(dev.off())
  plot(fit)
  expect_gt(par("usr")[4], 1)
})

test_that("Surv gives causes and entries", {
  skip_if_not_installed("survival")
  data$code <- data$site %% 3
  data$end <- factor(data$code, 0:2, c("alive", "relapse", "death"))
  data$start <- pmax(0, data$income - 0.4 - data$region / 2)
  fit <- counterweight(Surv(start, income, end) ~ z, data, covariates = ~ age, horizon = 1, cause = "death")
  flags <- c("--outcome=income", "--event=code", "--cause=2", "--entry=start", "--treatment=z", "--covariates=age", "--horizon=1")
  expect_same(fit, command_line(data, flags))
  expect_warning(counterweight(Surv(income, code == 1) ~ z, data, horizon = 1), class = "counterweight_competing_ends")
})
