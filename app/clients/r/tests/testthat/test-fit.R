data <- offer()

test_that("the main job matches the command line, and has the usual methods", {
  fit <- counterweight(y ~ d, data, covariates = ~ age + income + factor(region), instrument = ~ z, cluster = ~ site)
  json <- command_line(data, "--outcome=y", "--treatment=d", "--covariates=age,income,factor(region)", "--instrument=z", "--cluster=site")
  expect_same(fit, json)
  expect_equal(coef(fit), c(d = json$estimate))
  expect_equal(vcov(fit), matrix(json$standardError^2, dimnames = list("d", "d")))
  expect_equal(sqrt(diag(vcov(fit, all = TRUE))), summary(fit)$coefficients[, "std.error"])
  plain <- update(fit, variance = "sandwich")
  expect_equal(confint(plain), confint.default(plain))
  expect_equal(confint(plain, level = 0.9), confint.default(plain, level = 0.9))
  expect_equal(tidy(fit)[c("term", "conf.low")], data.frame(term = "d", conf.low = json$interval$lower))
  expect_equal(glance(fit)[c("estimator", "nobs")], data.frame(estimator = "iv-calibration", nobs = 1500))
  expect_output(print(fit), "Average treatment effect (ATE) of d on y", fixed = TRUE)
  expect_output(print(summary(fit)), "instrument: first-stage")
  pdf(NULL)
  on.exit(dev.off())
  plot(fit, xlim = c(-2, 2))
  expect_lt(par("usr")[1], -2)
})

test_that("each weight is on its own row, and doubts are classed warnings", {
  mixed <- data[sample(nrow(data)), ]
  mixed$age[1:40] <- NA
  expect_warning(fit <- counterweight(y ~ z, mixed, covariates = ~ age, degree = 1, missing = "drop"), class = "counterweight_rows_dropped")
  expect_named(weights(fit), row.names(mixed))
  expect_equal(unname(is.na(weights(fit))), is.na(mixed$age))
  treated <- which(mixed$z == 1 & fit$row_values$used)
  expect_equal(weighted.mean(mixed$age[treated], weights(fit)[treated]), mean(mixed$age, na.rm = TRUE))
  expect_equal(unname(weights(counterweight(y ~ z, mixed, covariates = ~ age, degree = 1)) == 0), is.na(mixed$age))
})

test_that("logicals, dates, factors and odd names keep their meaning", {
  odd <- data.frame(data$y, data$z == 1, data$age, c("NA", "1", "2", "")[data$region], as.Date("2020-01-01") + data$site, I(as.list(data$y)))
  names(odd) <- c("-pay; $(x)", "it's", "\u00e2ge, in years", "a`b", "day", "unused")
  fit <- counterweight(`-pay; $(x)` ~ `it's`, odd, covariates = ~ . - unused - day, where = "day >= 2020-01-11", degree = 1, form = NULL)
  expect_same(fit, counterweight(y ~ z, data[data$site >= 10, ], covariates = c("age", "factor(region)"), degree = 1)$json, 1e-10)
  expect_true("`\u00e2ge, in years`" %in% summary(fit)$balance$covariate)
})

test_that("errors are classed, carry their fields, and leave no files", {
  before <- list.files(tempdir())
  expect_error(counterweight(y ~ d, data, degre = 1), "Did you mean `degree`", class = "counterweight_input_error")
  expect_error(counterweight(y ~ d + age, data), "treatment alone", class = "counterweight_input_error")
  failure <- tryCatch(counterweight(y ~ d, data, covariates = ~ I(age + 100 * d)), counterweight_no_solution = identity)
  expect_equal(failure$terms, "I(age + 100 * d)")
  expect_match(failure$arm, "d = ")
  expect_equal(list.files(tempdir()), before)
})

test_that("an interrupt stops Java", {
  skip_on_os("windows")
  counterweight(y ~ z, data)
  java <- number_in(warm$process$pid)
  system(paste("(sleep 2; kill -INT", Sys.getpid(), ")"), wait = FALSE)
  outcome <- tryCatch(counterweight(y ~ z, data, covariates = ~ age + income, variance = "bootstrap", replicates = 1e5, degree = 6, threads = 1),
                      interrupt = function(condition) "interrupted")
  expect_equal(outcome, "interrupted")
  expect_false(tools::pskill(java, 0))
})

test_that("a missing Java gets one sentence", {
  saved <- Sys.getenv(c("JAVA_HOME", "COUNTERWEIGHT"))
  on.exit(do.call(Sys.setenv, as.list(saved)))
  Sys.setenv(JAVA_HOME = tempdir(), COUNTERWEIGHT = "")
  expect_error(engine_command("engine"), "needs Java 17 or later, but none was found", class = "counterweight_no_engine")
})

test_that("a plugin's estimator and flag work", {
  examples <- from_environment("COUNTERWEIGHT_EXAMPLES")
  panel <- read.csv(file.path(examples, "panel.csv"))
  folder <- file.path(examples, "did", "target")
  fit <- counterweight(after ~ joined, panel, covariates = ~ age, estimator = "did", before = ~ before, plugins = folder)
  expect_same(fit, command_line(panel, "--outcome=after", "--treatment=joined", "--covariates=age", "--estimator=did", "--before=before", "--plugins", folder))
})

test_that("the reference cases agree", {
  shared <- from_environment("COUNTERWEIGHT_SHARED")
  cases <- jsonlite::read_json(file.path(shared, "reference", "cases.json"))
  case <- function(id) Find(function(each) each$id == id, cases)
  table <- function(name) read.csv(file.path(shared, "data", name))
  late <- counterweight(net_tfa ~ p401, table("sipp1991.csv"), covariates = ~ age + inc + educ + fsize + marr + twoearn + db + pira + hown,
                        instrument = ~ e401, estimand = "late", degree = 2, no_terms_check = TRUE, variance = "sandwich")
  expect_same(late, case("sipp-late"), 1e-7)
  att <- suppressWarnings(counterweight(re78 ~ treat, table("lalonde.csv"), covariates = ~ age + educ + black + hisp + married + nodegr + re74 + re75,
                                        estimand = "att", objective = "exponential", degree = 1, variance = "sandwich"))
  expect_same(att, case("lalonde-att"), 1e-7)
})

test_that("found terms can be given back as text", {
  bent <- transform(data, y = y + 5 * pmax(income - median(income), 0))
  fit <- counterweight(y ~ z, bent, covariates = ~ age + income, variance = "sandwich")
  found <- unlist(fit$json$found$terms)
  expect_true(any(startsWith(found, "max(")))
  fixed <- counterweight(y ~ z, bent, covariates = c("age", "income", found), degree = 1)
  expect_lt(abs(coef(fixed) - coef(fit)), 0.01 * sqrt(vcov(fit)[1]))
})
