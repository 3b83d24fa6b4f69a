# A fit as data frames, for broom's users and for the packages that make tables.

tidy.counterweight <- function(x, conf.level = NULL, all = FALSE, each = !is.null(x$json[["outcomes"]]), # nolint: object_name_linter. It is broom's.
                               exponentiate = FALSE, ...) {
  fit <- at_level(x, conf.level)
  if (is_ratio(x) && is_pooling(list(...))) {
    return(on_log_scale(target_table(fit, all = FALSE)))
  }
  table <- if (each) each_effect(fit, all) else with_statistic(target_table(fit, all), all_or_first(fit$json, all))
  if (exponentiate) {
    if (is_ratio(x) || all && "ratio" %in% member(fit$json$targets, "scale", "")) refuse_exponential()
    table[c("estimate", "conf.low", "conf.high")] <- exp(table[c("estimate", "conf.low", "conf.high")])
  }
  table[names(table) != "conf.set" | !all(is.na(table$conf.set))]
}

# A ratio's statistic is that of its logarithm, and a level has none.
with_statistic <- function(table, targets) {
  ratio <- member(targets, "scale", "difference") == "ratio"
  statistic <- table$estimate / table$std.error
  statistic[ratio] <- statistic[ratio] * log(pmax(table$estimate[ratio], 0))
  cbind(table, statistic = replace(statistic, is.na(table$p.value), NA), df = freedoms(targets), conf.set = vapply(targets, oddity, ""))
}

# A row's term says whose it is, so that a table with one row for each term loses none. One without an answer has no figures.
each_effect <- function(fit, all) {
  json <- fit$json
  parts <- json[["outcomes"]] %or% c(list(json), json[["groups"]])
  rows <- do.call(rbind, lapply(parts, function(part) {
    table <- part_table(part, effect_name(json), all)
    whose <- part[["outcome"]] %or% part[["group"]]
    if (!is.null(whose)) {
      table$term <- if (is.null(part[["group"]])) paste(table$term, "on", whose) else paste0(table$term, " | ", by_name(fit), " = ", whose)
    }
    cbind(table, outcome = part[["outcome"]] %or% NA_character_, subgroup = part[["group"]] %or% NA_character_)
  }))
  rows <- rows[!(names(rows) %in% c("outcome", "subgroup", "level") & vapply(rows, function(column) all(is.na(column)), TRUE))]
  in_factor_order(rows, fit$prepared$columns[[gsub("`", "", effect_name(json), fixed = TRUE)]])
}

by_name <- function(fit) gsub("`", "", fit$prepared$flags[["by"]] %or% "group", fixed = TRUE)

part_table <- function(json, name, all) {
  if (!is.null(json[["failure"]])) {
    return(data.frame(term = name, estimate = NA_real_, std.error = NA_real_, p.value = NA_real_, conf.low = NA_real_, conf.high = NA_real_,
                      statistic = NA_real_, df = NA_real_, conf.set = NA_character_, level = NA_character_))
  }
  contrasts <- arm_contrasts(json)
  level <- if (length(contrasts)) member(contrasts, "level", "") else NA_character_
  others <- if (all) json$targets[-1]
  targets <- c(if (length(contrasts)) contrasts else list(headline(json)), others)
  term <- c(if (length(contrasts)) paste0(name, " = ", level, " vs ", json$levels$control) else name,
            if (length(others)) paste0(member(others, "set", ""), ": ", member(others, "name", "")))
  cbind(with_statistic(figures(term, targets), targets), level = level[seq_along(term)])
}

# Returns each arm against the reference, on the headline's measure, if there are more than two arms.
arm_contrasts <- function(json) {
  if (!is.null(json[["levelEffects"]]) && json$scale == "difference") {
    return(json$levelEffects$contrasts)
  }
  arms <- setdiff(member(json$balance$arms, "level", ""), json$levels$control)
  others <- json$targets[-1]
  # Some set repeats the headline, with the treated level in its own name or its members'. The other arms' are named alike.
  twins <- Filter(function(target) target$scale == json$scale && isTRUE(all.equal(target$estimate, json$estimate)), if (length(arms) > 1) others)
  for (twin in twins) {
    found <- lapply(arms, function(arm) Find(function(target) identical(c(target$set, target$name), renamed(twin, json$levels$treated, arm)), others))
    if (all(lengths(found) > 0)) {
      return(Map(function(target, arm) c(target, level = arm), found, arms))
    }
  }
}

renamed <- function(target, level, other) {
  if (endsWith(target$set, paste0(":", level))) {
    c(paste0(substr(target$set, 1, nchar(target$set) - nchar(level)), other), target$name)
  } else if (startsWith(paste0(target$name, ":"), paste0(level, ":"))) {
    c(target$set, paste0(other, substring(target$name, nchar(level) + 1)))
  }
}

# The engine puts the headline's contrast first, and a factor has its own order.
in_factor_order <- function(rows, treatment) {
  if (is.factor(treatment) && !is.null(rows[["level"]])) {
    whose <- paste(rows[["outcome"]] %or% "", rows[["subgroup"]] %or% "", is.na(rows[["subgroup"]] %or% NA))
    rows <- rows[order(rep_len(match(whose, unique(whose)), nrow(rows)), match(rows$level, levels(treatment))), ]
  }
  `row.names<-`(rows, NULL)
}

glance.counterweight <- function(x, brief = is_tabling(), ...) {
  json <- x$json
  if (brief) {
    return(brief_glance(json))
  }
  as.data.frame(c(
    list(estimator = json$estimator, estimand = json$estimand, scale = json$scale, nobs = nobs(x), warnings = length(json$warnings),
         df.residual = df.residual(x)),
    lapply(json$statistics, `%or%`, NA_real_)
  ))
}

# modelsummary prints every column that it does not know under its own name, and tells a model nothing of who is asking.
is_tabling <- function() {
  any(vapply(seq_len(sys.nframe()), function(frame) identical(environmentName(topenv(environment(sys.function(frame)))), "modelsummary"), TRUE))
}

# It would leave out a column named Estimator.
brief_glance <- function(json) {
  count <- function(value) if (!is.null(value)) format(value, scientific = FALSE)
  strength <- json$statistics[["first-stage-f"]]
  codes <- unique(member(json$warnings, "code", ""))
  list2DF(Filter(Negate(is.null), list(
    nobs = json$rows$used, Method = json$estimator, Estimand = toupper(json$estimand), Clusters = count(json[["clusters"]]),
    Imputations = count(json$statistics[["imputations"]]), `First-stage F` = if (!is.null(strength)) sprintf("%.1f", strength),
    Warnings = if (length(codes)) toString(codes)
  )))
}
