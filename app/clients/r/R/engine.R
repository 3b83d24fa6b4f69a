# Finds the engine and runs it.

least_java <- 17

program <- function(path) {
  found <- unname(Sys.which(path.expand(path)))
  if (nzchar(found)) found
}

java_version <- function(java) {
  printed <- processx::run(java, "-version", error_on_status = FALSE)$stderr
  version <- regmatches(printed, regexec('version "(1[.])?([0-9]+)', printed))[[1]]
  if (length(version)) as.integer(version[3]) else 0L
}

engine_command <- function(bundled = system.file("engine", package = "counterweight")) {
  named <- Sys.getenv("COUNTERWEIGHT")
  if (nzchar(named)) {
    return(program(named) %or% fail(paste0("COUNTERWEIGHT names '", named, "', which is not a program; correct it or unset it."), "no-engine"))
  }
  home <- Sys.getenv("JAVA_HOME")
  java <- program(if (nzchar(home)) file.path(home, "bin", "java") else "java")
  version <- if (is.null(java)) 0L else java_version(java)
  if (nzchar(bundled) && version >= least_java) {
    given <- strsplit(trimws(Sys.getenv("COUNTERWEIGHT_OPTS")), "[[:space:]]+")[[1]]
    return(c(java, paste0("@", file.path(bundled, "java.options")), given,
             "--module-path", file.path(bundled, "lib"), "--module", "org.counterweight.cli/org.counterweight.cli.Main"))
  }
  program("counterweight") %or% fail(absence(bundled, java, version), "no-engine")
}

absence <- function(bundled, java, version) {
  if (!nzchar(bundled)) {
    return("This copy of the package has no engine; install the one that the project builds, or name a launcher in COUNTERWEIGHT.")
  }
  found <- if (version > 0) paste0("'", java, "' is Java ", version) else "none was found"
  paste0("Counterweight needs Java ", least_java, " or later, but ", found, "; install it, or set JAVA_HOME.")
}

`%or%` <- function(value, otherwise) if (is.null(value)) otherwise else value

private_folder <- function() {
  folder <- tempfile("counterweight-")
  dir.create(folder, mode = "0700")
  folder
}

# Returns the lines of a text that the engine wrote, if it did.
page <- function(folder, name) {
  file <- file.path(folder, name)
  if (file.exists(file)) readLines(file, encoding = "UTF-8", warn = FALSE)
}

# Returns the JSON. The frames are those that the arguments name, by their files' names.
run_engine <- function(arguments, frames, folder) {
  command <- engine_command()
  log <- file.path(folder, "log.txt")
  # Outside a UTF-8 locale Java would misread names beyond ASCII.
  variables <- c("current", COUNTERWEIGHT_CLIENT = "r", if (!l10n_info()$`UTF-8`) c(LC_ALL = "C.UTF-8"))
  process <- processx::process$new(command[1], c(command[-1], as_bytes(arguments), "--format=json"),
                                   stdin = "|", stdout = "|", stderr = log, env = variables, encoding = "UTF-8")
  on.exit(stop_engine(process))
  printed <- converse(process, frames, folder)
  process$wait()
  status <- process$get_exit_status()
  logged <- paste(readLines(log, encoding = "UTF-8", warn = FALSE), collapse = "\n")
  result <- if (jsonlite::validate(printed)) jsonlite::parse_json(printed)
  failure <- result[["failure"]]
  if (!is.null(failure)) {
    fail(failure$message, failure$code, as.character(failure$terms), failure$arm)
  }
  if (status != 0 || is.null(result)) {
    fail(paste0("The engine stopped with status ", status, ". ", logged), if (status == 2) "wrong-call" else "bug")
  }
  if (nzchar(logged)) message(logged)
  result
}

# Answers requests for columns and shows progress until the output ends, and returns the JSON's text.
converse <- function(process, frames, folder) {
  printed <- character()
  drawn <- 0
  while (process$is_incomplete_output()) {
    process$poll_io(200)
    lines <- process$read_output_lines()
    for (words in strsplit(lines[startsWith(lines, "columns ")], " ", fixed = TRUE)) {
      write_columns(frames[[words[2]]], as.integer(words[-(1:2)]) + 1, file.path(folder, paste0(words[2], ".columns")))
      process$write_input("\n")
    }
    if (isTRUE(getOption("counterweight.progress", interactive()))) {
      for (line in substring(lines[startsWith(lines, "progress ")], 10)) {
        cat("\r", strrep(" ", drawn), "\r", line, sep = "", file = stderr())
        drawn <- nchar(line)
      }
    }
    printed <- c(printed, lines[!grepl("^(columns|progress) ", lines)])
  }
  paste(printed[cumsum(startsWith(printed, "{")) > 0], collapse = "\n")
}

# Java is asked first, so that it can remove a half-written output.
stop_engine <- function(process) {
  if (process$is_alive()) {
    process$interrupt()
    process$wait(2000)
  }
  process$kill()
}
