# The usual methods of a fitted model. Every figure is the engine's.

# Returns a member of each of some JSON objects. The engine writes a number that is not finite as null.
member <- function(objects, name, otherwise = NA_real_) vapply(objects, function(object) object[[name]] %or% otherwise, otherwise)

# An interval need not be the estimate plus a multiple of its error, so another level takes another run.
at_level <- function(fit, level) {
  if (is.null(level) || level == fit$json$interval$level) {
    return(fit)
  }
  fit$prepared$flags$level <- spell(level)
  estimate(fit$prepared)
}

target_table <- function(fit, all) {
  targets <- if (all) fit$json$targets else fit$json$targets[1]
  intervals <- lapply(targets, `[[`, "interval")
  term <- paste0(member(targets, "set", ""), ": ", member(targets, "name", ""))
  term[1] <- unlist(fit$json$columns[["treatment"]]) %or% fit$json$estimand
  data.frame(term, estimate = member(targets, "estimate"), std.error = member(targets, "standardError"), p.value = member(targets, "pValue"),
             conf.low = member(intervals, "lower", -Inf), conf.high = member(intervals, "upper", Inf))
}

print.counterweight <- function(x, ...) {
  writeLines(x$text)
  invisible(x)
}

summary.counterweight <- function(object, ...) {
  table <- target_table(object, all = TRUE)
  balance <- object$json$balance[["differences"]] %or% object$json$balance[["correlations"]]
  structure(class = "summary.counterweight", list(
    text = object$text,
    coefficients = `rownames<-`(as.matrix(table[-1]), table$term),
    balance = data.frame(covariate = member(balance, "covariate", ""), before = member(balance, "before"), after = member(balance, "after"))
  ))
}

print.summary.counterweight <- function(x, ...) {
  writeLines(c(x$text, ""))
  print(x$coefficients, digits = 4)
  invisible(x)
}

coef.counterweight <- function(object, all = FALSE, ...) {
  table <- target_table(object, all)
  stats::setNames(table$estimate, table$term)
}

vcov.counterweight <- function(object, all = FALSE, ...) {
  terms <- names(coef(object, all))
  kept <- seq_along(terms)
  entries <- vapply(object$json$covariance[kept], function(row) vapply(row[kept], `%or%`, 0, NA_real_), as.double(kept))
  matrix(entries, length(kept), dimnames = list(terms, terms))
}

confint.counterweight <- function(object, parm = 1, level = NULL, ...) {
  fit <- at_level(object, level)
  table <- target_table(fit, all = TRUE)
  ends <- paste(format(50 + c(-50, 50) * fit$json$interval$level, trim = TRUE, digits = 4), "%")
  matrix(c(table$conf.low, table$conf.high), ncol = 2, dimnames = list(table$term, ends))[parm, , drop = FALSE]
}

nobs.counterweight <- function(object, ...) object$json$rows$used

weights.counterweight <- function(object, ...) {
  weights <- object$row_values[["final_weight"]]
  if (!is.null(weights)) stats::setNames(weights, row.names(object$row_values))
}

tidy.counterweight <- function(x, conf.level = NULL, all = FALSE, ...) { # nolint: object_name_linter. The generic's users expect this name.
  table <- target_table(at_level(x, conf.level), all)
  if (is_ratio(x) && is_pooling(list(...))) on_log_scale(table[1, ]) else table
}

glance.counterweight <- function(x, ...) {
  as.data.frame(c(
    list(estimator = x$json$estimator, estimand = x$json$estimand, scale = x$json$scale, nobs = nobs(x), warnings = length(x$json$warnings)),
    lapply(x$json$statistics, `%or%`, NA_real_)
  ))
}
