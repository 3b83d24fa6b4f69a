# Each row's effect from a fit, and a fit as a file.

predict.counterweight <- function(object, newdata = NULL, ...) {
  rows <- predicted(saved_text(object), newdata %or% own_rows(object), object$prepared$recipes)
  raise_warnings(attr(rows, "json"))
  `attr<-`(rows, "json", NULL)
}

predict.counterweight_saved <- function(object, newdata = NULL, ...) predict.counterweight(object, newdata)

print.counterweight_saved <- function(x, ...) {
  writeLines(paste("A saved Counterweight fit, which predicts from", toString(saved_terms(x))))
  invisible(x)
}

save_fit <- function(fit, file) {
  text <- saved_text(fit)
  draft <- tempfile(".counterweight-", dirname(path.expand(file)))
  on.exit(unlink(draft))
  refuse <- function(failure) {
    fail(paste0("The fit cannot be written to '", file, "'. Name a file in a folder that you can write to."), "unusable-input")
  }
  tryCatch({
    writeLines(text, draft, useBytes = TRUE)
    stopifnot(file.rename(draft, file))
  }, warning = refuse, error = refuse)
  warn_of_made_columns(fit)
  invisible(fit)
}

load_fit <- function(file) {
  folder <- private_folder()
  on.exit(unlink(folder, recursive = TRUE))
  run_engine(c("predict", normalizePath(file, mustWork = FALSE), "-", "--check", "--client", folder), list(), folder)
  structure(list(saved = page(folder, "fit.json")), class = "counterweight_saved")
}

saved_text <- function(fit) {
  fit[["saved"]] %or% fail(paste("This fit has no formula for each row's effect. The default estimator has one, for a treatment of two levels and",
                                 "without 'by'. Estimate again with save = 'fit.json' to learn what stands in the way."))
}

saved_terms <- function(fit) gsub("`", "", member(jsonlite::parse_json(paste(fit$saved, collapse = "\n"))$covariates, "term", ""), fixed = TRUE)

own_rows <- function(fit) {
  if (is.null(fit$prepared)) {
    fail("A saved fit holds no rows. Give newdata.")
  }
  structure(fit$prepared$columns, class = "data.frame", row.names = fit$prepared$row_names)
}

# Returns the rows' effects, with the engine's JSON as an attribute.
predicted <- function(text, newdata, recipes) {
  if (!is.data.frame(newdata)) {
    fail("newdata must be a data frame with the fit's covariates.")
  }
  folder <- private_folder()
  on.exit(unlink(folder, recursive = TRUE))
  unseen <- rep(NA_character_, nrow(newdata))
  table <- withCallingHandlers(with_columns(newdata, recipes), counterweight_unseen = function(found) {
    unseen[found$rows] <<- found$name
    invokeRestart("skip_unseen")
  })
  files <- file.path(folder, c("given.json", "table.frame"))
  writeLines(text, files[1], useBytes = TRUE)
  write_names(table, files[2])
  json <- run_engine(c("predict", files, "--client", folder), list(table.frame = table), folder)
  rows <- read_frame(file.path(folder, "rows.frame"))
  rows[!is.na(unseen), ] <- list(NA_real_, NA_real_, paste("unseen level of", unseen[!is.na(unseen)]))
  structure(rows, row.names = attr(newdata, "row.names"), json = json)
}

# A file holds no R code. So it serves alone only if the engine makes each covariate from the data's own columns, as R did.
warn_of_made_columns <- function(fit) {
  made <- intersect(saved_terms(fit), names(fit$prepared$recipes))
  if (!length(made)) {
    return(invisible())
  }
  rows <- utils::head(own_rows(fit), 1000)
  effects <- function(table) tryCatch(predicted(fit$saved, table, list())$effect, counterweight_input_error = function(failure) NULL)
  if (!isTRUE(all.equal(effects(rows), effects(rows[!names(rows) %in% made])))) {
    warn("made-columns", paste0("The saved fit needs columns that R made from the formula, among ", toString(made), ". A table to predict must have ",
                                "them under those names. Or keep the whole fit with saveRDS, whose predict makes them."))
  }
}
