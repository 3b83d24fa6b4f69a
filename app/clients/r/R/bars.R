# ivreg's and fixest's formulas, whose bars part the covariates, the fixed effects and the instruments.

bar_parts <- function(expression) if (is_call_to(expression, "|")) c(bar_parts(expression[[2]]), list(expression[[3]])) else list(expression)

# fixest's y ~ x | d ~ z is read as (y ~ x | d) ~ z. Returns the left side, the parts on the right, and any instruments after a second tilde.
formula_parts <- function(formula) {
  nested <- length(formula) == 3 && is_call_to(formula[[2]], "~")
  inner <- if (nested) formula[[2]] else formula
  list(left = if (length(inner) == 3) inner[[2]], parts = bar_parts(inner[[length(inner)]]), instruments = if (nested) formula[[3]])
}

labels_of <- function(part) attr(whole_terms(part, allowDotAsName = TRUE, keep.order = TRUE), "term.labels")

# In a fixed effect, a^b means the combinations and a[x] slopes. Neither is a term of any other formula.
is_fixests <- function(part) {
  if (is_call_to(part, "+")) any(vapply(as.list(part)[-1], is_fixests, TRUE)) else is_call_to(part, "[") || is_call_to(part, "^") && !is.numeric(part[[3]])
}

# Returns each fixed effect as the factor that it is.
fixed_effects <- function(part) {
  if (is_call_to(part, c("+", "("))) {
    return(unlist(lapply(as.list(part)[-1], fixed_effects)))
  }
  if (is_call_to(part, c("[", "[["))) {
    fail(paste0("Varying slopes such as ", deparse1(part), " are not read after a bar. Add them to covariates, as in factor(firm):year."))
  }
  require_variable(part)
  if (is_call_to(part, c("-", "*", "/", "%in%", "offset"))) {
    fail(paste0("'", deparse1(part), "' is not a fixed effect. After the bar, join groupings with +, and write their combinations as a^b."))
  }
  crossed <- function(term) if (is_call_to(term, c("^", ":"))) c(crossed(term[[2]]), term[[3]]) else list(term)
  terms <- crossed(part)
  if (!is.numeric(part)) deparse1(if (length(terms) == 1) call("factor", part) else as.call(c(quote(interaction), terms, drop = TRUE, sep = ":")))
}

# Returns a formula with the treatment alone on its right, and the arguments with what its other parts were.
without_bars <- function(formula, given, table) {
  parsed <- formula_parts(formula)
  if (length(parsed$parts) == 1 && is.null(parsed$instruments)) {
    return(list(formula = formula, given = given))
  }
  roles <- bar_roles(parsed, given, table, environment(formula))
  require_roles(roles)
  as_formula <- function(labels) if (length(labels)) stats::reformulate(labels, env = environment(formula))
  found <- Filter(Negate(is.null), list(covariates = as_formula(roles$covariates), instrument = as_formula(roles$instruments),
                                        endogenous = as_formula(roles$treatment[-1])))
  for (name in intersect(names(found), names(Filter(Negate(is.null), given)))) {
    if (name != "covariates" || !inherits(given[[name]], "formula")) {
      fail(paste0("The formula's bars already give `", name, "`. Leave out one of the two."))
    }
    found[[name]][[2]] <- call("+", found[[name]][[2]], call("(", right_side(given[[name]], name)))
  }
  given[names(found)] <- found
  if (length(roles$treatment) > 1 && is.null(given[["estimator"]])) given$estimator <- "2sls"
  list(formula = stats::as.formula(as.call(c(quote(`~`), parsed$left, str2lang(roles$treatment[1]))), environment(formula)), given = given)
}

require_roles <- function(roles) {
  if (!length(roles$treatment)) {
    fail("Every term before the bar is also after it, so none is the treatment. Leave the treatment out of the instruments.")
  }
  if (identical(roles$instruments, character())) {
    fail("The formula's last part names no instrument. Name one, or give fixed effects as covariates = ~ factor(firm) and clusters as cluster = ~ firm.")
  }
}

bar_roles <- function(parsed, given, table, env) {
  parts <- parsed$parts
  first <- labels_of(parts[[1]])
  if (length(parts) > 3 || length(parts) == 1) {
    fail("The formula is neither ivreg's, as in y ~ x | d | z, nor fixest's, as in y ~ x | firm | d ~ z. Write it as one of those.")
  }
  if (!is.null(parsed$instruments)) {
    return(list(treatment = labels_of(parts[[length(parts)]]), covariates = c(first, if (length(parts) == 3) fixed_effects(parts[[2]])),
                instruments = labels_of(parsed$instruments)))
  }
  if (length(parts) == 3) {
    return(list(treatment = labels_of(parts[[2]]), covariates = first, instruments = labels_of(parts[[3]])))
  }
  one_bar_roles(deparse1(parsed$left, backtick = TRUE), parts, first, given, table, env)
}

