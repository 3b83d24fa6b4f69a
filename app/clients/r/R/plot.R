# Draws a fit's curves, or else its balance, or else its interval.
plot.counterweight <- function(x, ...) {
  balance <- differences(x)
  if (length(x$json$curves)) {
    plot_curves(x$json$curves, list(...))
  } else if (nrow(balance)) {
    plot_balance(balance, if (is.null(x$json$balance[["differences"]])) "Correlation with the dose" else "Standardised difference", list(...))
  } else if (length(x$json$targets)) {
    plot_interval(target_table(x, all = FALSE), list(...))
  }
  invisible(x)
}

# The caller's graphical arguments take the place of the usual ones.
draw <- function(how, given, ...) {
  usual <- list(...)
  do.call(how, c(given, usual[!names(usual) %in% names(given)]))
}

plot_curves <- function(curves, given) {
  # Only curves of one name share their axes.
  curves <- curves[member(curves, "name", "") == curves[[1]]$name]
  points <- unlist(lapply(curves, `[[`, "points"), recursive = FALSE)
  draw(graphics::plot, given, x = range(member(points, "at")),
       y = range(member(points, "estimate"), member(points, "lower"), member(points, "upper"), finite = TRUE),
       type = "n", xlab = curves[[1]]$axis, ylab = curves[[1]]$name)
  for (k in seq_along(curves)) {
    own <- curves[[k]]$points
    graphics::matlines(member(own, "at"), cbind(member(own, "estimate"), member(own, "lower"), member(own, "upper")),
                       type = if (is.null(own[[1]]$atRisk)) "l" else "s", lty = c(1, 3, 3), col = k)
  }
  if (length(curves) > 1) {
    graphics::legend("bottomleft", member(curves, "series", ""), col = seq_along(curves), lty = 1, bty = "n")
  }
}

plot_balance <- function(balance, measure, given) {
  widest <- order(-abs(balance$before))
  shown <- balance[rev(widest[seq_len(min(30, length(widest)))]), ]
  draw(graphics::dotchart, given, x = shown$before, labels = shown$covariate, xlim = range(shown$before, shown$after, -0.1, 0.1, finite = TRUE),
       xlab = paste0(measure, ", before (open) and after (filled) weighting"),
       sub = if (nrow(shown) < nrow(balance)) paste("The", nrow(shown), "widest of", nrow(balance)))
  graphics::points(shown$after, seq_len(nrow(shown)), pch = 16)
  graphics::abline(v = c(-0.1, 0, 0.1), lty = c(3, 1, 3))
}

plot_interval <- function(table, given) {
  ends <- c(table$conf.low, table$conf.high)
  draw(graphics::dotchart, given, x = table$estimate, labels = table$term, xlim = range(ends, table$estimate, finite = TRUE), pch = 16, xlab = "Estimate")
  edges <- graphics::par("usr")
  graphics::segments(max(ends[1], edges[1]), 1, min(ends[2], edges[2]), 1)
}
