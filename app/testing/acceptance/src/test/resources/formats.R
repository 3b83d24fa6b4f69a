# Writes the formats-* fixtures: the first 60 rows of sim-instrument.csv, with labels and missing values. Needs haven.
library(haven)
d <- read.csv("sim-instrument.csv")[1:60, ]
d$kind <- c("north", "south", "w\u00e9st")[d$site %% 3 + 1]
d$x[c(3, 9)] <- NA
write.csv(d, "formats.csv", row.names = FALSE, fileEncoding = "UTF-8")
suppressWarnings(write_sas(d, "formats.sas7bdat"))
d$x[3] <- tagged_na("a")
d$d <- labelled(d$d, c(stayed = 0, enrolled = 1))
d$region <- labelled(as.integer(d$site %% 3), c(north = 0L, south = 1L, west = 2L))
names(d)[1:4] <- paste0(names(d)[1:4], "_") # haven refuses one-letter names in Stata files.
for (version in c(8, 10, 12, 13, 14, 15)) {
  # A threshold of 4 makes the text columns strL where the format has it.
  write_dta(d, sprintf("formats-%d.dta", version), version = version, strl_threshold = if (version >= 13) 4 else 2045)
}
