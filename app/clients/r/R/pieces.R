# The rows on which a formula is evaluated. lm sees the whole frame, svyglm the design's own rows, and with() one imputation at a time.

# Returns the pieces, each the positions of some rows. Only a survey's design is cut by a subset before its formula is evaluated.
pieces_of <- function(source, imputation = NULL, subset = NULL) {
  rows <- seq_len(nrow(source$data))
  name <- source$flags[["imputation"]] %or% imputation
  if (!is.null(name)) {
    copies <- if (inherits(name, "formula")) eval(name[[length(name)]], source$data, environment(name)) else
      if (length(name) == 1) source$data[[name]] else name
    if (length(copies) == length(rows) && !anyNA(copies)) {
      return(unname(split(rows, copies, drop = TRUE)))
    }
  }
  list(if (isTRUE(source$cut) && any(subset)) which(subset) else rows)
}

rows_of <- function(values, rows) if (length(dim(values)) == 2) values[rows, , drop = FALSE] else values[rows]

# Returns the columns that an expression names: the data's, and any of the user's variables that has a value for each row.
ingredients <- function(expression, columns, env, rows) {
  names <- all.vars(expression)
  outside <- lapply(stats::setNames(nm = setdiff(names, names(columns))), get0, envir = env)
  c(columns[intersect(names, names(columns))], Filter(function(value) is.atomic(value) && NROW(value) == rows && rows > 1, outside))
}

# Returns an expression's value in each of so many rows. Those in no piece are missing. A value that is not one for each row is the first piece's.
evaluate <- function(expression, columns, env, pieces, rows) {
  if (length(pieces) == 1 && length(pieces[[1]]) == rows) {
    return(eval(expression, columns, env))
  }
  used <- ingredients(expression, columns, env, rows)
  values <- lapply(pieces, function(piece) eval(expression, lapply(used, rows_of, piece), env))
  if (!all(vapply(values, NROW, 0) == lengths(pieces))) {
    return(if (NROW(values[[1]]) == rows || length(unique(values)) == 1) values[[1]] else values_differ(expression))
  }
  bind <- if (length(dim(values[[1]])) == 2 && !inherits(values[[1]], "Surv")) rbind else c
  rows_of(if (length(values) == 1) values[[1]] else do.call(bind, values), match(seq_len(rows), unlist(pieces)))
}

values_differ <- function(expression) {
  fail(paste0("'", deparse1(expression), "' is not the same in every imputation, and has no value for each row. Give the value itself."))
}

# As within with(), a vector that has a value for each of the data's rows serves every imputation.
for_all_copies <- function(value, source) {
  if (!is.null(source$rows) && is.atomic(value) && is_per_row(value, source$rows, names(source$data))) {
    rows_of(value, rep_len(seq_len(source$rows), nrow(source$data)))
  } else {
    value
  }
}

is_per_row <- function(value, rows, columns) length(value) > 1 && NROW(value) == rows && !(is.character(value) && all(value %in% columns))

# Returns whether each row is in a subset. Its positions count within each piece.
chosen_rows <- function(subset, source, pieces) {
  rows <- nrow(source$data)
  if (inherits(subset, "formula")) {
    subset <- evaluate(right_side(subset, "subset"), lapply(source$data, as_plain), environment(subset), pieces, rows)
  }
  if (is.logical(subset) && length(subset) %in% c(1, rows)) {
    return(rep_len(subset %in% TRUE, rows))
  }
  copies <- if (is.null(source$rows)) list(seq_len(rows)) else pieces
  seq_len(rows) %in% unlist(lapply(copies, picked_rows, subset, source$row_names %or% row.names(source$data)))
}

picked_rows <- function(piece, subset, row_names) {
  names(piece) <- if (is.character(subset)) row_names
  picked <- if (is.numeric(subset) || is.character(subset)) piece[subset] else NA
  if (anyNA(picked) || anyDuplicated(picked)) {
    fail("subset must be a condition with a value for each row, or the positions or names of different rows.")
  }
  picked
}

# A survey's clusters that have no row left are each a row without weight. Those repeat a row, and come after all formulas are evaluated.
padded <- function(columns, rows, padding, repeated) {
  if (!padding) columns else lapply(columns, function(column) if (NROW(column) == rows) rows_of(column, c(seq_len(rows), rep(repeated, padding))) else column)
}
