# Each row's effect from a fit, and a fit as a file.

predict.counterweight <- function(object, newdata = NULL, ...) {
  rows <- predicted(saved_text(object), newdata %or% own_rows(object), if (!is.null(newdata)) object$prepared$recipes)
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
  target <- normalizePath(file, mustWork = FALSE)
  draft <- tempfile(".counterweight-", dirname(target))
  on.exit(unlink(draft))
  refuse <- function(failure) {
    fail(paste0("The fit cannot be written to '", file, "'. Name a file in a folder that you can write to."), "unusable-input")
  }
  tryCatch({
    # A file that is replaced keeps its permissions, and the draft is never more open than it.
    stopifnot(file.create(draft), !file.exists(target) || Sys.chmod(draft, file.mode(target), use_umask = FALSE))
    writeLines(text, draft, useBytes = TRUE)
    stopifnot(file.rename(draft, target))
  }, warning = refuse, error = refuse)
  warn_of_made_columns(replace(fit, "saved", list(text)))
  invisible(fit)
}

load_fit <- function(file) {
  folder <- private_folder()
  on.exit(unlink(folder, recursive = TRUE))
  run_engine(c("predict", normalizePath(file, mustWork = FALSE), "-", "--check", "--client", folder), list(), folder)
  structure(list(saved = page(folder, "fit.json")), class = "counterweight_saved")
}

# The formula for a large table's rows would cost more than the fit, so it is made when it is wanted.
saved_text <- function(fit) {
  if (!is.null(fit[["saved"]])) {
    return(fit[["saved"]])
  }
  folder <- private_folder()
  on.exit(unlink(folder, recursive = TRUE))
  call <- without_files(fit$prepared)
  call$flags$save <- file.path(folder, "fit.json")
  tryCatch(estimate(call)$saved, counterweight_input_error = function(refusal) {
    fail(paste("This fit has no formula for each row's effect.", conditionMessage(refusal)), refusal$code)
  })
}

saved_terms <- function(fit) gsub("`", "", member(jsonlite::parse_json(paste(fit$saved, collapse = "\n"))$covariates, "term", ""), fixed = TRUE)

own_rows <- function(fit) {
  if (is.null(fit$prepared)) {
    fail("A saved fit holds no rows. Give newdata.")
  }
  columns <- fit$prepared$columns
  rows <- structure(columns, class = "data.frame", row.names = .set_row_names(NROW(columns[[1]])))
  kept <- fit$prepared$row_names
  structure(if (nrow(rows) > length(kept)) rows[seq_along(kept), , drop = FALSE] else rows, row.names = kept)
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
