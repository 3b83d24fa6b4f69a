# A recipe makes a formula's column in another table, as the sample's was made. It has the columns that it needs, and a function of those.

# Returns another table with the added columns. One that cannot be made holds the failure, in case it is used.
with_columns <- function(other, recipes) {
  columns <- lapply(other, as_plain)
  for (name in names(recipes)) {
    needs <- recipes[[name]]$needs
    if (all(needs %in% names(columns))) {
      columns[[name]] <- Find(is_failure, columns[needs]) %or% tryCatch(recipes[[name]]$make(columns), counterweight_error = identity)
    } else if (!name %in% names(columns)) {
      columns[[name]] <- tryCatch(counterweight_error = identity, fail(
        paste0("The table has no column '", setdiff(needs, names(columns))[1], "', which ", name, " needs. Add it."), "unusable-input"
      ))
    }
  }
  structure(columns, class = "data.frame", row.names = .set_row_names(nrow(other)))
}

is_failure <- function(column) inherits(column, "counterweight_error")

# Returns the recipe of a variable whose values the sample has. The user's constants are kept as they are now.
variable_recipe <- function(table, expression, env, values) {
  used <- ingredients(expression, table$given, env, table$rows)
  if (!length(used) || is.name(expression)) {
    return(NULL)
  }
  kept <- lapply(stats::setNames(nm = setdiff(all.vars(expression), names(used))), get0, envir = env)
  env <- list2env(Filter(Negate(is.null), kept), parent = env)
  pieces <- table$pieces
  fixed <- NULL
  list(needs = names(used), make = function(columns) {
    fixed <<- fixed %or% by_row(frozen(expression, lapply(used, rows_of, pieces[[1]]), env), expression, used, env, pieces, values)
    tryCatch(eval(fixed, Map(with_levels_of, columns[names(used)], used), env), error = function(failure) {
      fail(paste0("'", deparse1(expression), "' cannot be made from the new table: ", conditionMessage(failure), ". Give it columns like the sample's."),
           "unusable-input")
    })
  })
}

# A factor's codes must mean what they did in the sample.
with_levels_of <- function(column, sample) {
  if (is.factor(sample)) factor(as.character(column), union(levels(sample), as.character(column)), ordered = is.ordered(sample)) else column
}

# Returns an expression with what it learnt from the sample written in: a summary such as mean(x), or the knots and centre of ns or scale.
frozen <- function(expression, sample, env) {
  if (!is.call(expression) || is_call_to(expression, c("function", "quote", "~")) || !any(all.names(expression) %in% names(sample))) {
    return(expression)
  }
  value <- tryCatch(list(suppressWarnings(eval(expression, sample, env))), error = function(failure) NULL)
  if (!is.null(value) && NROW(value[[1]]) != NROW(sample[[1]])) {
    return(if (is.language(value[[1]])) expression else value[[1]])
  }
  parts <- vapply(as.list(expression), is.call, TRUE)
  expression[parts] <- lapply(as.list(expression)[parts], frozen, sample, env)
  if (is.null(value)) expression else stats::makepredictcall(value[[1]], expression)
}

# Returns the fixed expression if it gives rows the values that they had in the sample, whichever others they come with. rank(x) and cut(x, 3) do not.
by_row <- function(fixed, expression, used, env, pieces, values) {
  rows <- unlist(pieces)
  spread <- function(count) rows[unique(round(seq(length(rows), 1, length.out = count)))]
  plain <- function(x) if (is.factor(x)) as.character(x) else as.vector(unclass(x))
  for (probe in c(list(spread(1000), spread(31), rep(spread(3), 3:1)), lapply(spread(7), rep, 2))) {
    again <- tryCatch(suppressWarnings(eval(fixed, lapply(used, rows_of, probe), env)), error = function(failure) NULL)
    if (!is.null(again) && !isTRUE(all.equal(plain(again), plain(rows_of(values, probe))))) {
      fail(paste0("A row's value of '", deparse1(expression), "' depends on the other rows, so it has no meaning in another table. ",
                  "Make it a column of both tables, and name that in the formula."), "unusable-input")
    }
  }
  fixed
}
