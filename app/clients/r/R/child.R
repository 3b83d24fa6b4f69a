# A child process, by base R alone. A package that handles the signal of a child's end would take it from parallel, whose workers then stay as zombies.
# The child reads a pipe, and writes to files. Nothing of a call is on its command line.

start_child <- function(command, variables) {
  folder <- private_folder(".counterweight-engine-")
  child <- list2env(as.list(stats::setNames(file.path(folder, c("printed", "logged", "pid", "ended")), c("printed", "logged", "pid", "ended"))))
  file.create(child$printed, child$logged)
  run <- paste(paste(shQuote(command), collapse = " "), ">>", shQuote(child$printed), "2>>", shQuote(child$logged))
  # The shell ignores an interrupt at the prompt, and waits for a last line so that it is never a zombie.
  line <- if (.Platform$OS.type == "unix") {
    paste("trap '' INT; exec 3<&0 >/dev/null 2>&1;", run, "<&3 & echo $! >", shQuote(child$pid), "; wait $!; echo $? >", shQuote(child$ended), "; read line")
  } else {
    paste("call", run, "&& (echo 0) >", shQuote(child$ended), "|| (echo 1) >", shQuote(child$ended))
  }
  before <- Sys.getenv(names(variables), unset = NA, names = TRUE)
  on.exit({
    Sys.unsetenv(names(before))
    if (!all(is.na(before))) do.call(Sys.setenv, as.list(before[!is.na(before)]))
  })
  do.call(Sys.setenv, as.list(variables))
  list2env(list(folder = folder, input = pipe(line, "w"), read = 0), child)
}

number_in <- function(file) if (isTRUE(file.size(file) > 0)) as.integer(readLines(file, warn = FALSE))

# Returns NULL while it runs. If its files are gone, it is as good as ended.
exit_status <- function(child) number_in(child$ended) %or% if (!file.exists(child$printed)) 1L

# After closeAllConnections, the pipe's number may be another connection's.
has_pipe <- function(child) {
  child$input %in% getAllConnections() && identical(attr(getConnection(child$input), "conn_id"), attr(child$input, "conn_id"))
}

# A process that has ended shows as much when it is next read.
tell <- function(child, line) {
  if (has_pipe(child)) {
    tryCatch({
      writeLines(as_bytes(line), child$input, useBytes = TRUE)
      flush(child$input)
    }, error = function(ended) NULL)
  }
}

# Returns a function's first value that is not NULL, or NULL after so many seconds. The pauses grow, so that neither a short wait nor a long one costs much.
await <- function(value, seconds = Inf) {
  waited <- 0
  while (is.null(found <- value()) && waited < seconds) {
    Sys.sleep(pause <- min(0.02, 2e-4 + waited / 50))
    waited <- waited + pause
  }
  found
}

# Waits for the next whole lines. Returns none if the process has ended.
next_lines <- function(child) {
  await(function() {
    ended <- !is.null(exit_status(child))
    unread_lines(child) %or% if (ended) character()
  })
}

unread_lines <- function(child) {
  size <- file.size(child$printed)
  if (isTRUE(size > child$read)) {
    bytes <- readBin(child$printed, "raw", size)[(child$read + 1):size]
    whole <- max(0, which(bytes == as.raw(10)))
    child$read <- child$read + whole
    if (whole) `Encoding<-`(strsplit(rawToChar(bytes[seq_len(whole)]), "\r?\n", useBytes = TRUE)[[1]], "UTF-8")
  }
}

# Between calls, so that the file does not grow.
forget_printed <- function(child) if (suppressWarnings(file.create(child$printed))) child$read <- 0

# It is asked first, so that it can remove a half-written output. Where it has no number, the end of its input ends it.
stop_child <- function(child) {
  if (is.null(child) || is.null(child$input)) {
    return(NULL)
  }
  pid <- if (.Platform$OS.type == "unix" && is.null(exit_status(child))) await(function() number_in(child$pid), 2)
  for (signal in if (!is.null(pid)) c(tools::SIGTERM, tools::SIGKILL)) {
    if (is.null(exit_status(child))) tools::pskill(pid, signal)
    await(function() exit_status(child), 2)
  }
  tell(child, "")
  if (has_pipe(child)) tryCatch(suppressWarnings(close(child$input)), error = function(ended) NULL)
  child$input <- NULL
  unlink(child$folder, recursive = TRUE)
  NULL
}
