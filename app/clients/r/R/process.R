# The engine as a child process: one that waits for further calls, or one for a single call.

# The engine that is waiting, with what it inherited and the process that started it.
warm <- new.env()

# The vector kernel repays its compilation only in an engine that stays.
vectors <- "--add-modules=jdk.incubator.vector"

idle_seconds <- function() {
  given <- Sys.getenv("COUNTERWEIGHT_IDLE")
  if (!grepl("^[0-9]{0,9}$", given)) {
    fail(paste0("COUNTERWEIGHT_IDLE is '", given, "'. Give whole seconds, or 0 for a new engine in every call."))
  }
  if (nzchar(given)) as.integer(given) else 300L
}

start_engine <- function(arguments, more = "") {
    # Outside a UTF-8 locale Java would misread names beyond ASCII.
  start_child(c(engine_command(options = java_options(more)), arguments),
              c(COUNTERWEIGHT_CLIENT = "r", COUNTERWEIGHT_OPTS = java_options(more), if (!l10n_info()$`UTF-8`) c(LC_ALL = "C.UTF-8")))
}

# Returns a call's exit status, the lines that it printed, and its log. If this is interrupted, the process ends.
run_call <- function(arguments, frames, folder) {
  idle <- idle_seconds()
    writeBin(arguments, file.path(folder, "call"), useBytes = TRUE)
  (if (idle > 0) run_warm(frames, folder, idle)) %or% run_alone(frames, folder)
}

run_alone <- function(frames, folder) {
  process <- start_engine(c("--call", folder))
  on.exit(stop_child(process))
  c(converse(process, frames, folder, function(lines) FALSE), status = exit_status(process))
}

# Returns NULL if no engine takes the call. One that ends without starting it was idle too long, is stale, or lacks the vector module.
run_warm <- function(frames, folder, idle) {
  setting <- list(Sys.getenv(), getwd(), Sys.umask(), l10n_info())
  process <- take_engine(setting)
  on.exit(stop_child(process))
  heard <- if (!is.null(process)) ask(process, frames, folder)
  for (more in c(vectors, "")) {
    if (is.null(heard)) {
      stop_child(process)
      process <- start_engine(c("--serve", idle), more)
      heard <- ask(process, frames, folder)
    }
  }
  if (isTRUE(heard$sound)) {
    forget_printed(process)
    list2env(list(process = process, setting = setting, owner = Sys.getpid()), warm)
    process <- NULL
  }
  if (!is.null(heard$status)) heard
}

# Returns NULL if the process ended before it began, and no status if it declined.
ask <- function(process, frames, folder) {
  tell(process, folder)
  heard <- converse(process, frames, folder, function(lines) any(grepl("^(done [0-9]+|declined)$", lines)))
  if (!"started" %in% heard$printed) {
    return(if ("declined" %in% heard$printed) list(sound = TRUE))
  }
  last <- utils::tail(heard$printed, 1)
  if (!startsWith(last, "done ")) {
    return(c(heard, status = max(1, exit_status(process))))
  }
  status <- as.integer(substring(last, 6))
  logged <- paste(page(folder, "log.txt"), collapse = "\n")
  # A bug, or memory that ran out, may have left a class half made.
  list(printed = utils::head(heard$printed, -1), logged = logged, status = status, sound = status != 1 && !grepl("memory ran out", logged, fixed = TRUE))
}

take_engine <- function(setting) {
  process <- warm$process
  warm$process <- NULL
  if (!identical(warm$owner, Sys.getpid())) {
    # After a fork it is still the parent's, and it must not be collected, which would close its pipe.
    warm$inherited <- c(warm$inherited, process)
    return(NULL)
  }
  if (identical(warm$setting, setting) && !is.null(process) && is.null(exit_status(process))) process else stop_child(process)
}

.onUnload <- function(path) take_engine(NULL) # nolint: object_name_linter. This is R's name.

# Answers requests for columns and shows progress, until the output ends or some lines are the last.
converse <- function(process, frames, folder, are_last) {
  printed <- character()
  drawn <- 0
  lines <- character()
  while (!are_last(lines) && length(lines <- next_lines(process))) {
    for (words in strsplit(lines[startsWith(lines, "columns ")], " ", fixed = TRUE)) {
      write_columns(frames[[words[2]]], as.integer(words[-(1:2)]) + 1, file.path(folder, paste0(words[2], ".columns")))
      tell(process, "")
    }
    if (isTRUE(getOption("counterweight.progress", interactive()))) {
      for (line in substring(lines[startsWith(lines, "progress ")], 10)) {
        cat("\r", strrep(" ", drawn), "\r", line, sep = "", file = stderr())
        drawn <- nchar(line)
      }
    }
    printed <- c(printed, lines[!grepl("^(columns|progress) ", lines)])
  }
  list(printed = printed, logged = trimws(paste(page(process$folder, "logged"), collapse = "\n"), "right"))
}
