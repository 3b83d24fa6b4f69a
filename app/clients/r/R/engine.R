# Finds the engine, and turns its answer into a result or an error.

least_java <- 17

program <- function(path) {
  found <- unname(Sys.which(path.expand(path)))
  if (nzchar(found)) found
}

java_version <- function(java) {
  printed <- paste(suppressWarnings(system2(java, "-version", stdout = TRUE, stderr = TRUE)), collapse = " ")
  version <- regmatches(printed, regexec('version "(1[.])?([0-9]+)', printed))[[1]]
  if (length(version)) as.integer(version[3]) else 0L
}

engine_command <- function(bundled = system.file("engine", package = "counterweight"), options = java_options()) {
  named <- Sys.getenv("COUNTERWEIGHT")
  if (nzchar(named)) {
    return(program(named) %or% fail(paste0("COUNTERWEIGHT names '", named, "', which is not a program; correct it or unset it."), "no-engine"))
  }
  home <- Sys.getenv("JAVA_HOME")
  java <- program(if (nzchar(home)) file.path(home, "bin", "java") else "java")
  version <- if (is.null(java)) 0L else java_version(java)
  if (nzchar(bundled) && version >= least_java) {
    given <- strsplit(options, "[[:space:]]+")[[1]]
    return(c(java, paste0("@", file.path(bundled, "java.options")), given,
             "--module-path", file.path(bundled, "lib"), "--module", "org.counterweight.cli/org.counterweight.cli.Main"))
  }
  program("counterweight") %or% fail(absence(bundled, java, version), "no-engine")
}

java_options <- function(more = "") trimws(paste(more, Sys.getenv("COUNTERWEIGHT_OPTS")))

absence <- function(bundled, java, version) {
  if (!nzchar(bundled)) {
    return("This copy of the package has no engine; install the one that the project builds, or name a launcher in COUNTERWEIGHT.")
  }
  found <- if (version > 0) paste0("'", java, "' is Java ", version) else "none was found"
  paste0("Counterweight needs Java ", least_java, " or later, but ", found, "; install it, or set JAVA_HOME.")
}

`%or%` <- function(value, otherwise) if (is.null(value)) otherwise else value

private_folder <- function(prefix = "counterweight-") {
  folder <- tempfile(prefix, tempdir(check = TRUE))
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
  answer <- run_call(c(as_bytes(arguments), "--format=json"), frames, folder)
  status <- answer$status
  logged <- answer$logged
  printed <- paste(answer$printed[cumsum(startsWith(answer$printed, "{")) > 0], collapse = "\n")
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
