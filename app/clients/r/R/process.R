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
  command <- engine_command(options = java_options(more))
  # Outside a UTF-8 locale Java would misread names beyond ASCII.
  variables <- c("current", COUNTERWEIGHT_CLIENT = "r", COUNTERWEIGHT_OPTS = java_options(more), if (!l10n_info()$`UTF-8`) c(LC_ALL = "C.UTF-8"))
  variables <- c(Sys.getenv()[!names(Sys.getenv()) %in% names(variables)], variables[-1])
  processx::process$new(command[1], c(command[-1], arguments), stdin = "|", stdout = "|", stderr = "|", env = unclass(variables), encoding = "UTF-8")
}

# Returns a call's exit status, the lines that it printed, and its log. If this is interrupted, the process ends.
run_call <- function(arguments, frames, folder) {
  idle <- idle_seconds()
  (if (idle > 0) run_warm(arguments, frames, folder, idle)) %or% run_alone(arguments, frames, folder)
}

run_alone <- function(arguments, frames, folder) {
  process <- start_engine(arguments)
  on.exit(stop_engine(process))
  heard <- converse(process, frames, folder, function(lines) FALSE)
  process$wait()
  c(heard, status = process$get_exit_status())
}

# Returns NULL if no engine takes the call. One that ends without starting it was idle too long, is stale, or lacks the vector module.
run_warm <- function(arguments, frames, folder, idle) {
  writeBin(arguments, file.path(folder, "call"), useBytes = TRUE)
  setting <- list(Sys.getenv(), getwd(), Sys.umask(), l10n_info())
  process <- take_engine(setting)
  on.exit(stop_engine(process))
  heard <- if (!is.null(process)) ask(process, frames, folder)
  for (more in c(vectors, "")) {
    if (is.null(heard)) {
      stop_engine(process)
      process <- start_engine(c("--serve", idle), more)
      heard <- ask(process, frames, folder)
    }
  }
  if (isTRUE(heard$sound)) {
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
    process$wait(2000)
    return(c(heard, status = if (isTRUE(process$get_exit_status() != 0)) process$get_exit_status() else 1))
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
    # After a fork it is still the parent's, and it must not be collected, which would kill it.
    warm$inherited <- c(warm$inherited, process)
    return(NULL)
  }
  if (identical(warm$setting, setting) && !is.null(process) && process$is_alive()) process else stop_engine(process)
}

.onUnload <- function(path) take_engine(NULL) # nolint: object_name_linter. This is R's name.

# A process that has ended shows as much when it is next read.
tell <- function(process, line) tryCatch(process$write_input(paste0(line, "\n")), error = function(ended) NULL)

# Answers requests for columns and shows progress, until the output ends or some lines are the last.
converse <- function(process, frames, folder, are_last) {
  printed <- character()
  logged <- ""
  drawn <- 0
  lines <- character()
  while (!are_last(lines) && process$is_incomplete_output()) {
    process$poll_io(200)
    logged <- paste0(logged, process$read_error())
    lines <- process$read_output_lines()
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
  list(printed = printed, logged = trimws(paste0(logged, if (!are_last(lines)) process$read_all_error()), "right"))
}

# Java is asked first, so that it can remove a half-written output.
stop_engine <- function(process) {
  if (!is.null(process)) {
    if (process$is_alive()) {
      process$signal(tools::SIGTERM)
      process$wait(2000)
    }
    process$kill()
  }
  NULL
}
