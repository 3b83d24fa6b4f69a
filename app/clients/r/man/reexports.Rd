\docType{import}
\name{reexports}
\alias{tidy}
\alias{glance}
\title{Generics from another package}
\description{These are \code{\link[generics]{tidy}} and \code{\link[generics]{glance}}.}
\keyword{internal}
