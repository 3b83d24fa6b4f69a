# A fit as data frames, for broom's users and for the packages that make tables.

tidy.counterweight <- function(x, conf.level = NULL, all = FALSE, each = TRUE, exponentiate = FALSE, ...) { # nolint: object_name_linter. It is broom's.
  fit <- at_level(x, conf.level)
  members <- if (each) set_members(fit$json, all) else all_or_first(fit$json, all)
  table <- if (each) member_table(fit, members) else with_statistic(target_table(fit, all), members)
  if (is_ratio(x) && is_pooling(list(...))) {
    return(on_log_scale(table))
  }
  if (exponentiate) {
    if ("ratio" %in% member(members, "scale", "")) refuse_exponential()
    table[c("estimate", "conf.low", "conf.high")] <- exp(table[c("estimate", "conf.low", "conf.high")])
  }
  table[!names(table) %in% c("conf.set", "level", "outcome", "subgroup") | !vapply(table, function(column) all(is.na(column)), TRUE)]
}

# A ratio's statistic is that of its logarithm, and a level has none.
with_statistic <- function(table, targets) {
  ratio <- member(targets, "scale", "difference") == "ratio"
  statistic <- table$estimate / table$std.error
  statistic[ratio] <- statistic[ratio] * log(pmax(table$estimate[ratio], 0))
  cbind(table, statistic = replace(statistic, is.na(table$p.value), NA), df = freedoms(targets),
        conf.set = vapply(targets, function(target) if (is.null(target[["error"]])) oddity(target) else NA_character_, ""))
}

# Returns the effects, or every set's members, with those of each outcome or group together.
set_members <- function(json, all) {
  members <- unlist(lapply(json$sets[if (all) TRUE else 1], function(set) lapply(set$members, function(own) replace(own, "set", set$name))), recursive = FALSE)
  whose <- paste(of(members, "outcome"), of(members, "group"), is.na(of(members, "group")))
  members[order(match(whose, whose))]
}

of <- function(members, what) member(lapply(members, `[[`, "of"), what, NA_character_)

# A row's term says whose it is, so that a table with one row for each term loses none. One without an answer has no figures.
member_table <- function(fit, members) {
  name <- effect_name(fit$json)
  effect <- member(members, "set", "") == "effects"
  level <- replace(of(members, "level"), !effect, NA)
  term <- ifelse(!effect, paste0(member(members, "set", ""), ": ", member(members, "name", "")),
                 ifelse(is.na(level), name, paste0(name, " = ", level, " vs ", of(members, "versus"))))
  outcome <- of(members, "outcome")
  subgroup <- of(members, "group")
  term <- paste0(term, ifelse(is.na(outcome), "", paste(" on", outcome)), ifelse(is.na(subgroup), "", paste0(" | ", by_name(fit), " = ", subgroup)))
  rows <- cbind(with_statistic(figures(term, members), members), level, outcome, subgroup)
  in_factor_order(rows, fit$prepared$columns[[gsub("`", "", name, fixed = TRUE)]])
}

by_name <- function(fit) gsub("`", "", fit$prepared$flags[["by"]] %or% "group", fixed = TRUE)

# The engine puts the headline's contrast first, and a factor has its own order.
in_factor_order <- function(rows, treatment) {
  if (is.factor(treatment) && !is.null(rows[["level"]])) {
    whose <- paste(rows[["outcome"]] %or% "", rows[["subgroup"]] %or% "", is.na(rows[["subgroup"]] %or% NA))
    rows <- rows[order(rep_len(match(whose, unique(whose)), nrow(rows)), match(rows$level, levels(treatment))), ]
  }
  `row.names<-`(rows, NULL)
}

glance.counterweight <- function(x, ...) {
  json <- x$json
  as.data.frame(c(
    list(estimator = json$estimator, estimand = json$estimand, scale = json$scale, nobs = nobs(x), warnings = length(json$warnings),
         df.residual = df.residual(x)),
    lapply(json$statistics, `%or%`, NA_real_)
  ))
}

# modelsummary prints every column that it does not know under its own name, unless it is missing. It would leave out one named Estimator.
glance_custom.counterweight <- function(x, ...) { # nolint: object_name_linter. This is modelsummary's generic.
  json <- x$json
  count <- function(value) if (!is.null(value)) format(value, scientific = FALSE)
  strength <- json$statistics[["first-stage-f"]]
  codes <- unique(member(json$warnings, "code", ""))
  plain <- glance(x)
  list2DF(Filter(Negate(is.null), c(lapply(plain[names(plain) != "nobs"], function(any) NA), list(
    Method = json$estimator, Estimand = toupper(json$estimand), Clusters = count(json[["clusters"]]),
    Imputations = count(json$statistics[["imputations"]]), `First-stage F` = if (!is.null(strength)) sprintf("%.1f", strength),
    Warnings = if (length(codes)) toString(codes)
  ))))
}
