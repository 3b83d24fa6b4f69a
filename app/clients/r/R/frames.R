# The binary form in which tables pass to and from the engine.

magic <- "counterweight frame 1"
kinds <- c(numbers = 0L, dates = 1L, categories = 2L)

# Returns text as UTF-8 that no later step converts again.
as_bytes <- function(texts) {
  declared <- Encoding(texts) != "unknown" | !validUTF8(texts)
  texts[declared] <- enc2utf8(texts[declared])
  Encoding(texts) <- "unknown"
  texts
}

write_count <- function(count, out) writeBin(as.integer(count), out, endian = "little")

write_texts <- function(texts, out) {
  write_count(length(texts), out)
  writeBin(as_bytes(texts), out, useBytes = TRUE)
}

write_names <- function(frame, path) {
  out <- file(path, "wb")
  on.exit(close(out))
  writeBin(magic, out)
  write_texts(names(frame), out)
}

write_columns <- function(frame, positions, path) {
  out <- file(path, "wb")
  on.exit(close(out))
  for (position in positions) {
    column <- encode(frame[[position]], names(frame)[position])
    write_count(kinds[[column$kind]], out)
    write_texts(as.character(column$levels), out)
    write_count(length(column$values), out)
    writeBin(as.double(column$values), out, endian = "little")
  }
}

is_categorical <- function(x) is.factor(x) || is.character(x) || is.logical(x) || inherits(x, "integer64")

encode <- function(x, name) {
  if (inherits(x, "POSIXt")) {
    return(list(kind = "dates", values = as.double(as.POSIXct(x)) / 86400))
  }
  if (!is.atomic(x) || is.complex(x) || NCOL(x) != 1) {
    fail(paste0("Column '", name, "' does not hold one number, date or label for each row. Convert it."), "unusable-input")
  }
  if (inherits(x, "integer64") && all(abs(as.double(as.character(x))) < 2^53, na.rm = TRUE)) {
    x <- as.double(as.character(x))
  }
  if (is_categorical(x)) {
    labels <- as.character(x)
    # A factor may have NA as a level, and it is then a category like the others.
    labels[is.na(labels) & !is.na(x)] <- "<NA>"
    levels <- unique(labels[!is.na(labels)])
    return(list(kind = "categories", levels = levels, values = match(labels, levels) - 1))
  }
  list(kind = if (inherits(x, "Date")) "dates" else "numbers", values = replace(as.double(unclass(x)), is.na(x), NA))
}

read_frame <- function(path) {
  from <- file(path, "rb")
  on.exit(close(from))
  count <- function() readBin(from, "integer", endian = "little")
  texts <- function() `Encoding<-`(readBin(from, "character", count()), "UTF-8")
  readBin(from, "character")
  names <- texts()
  list2DF(lapply(stats::setNames(nm = names), function(name) {
    kind <- count()
    levels <- texts()
    values <- readBin(from, "double", count(), endian = "little")
    if (kind == kinds[["categories"]]) levels[values + 1] else replace(values, is.nan(values), NA)
  }))
}
