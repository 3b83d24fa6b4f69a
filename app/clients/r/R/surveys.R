# A design of the package survey as the data.

# Returns its rows, its flags, how many rows without weight must follow so that every sampled cluster counts, and whether a subset removes rows.
survey_source <- function(design) {
  if (inherits(design, "svyrep.design") && is.data.frame(design$variables)) {
    return(replicate_source(design))
  }
  if (!inherits(design, "survey.design2") || isTRUE(design$pps) || !is.data.frame(design$variables)) {
    fail("Only a design from svydesign or svrepdesign, with its rows in memory and without pps, can be the data. Give a data frame and its weights.")
  }
  if (!is.null(design$fpc$popsize)) {
    warn("population-size-ignored", "The design's fpc is not used, so the errors are those of sampling with replacement, which are larger.")
  }
  if (!is.null(design$postStrata)) {
    warn("calibration-ignored", "The design's calibrated weights are taken as fixed, so the errors do not allow for their calibration.")
  }
  strata <- as.character(design$strata[[1]])
  units <- as.character(design$cluster[[1]])
  # A subset of a design drops rows, but remembers how many clusters each stratum had.
  sampled <- tapply(design$fpc$sampsize[, 1], strata, max)
  lost <- rep(names(sampled), sampled - tapply(units, strata, function(own) length(unique(own))))
  flags <- list(weights = c(unname(1 / design$prob), numeric(length(lost))), strata = factor(c(strata, lost)))
  if (anyDuplicated(units)) {
    seen <- unique(units)
    flags$cluster <- c(match(units, seen), length(seen) + seq_along(lost))
  }
  list(data = design$variables, flags = flags, decides = c("weights", "cluster", "strata"), padding = length(lost), cut = is.null(design$postStrata),
       hidden = c(names(design$cluster), names(design$strata), names(design$allprob)))
}

# The package's own method expands replicate weights that are compressed, or that are factors for the sampling weight.
replicate_source <- function(design) {
  loadNamespace("survey")
  flags <- list(weights = as.double(unlist(stats::weights(design, "sampling"))), replicate_weights = unname(as.matrix(stats::weights(design, "analysis"))),
                replicate_scale = paste(sprintf("%.17g", design$scale * design$rscales), collapse = ","),
                replicate_centre = if (isTRUE(design$mse)) "estimate" else "mean")
  list(data = design$variables, flags = flags, decides = c(names(flags), "cluster", "strata"), cut = TRUE, hidden = colnames(design$repweights))
}
