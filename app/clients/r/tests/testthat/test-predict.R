test_that("predictions follow the frame, and a saved fit gives the same ones", {
  data <- offer()
  fit <- counterweight(y ~ z, data, covariates = ~ age + log(income) + factor(region), degree = 1)
  rows <- data[seq(1500, 1, -3), c("region", "income", "age")]
  predicted <- predict(fit, rows)
  expect_equal(predicted[1:2], fit$row_values[row.names(rows), c("effect", "effect_error")], tolerance = 1e-9)
  file <- tempfile(fileext = ".json")
  expect_silent(save_fit(fit, file))
  expect_equal(predict(load_fit(file), rows)[1:2], predicted[1:2], tolerance = 1e-9)
  writeLines("{", file)
  expect_error(load_fit(file), "damaged", class = "counterweight_input_error")
})

test_that("columns that only R makes are made again, and their saving warns", {
  data <- offer()
  data$kind <- letters[data$region]
  fit <- counterweight(y ~ z, data, covariates = ~ poly(age, 2) + kind * income, degree = 1)
  rows <- data[1:5, ]
  rows$kind[2] <- "new"
  expect_warning(predicted <- predict(fit, rows), class = "counterweight_no_prediction")
  expect_equal(predicted$effect, replace(fit$row_values$effect[1:5], 2, NA), tolerance = 1e-9)
  expect_identical(predicted$note[2], "unseen level of kind")
  expect_warning(save_fit(fit, tempfile()), class = "counterweight_made_columns")
})
