library(testthat)
library(counterweight)

test_check("counterweight")
