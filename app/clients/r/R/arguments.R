# A call's arguments as R's model functions take them: the data may be left out, and a column may be named bare.

# Returns the formula, the data, the other arguments' values, and the call. The function gives the value of each of the expressions.
read_arguments <- function(expressions, value_of, formula, data, data_expression, caller) {
  named <- nzchar(names(expressions) %or% character(length(expressions)))
  unnamed <- c(lapply(which(!named), value_of), list(formula, data))
  formulas <- Filter(function(value) inherits(value, "formula"), unnamed)
  tables <- which(vapply(unnamed, is_data, TRUE))
  if (length(formulas) != 1 || length(tables) > 1 || sum(!vapply(unnamed, is.null, TRUE)) != 1 + length(tables)) {
    fail("Give one formula and one data frame, and name all other arguments, as in counterweight(y ~ d, data, covariates = ~ x).")
  }
  source <- if (length(tables)) opened(unnamed[[tables]])
  given <- argument_values(expressions[named], function(position) value_of(which(named)[position]), source, caller)
  source <- source %or% list(data = data_around(formulas[[1]], given))
  if (length(clash <- intersect(names(Filter(Negate(is.null), given)), source$decides))) {
    fail(paste0("The data already decide `", clash[1], "`. Leave it out."))
  }
  list(formula = formulas[[1]], source = source, given = given,
       written = c(list(formula = formulas[[1]]), if (length(tables)) list(data = c(expressions[!named], list(NULL, data_expression))[[tables]]),
                   expressions[named]))
}

# The imputations and the subset come first, as they say on which rows the other arguments are evaluated.
argument_values <- function(expressions, value_of, source, caller) {
  given <- lapply(expressions, function(any) NULL)
  for (position in order(match(names(expressions), c("imputation", "subset")))) {
    value <- argument_value(names(expressions)[position], expressions[[position]], function() value_of(position), source$data, caller,
                            function() rows_in_use(source, given)$pieces)
    given[position] <- list(for_all_copies(value, source))
  }
  given
}

# Returns the pieces on which formulas are evaluated, and whether each row is in any subset.
rows_in_use <- function(source, given) {
  subset <- if (!is.null(given[["subset"]])) chosen_rows(given[["subset"]], source, pieces_of(source, given[["imputation"]]))
  list(pieces = pieces_of(source, given[["imputation"]], subset), subset = subset)
}

is_data <- function(value) inherits(value, c("data.frame", "mids", "survey.design", "svyrep.design"))

# Returns the data frame within an object, and the flags that the object decides.
opened <- function(data) {
  if (inherits(data, "mids")) {
    return(list(data = mice::complete(data, "long"), flags = list(imputation = ".imp"), decides = "imputation", hidden = c(".imp", ".id"),
                rows = nrow(data$data), row_names = row.names(data$data)))
  }
  if (is.data.frame(data)) list(data = data) else survey_source(data)
}

# A name that R can find keeps that meaning, and the data's columns serve otherwise. Only subset looks at the data first.
argument_value <- function(name, expression, plain, data, caller, pieces) {
  columns <- intersect(all.vars(expression), names(data))
  if (!length(columns) || is_call_to(expression, "~")) {
    return(plain())
  }
  in_data <- function() evaluate(expression, lapply(as.list(data)[columns], as_plain), caller, pieces(), nrow(data))
  outside <- Filter(function(column) exists(column, caller) && !is.function(get(column, caller)), columns)
  value <- if (name != "subset") tryCatch(list(plain()), error = function(failure) NULL)
  if (is.null(value) || is.function(value[[1]])) {
    return(if (is.name(expression) && name != "subset") stats::as.formula(call("~", expression), caller) else in_data())
  }
  warn_of_two_meanings(name, expression, value[[1]], outside, data, in_data)
  value[[1]]
}

