# The forms of `derive`.

derive_column <- function(rule, trial, table) {
  value_of <- function(key) evaluate(rule[[key]], trial, table)
  switch(rule[["form"]],
    value = value_of("value"),
    cut = derive_cut(value_of("cut"), rule),
    recode = derive_recode(value_of("recode"), rule),
    cases = derive_cases(rule, trial, table),
    from = derive_summary(rule, trial, table),
    size_of = derive_size(value_labels(value_of("size_of"))),
    change = calculate("-", value_of("change"), derive_baseline(rule, trial, table)),
    score = derive_score(rule, trial, table),
    stop("Unknown form of derivation: ", rule[["form"]])
  )
}

derive_cut <- function(x, rule) {
  op <- if (identical(rule[["closed"]], "right")) ">" else ">="
  passed <- lapply(rule[["at"]], function(at) compare_values(op, x, literal_values(at, length(x))))
  labels <- as_texts(rule[["labels"]])
  as_category(labels[Reduce(`+`, passed, 1L)], unique(labels), ordered = TRUE)
}

derive_recode <- function(x, rule) {
  texts <- vapply(rule[["to"]], or_else, "", default = NA_character_, USE.NAMES = FALSE)
  position <- match(value_labels(x), names(rule[["to"]]))
  result <- texts[position]
  unlisted <- is.na(position) & !is.na(x)
  if (any(unlisted)) {
    result[unlisted] <- or_else(rule[["otherwise"]], stop("A label to recode is not listed."))
  }
  result
}

derive_cases <- function(rule, trial, table) {
  labels <- names(rule[["cases"]])
  result <- rep(NA_character_, row_count(trial, table))
  undecided <- rep(TRUE, length(result))
  for (i in seq_along(labels)) {
    holds <- evaluate_condition(rule[["cases"]][[i]], trial, table)
    result[undecided & holds %in% TRUE] <- labels[[i]]
    undecided <- undecided & holds %in% FALSE
  }
  result[undecided] <- or_else(rule[["otherwise"]], NA_character_)
  as_category(result, unique(c(labels, rule[["otherwise"]])), ordered = TRUE)
}

derive_size <- function(labels) {
  group <- match(labels, unique(labels[!is.na(labels)]))
  as.double(tabulate(group)[group])
}

derive_baseline <- function(rule, trial, table) {
  baseline <- list(from = table, where = rule[["since"]], take = "value", of = rule[["change"]])
  derive_summary(c(baseline, skip_missing = TRUE), trial, table)
}

derive_score <- function(rule, trial, table) {
  switch(rule[["score"]],
    cci = derive_cci(rule, trial, table),
    standardised = derive_standardised(rule, trial, table),
    derive_questionnaire(rule, trial, table)
  )
}
