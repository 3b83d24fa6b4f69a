# The formula and the data come after the dots so that no flag, such as form, is taken for an abbreviation of them.
counterweight <- function(..., formula = NULL, data = NULL) {
  given <- list(...)
  named <- nzchar(names(given) %or% character(length(given)))
  unnamed <- c(given[!named], list(formula, data))
  formulas <- Filter(function(value) inherits(value, "formula"), unnamed)
  tables <- Filter(is.data.frame, unnamed)
  if (length(formulas) != 1 || length(tables) != 1 || sum(!vapply(unnamed, is.null, TRUE)) != 2) {
    fail("Give one formula and one data frame, and name all other arguments, as in counterweight(y ~ d, data, covariates = ~ x).")
  }
  call <- prepare(formulas[[1]], tables[[1]], given[named])
  fit <- estimate(call)
  raise_warnings(fit$json)
  if (!is.null(call$flags[["save"]])) warn_of_made_columns(fit)
  fit
}

# Returns the columns, and each flag's value as text or as another table.
prepare <- function(formula, data, given) {
  table <- new_table(data)
  given <- Filter(Negate(is.null), given)
  names(given) <- chartr("._", "--", names(given))
  # A dot leaves out the columns that have another part. A condition on a column is no such part.
  taken <- lapply(c(list(formula), given), function(value) if (inherits(value, "formula")) all.vars(value) else if (is.character(value)) value)
  taken[names(taken) == "where"] <- list(NULL)
  model <- model_flags(table, formula, c(all.vars(formula[[2]]), unlist(taken[-1])))
  taken[[1]] <- c(taken[[1]], unlist(model))
  flags <- Map(function(value, name, position) flag_value(table, name, value, unlist(taken[-position])), given, names(given), seq_along(given) + 1)
  flags <- lapply(flags, function(value) if (is.data.frame(value)) with_columns(value, table$recipes) else value)
  list(columns = table$columns, flags = Filter(length, c(model, flags)), row_names = attr(data, "row.names"), recipes = table$recipes)
}

flag_value <- function(table, name, value, taken) {
  if (is.data.frame(value)) {
    return(value)
  }
  if (inherits(value, "formula")) {
    return(add_terms(table, value, taken))
  }
  if (length(value) > 1 && length(value) == nrow(table$data) && !all(value %in% names(table$data))) {
    return(quoted(add_column(table, name, value)))
  }
  spell_all(value, names(table$data))
}

spell_all <- function(value, columns) {
  texts <- vapply(value, spell, "", USE.NAMES = FALSE)
  if (!is.null(names(value)) && !is.character(value)) {
    return(paste0(names(value), "=", texts))
  }
  ifelse(texts %in% columns, quoted(texts), texts)
}

spell <- function(value) {
  if (is.logical(value)) {
    return(tolower(value))
  }
  if (!is.numeric(value)) {
    return(as.character(value))
  }
  short <- format(value, digits = 15, scientific = FALSE, decimal.mark = ".")
  if (identical(as.double(short), as.double(value))) short else sprintf("%.17g", value)
}

estimate <- function(call) {
  folder <- private_folder()
  on.exit(unlink(folder, recursive = TRUE))
  tables <- vapply(call$flags, is.data.frame, TRUE)
  frames <- c(list(call$columns), call$flags[tables])
  names(frames) <- paste0("table-", seq_along(frames), ".frame")
  files <- file.path(folder, names(frames))
  Map(write_names, frames, files)
  flags <- replace(call$flags, tables, files[-1])
  arguments <- unlist(Map(function(name, texts) {
    # Folders of plugins are given one at a time, and all other lists as one.
    paste0("--", name, "=", if (name == "plugins") path.expand(texts) else paste(texts, collapse = ","))
  }, names(flags), flags), use.names = FALSE)
  json <- run_engine(c("estimate", files[1], arguments, "--client", folder), frames, folder)
  rows <- read_frame(file.path(folder, "rows.frame"))
  if (length(rows)) {
    rows$used <- rows$used == 1
    row.names(rows) <- call$row_names
  }
  structure(class = "counterweight", list(
    json = json, row_values = rows, text = page(folder, "summary.txt"), report = page(folder, "report.html"), saved = page(folder, "fit.json"),
    prepared = call
  ))
}