warn_of_two_meanings <- function(name, expression, value, outside, data, in_data) {
  if (length(outside) && is.atomic(value) && length(value) == nrow(data)) {
    other <- tryCatch(in_data(), error = function(failure) value)
    if (!isTRUE(all.equal(as.vector(other), as.vector(value), check.attributes = FALSE))) {
      warn("two-meanings", paste0("In `", name, "`, '", outside[1], "' is your variable, and not the data's column of that name. For the column, write ",
                                  name, " = ~ ", deparse1(if (is.name(expression)) expression else call("I", expression)), "."))
    }
  }
}

is_call_to <- function(expression, names) is.call(expression) && is.name(expression[[1]]) && as.character(expression[[1]]) %in% names

# Without data, as within with(), the variables are those that the formula can see.
data_around <- function(formula, given) {
  names <- unique(unlist(lapply(c(list(formula), given), function(value) {
    if (inherits(value, "formula")) all.vars(value) else if (is.character(value) && length(value) < 1000) c(value, unlist(strsplit(value, "[^[:alnum:]._]+")))
  })))
  if ("." %in% unlist(lapply(given, function(value) if (inherits(value, "formula")) all.vars(value)))) {
    fail("A dot stands for the columns of the data, and there are none. Give the data, or name the covariates.")
  }
  values <- Filter(function(value) is.atomic(value) && length(value) > 1,
                   lapply(stats::setNames(nm = names[!is.na(names) & nzchar(names)]), get0, envir = environment(formula)))
  first <- intersect(all.vars(formula), names(values))
  if (!length(first)) {
    fail("The formula's variables are nowhere to be seen. Give a data frame, as in counterweight(y ~ d, data, covariates = ~ x).")
  }
  rows <- NROW(values[[first[1]]])
  structure(Filter(function(value) NROW(value) == rows, values), class = "data.frame", row.names = .set_row_names(rows))
}

# As in other models, the call is evaluated again. A dot in a formula is what stood there before.
update.counterweight <- function(object, formula., ..., evaluate = TRUE) { # nolint: object_name_linter. These are the generic's names.
  call <- object[["call"]] %or% fail("This fit does not hold its call. Estimate again.")
  caller <- parent.frame()
  changes <- eval(substitute(alist(...)))
  if (length(changes) && !all(nzchar(names(changes) %or% ""))) {
    fail("Name every argument but the formula, as in update(fit, degree = 2).")
  }
  if (!missing(formula.)) {
    call$formula <- updated_formula(call[["formula"]], stats::as.formula(formula., caller))
  }
  for (name in names(changes)) {
    old <- names(call)[chartr(".", "_", names(call)) == chartr(".", "_", name)]
    value <- updated_argument(if (length(old)) call[[old[1]]], changes[[name]], caller)
    call <- as.call(c(as.list(call)[!names(call) %in% old], if (!is.null(value)) stats::setNames(list(value), name)))
  }
  if (evaluate) eval(call, caller) else call
}

updated_argument <- function(old, new, caller) {
  if (!is_call_to(new, "~") || length(new) != 2 || !"." %in% all.vars(new) || is.null(old)) {
    return(new)
  }
  old <- eval(old, caller)
  if (!inherits(old, "formula")) {
    fail("A dot can change only what was given as a formula. Write the whole argument.")
  }
  stats::as.formula(call("~", with_dot(new[[2]], old[[length(old)]])), environment(old))
}

with_dot <- function(expression, old) do.call(substitute, list(expression, list(. = if (is.name(old)) old else call("(", old))))

formula.counterweight <- function(x, ...) x[["call"]][["formula"]]

# Writes out a call's flags, from what the data and the formula's bars decide and what was given.
prepare_arguments <- function(arguments, outcome = TRUE) {
  source <- arguments$source
  given <- arguments$given
    rows <- rows_in_use(source, given)
  given$subset <- rows$subset
  table <- new_table(source$data, rows$pieces, source$padding %or% 0, length(rows$pieces) > 1 && any(vapply(given, is.data.frame, TRUE)))
  model <- without_bars(arguments$formula, given, table)
  prepare(model$formula, table, c(model$given, source$flags), source$hidden, outcome)
}
