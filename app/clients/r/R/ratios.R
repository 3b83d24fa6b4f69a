# Other packages take a coefficient to have a null of zero, and exponentiate it on request. A ratio's null is 1, and it needs no such step.

is_ratio <- function(fit) identical(fit$json$scale, "ratio")

# mice's pool asks tidy for the fixed and parametric terms, which mean nothing here.
is_pooling <- function(arguments) identical(arguments[["effects"]], "fixed") && isTRUE(arguments[["parametric"]])

on_log_scale <- function(table) {
  table$term <- paste0("log ratio: ", table$term)
  table$std.error <- table$std.error / table$estimate
  logged <- c("estimate", "conf.low", "conf.high")
  table[logged] <- lapply(table[logged], log)
  table
}

coeftest.counterweight <- function(x, vcov. = NULL, ...) { # nolint: object_name_linter. These are lmtest's names.
  if (!is_ratio(x)) {
    return(NextMethod())
  }
  if (!is.null(vcov.)) {
    fail("A ratio is tested against 1 with the fit's own covariance. Leave out vcov., and choose the variance when you fit.")
  }
  row <- target_table(x, all = FALSE)
  z <- log(row$estimate) * row$estimate / row$std.error
  structure(matrix(c(row$estimate, row$std.error, z, 2 * stats::pnorm(-abs(z))), 1,
                   dimnames = list(row$term, c("Estimate", "Std. Error", "z value", "Pr(>|z|)"))),
            class = "coeftest", method = "z test of a ratio of 1, on the log scale", df = 0, nobs = nobs(x))
}

# modelsummary does not tell a model that it will exponentiate, so that is read from its own call.
tidy_custom.counterweight <- function(x, ...) { # nolint: object_name_linter. This is modelsummary's generic.
  asked <- Filter(function(frame) isTRUE(any(as.logical(get0("exponentiate", frame, inherits = FALSE)))), sys.frames())
  if (is_ratio(x) && length(asked)) {
    fail("This estimate is a ratio already, so its exponential means nothing. Leave out exponentiate.")
  }
  rbind(target_table(x, all = FALSE)[c("term", "p.value")], each_effect(x, all = FALSE)[c("term", "p.value")])
}
