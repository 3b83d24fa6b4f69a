\name{counterweight}
\alias{counterweight}
\title{Estimate a treatment effect by balancing}
\description{Evaluates the formulas, hands the needed columns to the Counterweight engine, and returns its result.}
\usage{counterweight(..., formula = NULL, data = NULL)}
\arguments{
  \item{...}{The formula and the data, unnamed, and then any flag of the command line, with \code{_} or \code{.} for its hyphens.
    Columns are given as a one-sided formula, as in \code{covariates = ~ age + factor(region)} or \code{cluster = ~ site}, by name, bare as in
    \code{weights = w}, or as a vector with a value for each row. \code{subset} is as in \code{lm}. A dot stands for the columns that have no other part. A second table is a data frame.}
  \item{formula}{\code{outcome ~ treatment}. The outcome may be \code{Surv(time, event)} or \code{Surv(entry, time, event)}, and the treatment \code{1} if there is none.
    With \code{strategies} and \code{event}, it is \code{~ treatment}.
    Several outcomes are \code{cbind(a, b)}. The bars of ivreg and fixest give covariates, fixed effects and instruments, as in \code{y ~ x | firm | d ~ z}.
    A bar that could be either is refused, and the message shows both spellings.}
  \item{data}{A data frame, a design from \code{survey::svydesign} or \code{survey::svrepdesign}, or imputations from \code{mice::mice}. Without it, the variables are those
    that the formula can see.}
}
\value{
  A fit with \link[=counterweight-methods]{the usual methods}. Its \code{json} is the engine's whole result, \code{row_values} has a
  row for each of the data's, and \code{report} is the lines of a web page.
}
\section{Conditions}{
  A warning has the class \code{counterweight_warning} and one for its code, such as \code{counterweight_rows_dropped}.
  An error has the class \code{counterweight_error} and one of \code{counterweight_input_error}, \code{counterweight_no_solution},
  \code{counterweight_no_engine} and \code{counterweight_bug}, with the fields \code{code}, \code{terms} and \code{arm}.
}
\section{The engine}{
  It is the launcher that \env{COUNTERWEIGHT} names; else the package's own, on Java 17 or later; else \command{counterweight} on the
  path. \env{COUNTERWEIGHT_OPTS} holds options for Java. It stays for \env{COUNTERWEIGHT_IDLE} seconds after a call, 300 by default; at 0 each call
  has its own. \code{options(counterweight.progress = )} shows or hides progress.
}
\examples{
set.seed(1)
offer <- data.frame(age = rnorm(2000), offered = rbinom(2000, 1, 0.5))
offer$trained <- rbinom(2000, 1, 0.1 + 0.6 * offer$offered)
offer$pay <- 0.3 * offer$trained + offer$age + rnorm(2000)
fit <- counterweight(pay ~ trained, offer, covariates = ~ age, instrument = ~ offered)
tidy(fit)
}