one_bar_roles <- function(left, parts, first, given, table, env) {
  second <- if (!is_fixests(parts[[2]])) labels_of(with_dot(parts[[2]], parts[[1]]))
  if (!any(first %in% second) && are_fixed_effects(left, first, second, parts[[2]], given, table, env)) {
    return(list(treatment = utils::head(first, 1), covariates = c(first[-1], fixed_effects(parts[[2]]))))
  }
  if (all(second %in% first)) {
    fail("Every term after the bar is also before it, so none is an instrument. Add one.")
  }
  list(treatment = setdiff(first, second), covariates = intersect(first, second), instruments = setdiff(second, first))
}

# With one bar and no term on both sides, ivreg would see instruments and fixest fixed effects. The call or the data must rule one of them out.
are_fixed_effects <- function(left, first, second, part, given, table, env) {
  if (length(first) > length(second) || !is.null(given[["instrument"]])) {
    return(TRUE)
  }
  if (!is.null(given[["estimator"]])) {
    return(!grepl("^(2sls|iv-)", given[["estimator"]]))
  }
  variables <- as.list(attr(whole_terms(part), "variables"))[-1]
  values <- lapply(stats::setNames(variables, vapply(variables, deparse1, "", backtick = TRUE)), function(variable) {
    rows_of(in_table(table, variable, env), table$pieces[[1]])
  })
  if (any(vapply(values, is_measurement, TRUE))) {
    return(FALSE)
  }
  counts <- vapply(values, function(own) length(unique(own)), 0)
  # For ivreg, every term before the bar would be confounded.
  length(first) > 1 && max(counts) > many_levels || refuse_bar(left, first, second, values)
}

many_levels <- 20

is_measurement <- function(values) {
  seen <- values[!is.na(values)]
  is.double(seen) && any(unclass(seen) != round(unclass(seen))) && length(unique(seen)) > length(seen) / 2
}

refuse_bar <- function(left, first, second, values) {
  sum_of <- function(labels) paste(labels, collapse = " + ")
  within <- function(labels) paste0(left, " ~ ", first[1], if (length(labels)) paste(", covariates = ~", sum_of(labels)))
  time <- time_among(values)
  fail(paste0("'", sum_of(second), "' may be instruments, as in ivreg, or fixed effects, as in fixest. For instruments write ", left, " ~ 1 | ",
              sum_of(first), " ~ ", sum_of(second), ". For fixed effects write ", within(c(first[-1], fixed_effects(str2lang(sum_of(second))))), ".",
              if (length(time)) paste0(" For a difference in differences on this panel, which is sound even if the units start at different times, write ",
                                       within(first[-1]), ", unit = ~ ", names(values)[-time], ", time = ~ ", names(values)[time], ".")))
}

# Returns which of two variables is the time, if together they tell all rows apart: the one that is so named, or else the last.
time_among <- function(values) {
  if (length(values) == 2 && !anyDuplicated(paste(values[[1]], values[[2]], sep = "\r"))) {
    dated <- grepl("year|time|period|date|day|week|month|quarter|wave|^t$", names(values), ignore.case = TRUE)
    if (dated[1] && !dated[2]) 1 else 2
  }
}

# Each part is updated by itself, and one that is left out stays.
updated_formula <- function(old, new) {
  was <- formula_parts(old)
  now <- formula_parts(new)
  part <- function(before, after) {
    if (is.null(after) || is.null(before) || !"." %in% all.vars(after)) {
      return(after %or% before)
    }
    labels <- labels_of(with_dot(after, before))
    if (identical(after, quote(.))) before else str2lang(if (length(labels)) paste(labels, collapse = " + ") else "1")
  }
  count <- if ("." %in% all.vars(new)) max(length(was$parts), length(now$parts)) else length(now$parts)
  right <- Reduce(function(one, other) call("|", one, other), Map(part, was$parts[seq_len(count)], now$parts[seq_len(count)]))
  left <- if (is.null(now$left)) was$left else do.call(substitute, list(now$left, list(. = was$left)))
  whole <- as.call(c(quote(`~`), left, right))
  instruments <- if ("." %in% all.vars(new)) part(was$instruments, now$instruments) else now$instruments
  stats::as.formula(if (is.null(instruments)) whole else call("~", whole, instruments), environment(old))
}
