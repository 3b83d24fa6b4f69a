# Confidence sets that are not one bounded interval, and the degrees of freedom. The engine writes a number that is not finite as null.

# The estimate's own target, with the whole of its confidence set.
headline <- function(json) c(json$targets[[1]], list(confidenceSet = json[["confidenceSet"]]))

has_no_ends <- function(target) is.null(target[["standardError"]]) || identical(target[["confidenceSet"]], list())

# Returns the words for a target's set, or NA if it is an ordinary interval.
oddity <- function(target) {
  if (has_no_ends(target)) {
    return(if (is.null(target[["standardError"]])) "none: the data cannot show the spread" else "empty: no value fits all the instruments")
  }
  pieces <- target[["confidenceSet"]] %or% list(target$interval)
  lower <- signif(member(pieces, "lower", -Inf), 4)
  upper <- signif(member(pieces, "upper", Inf), 4)
  words <- ifelse(lower == -Inf, ifelse(upper == Inf, "any value", paste("below", upper)),
                  ifelse(upper == Inf, paste("above", lower), paste(lower, "to", upper)))
  unbounded <- any(is.infinite(c(lower, upper)))
  if (unbounded || length(words) > 1) paste0(if (unbounded) "unbounded: ", paste(words, collapse = ", or ")) else NA_character_
}

freedoms <- function(targets) replace(member(targets, "degreesOfFreedom", Inf), is.na(member(targets, "standardError")), NA)

# A normal interval has infinitely many. Given NULL, mice would count the residuals, find none, and pool with one.
df.residual.counterweight <- function(object, ...) object$json[["degreesOfFreedom"]] %or% Inf

confint.counterweight <- function(object, parm = 1, level = NULL, ...) {
  fit <- at_level(object, level)
  table <- target_table(fit, all = TRUE)
  ends <- paste(format(50 + c(-50, 50) * fit$json$interval$level, trim = TRUE, digits = 4), "%")
  chosen <- matrix(c(table$conf.low, table$conf.high), ncol = 2, dimnames = list(table$term, ends))[parm, , drop = FALSE]
  words <- oddity(headline(fit$json))
  if (!is.na(words) && table$term[1] %in% rownames(chosen)) {
    warn("not-an-interval", paste0("The confidence set for ", table$term[1], " is ", words, "."))
  }
  chosen
}

# The p-value is the fit's own, which for a ratio, a risk or an instrument is not that of the estimate over its error.
coeftest.counterweight <- function(x, vcov. = NULL, df = NULL, ...) { # nolint: object_name_linter. These are lmtest's names.
  if (!is.null(vcov.) || !is.null(df) || identical(x$json$scale, "level")) {
    require_difference(x)
    return(NextMethod())
  }
  row <- with_statistic(target_table(x, all = FALSE), list(headline(x$json)))
  letter <- if (is.finite(row$df)) "t" else "z"
  test <- switch(x$json[["intervalMethod"]] %or% "wald", `anderson-rubin` = "Anderson-Rubin test", score = "Score test", percentile = "Bootstrap test",
                 paste(letter, "test"))
  structure(matrix(c(row$estimate, row$std.error, row$statistic, row$p.value), 1,
                   dimnames = list(row$term, c("Estimate", "Std. Error", paste(letter, "value"), paste0("Pr(>|", letter, "|)")))),
            class = c("counterweight_test", "coeftest"), fit = x,
            method = paste(test, if (is_ratio(x)) "of a ratio of 1, on the log scale" else "of coefficients"),
            df = if (is.finite(row$df)) row$df else 0, nobs = nobs(x))
}

# lmtest would take the estimate plus and minus a multiple of its error.
confint.counterweight_test <- function(object, parm = NULL, level = 0.95, ...) confint(attr(object, "fit"), parm %or% 1, level)

coefci.counterweight <- function(x, parm = NULL, level = 0.95, vcov. = NULL, df = NULL, ...) { # nolint: object_name_linter. These are lmtest's names.
  if (is.null(vcov.) && is.null(df)) {
    return(confint(x, parm %or% 1, level))
  }
  require_difference(x)
  NextMethod()
}
