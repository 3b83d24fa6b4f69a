\name{save_fit}
\alias{save_fit}
\alias{load_fit}
\alias{predict.counterweight}
\alias{predict.counterweight_saved}
\alias{print.counterweight_saved}
\title{Predict each row's effect, and save a fit}
\description{
  \code{predict} needs only the covariates. \code{save_fit} writes JSON that holds no row of the data and no code, and that the command
  line and Python also read. It warns if a covariate, such as \code{poly(age, 2)}, is one that only R can make.
}
\usage{
\method{predict}{counterweight}(object, newdata = NULL, ...)
\method{predict}{counterweight_saved}(object, newdata = NULL, ...)
\method{print}{counterweight_saved}(x, ...)
save_fit(fit, file)
load_fit(file)
}
\arguments{
  \item{object, fit, x}{A fit from \code{\link{counterweight}} or \code{load_fit}.}
  \item{newdata}{A data frame; by default the one that was fitted.}
  \item{file}{A path.}
  \item{...}{Ignored.}
}
\value{
  \code{predict} returns a data frame with a row for each of \code{newdata}: \code{effect}, \code{effect_error}, and a \code{note} where
  a row has no effect or lies outside the fitted range. The error takes the fit's terms as given, so it is too small.
}
