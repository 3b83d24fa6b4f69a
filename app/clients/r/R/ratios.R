# Other packages take a coefficient to have a null of zero, and exponentiate it on request. A ratio's null is 1, and it needs no such step.

is_ratio <- function(fit) identical(fit$json$scale, "ratio")

require_difference <- function(fit) {
  if (is_ratio(fit)) fail("A ratio is tested against 1 with the fit's own covariance. Leave out vcov. and df, and choose the variance when you fit.")
}

refuse_exponential <- function() fail("This estimate is a ratio already, so its exponential means nothing. Leave out exponentiate.")

# mice's pool asks tidy for the fixed and parametric terms, which mean nothing here.
is_pooling <- function(arguments) identical(arguments[["effects"]], "fixed") && isTRUE(arguments[["parametric"]])

on_log_scale <- function(table) {
  table$term <- paste0("log ratio: ", table$term)
  table$std.error <- table$std.error / table$estimate
  logged <- c("estimate", "conf.low", "conf.high")
  table[logged] <- lapply(table[logged], log)
  table[c("term", logged, "std.error", "p.value")]
}

# modelsummary would work out its own p-values. It does not tell a model that it will exponentiate, and it strips any class from the estimates. So that is
# read from its own call, or a ratio would silently be exponentiated.
tidy_custom.counterweight <- function(x, ...) { # nolint: object_name_linter. This is modelsummary's generic.
  asked <- Filter(function(frame) isTRUE(any(as.logical(get0("exponentiate", frame, inherits = FALSE)))), sys.frames())
  if (is_ratio(x) && length(asked)) refuse_exponential()
  table <- rbind(target_table(x, all = FALSE)[c("term", "p.value")], tidy(x)[c("term", "p.value")])
  table[!duplicated(table$term), ]
}
