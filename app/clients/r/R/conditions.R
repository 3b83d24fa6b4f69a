# The engine's failures and warnings, as classed conditions.

fail <- function(message, code = "wrong-call", terms = character(), arm = NULL) {
  kind <- switch(code, "no-solution" = "no_solution", "no-engine" = "no_engine", bug = "bug", "input_error")
  stop(errorCondition(message, code = code, terms = terms, arm = arm, class = c(paste0("counterweight_", kind), "counterweight_error")))
}

warn <- function(code, message) {
  classes <- c(paste0("counterweight_", chartr("-", "_", code)), "counterweight_warning")
  warning(warningCondition(paste0(code, ": ", message), code = code, class = classes))
}

raise_warnings <- function(result, lead = "") {
  if (!is.null(result[["outcomes"]])) {
    return(invisible(lapply(result[["outcomes"]], function(own) raise_warnings(own, paste0("For ", own[["outcome"]], ": ")))))
  }
  for (found in c(result[["warnings"]], if (!is.null(result[["failure"]])) result["failure"])) {
    warn(found$code, paste0(lead, found$message))
  }
  for (group in result[["groups"]]) {
    raise_warnings(group, paste0("In group ", group[["group"]], ": "))
  }
}
