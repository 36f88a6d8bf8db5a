# The second check of an imputation: each effect again, from sets that mice imputes.

# `analyse_own(n)` gives the findings of n such sets. The `effects` are estimable in every set
# handed over, so they are held against those own sets in which they are estimable too.
imputation_checks <- function(effects, n_sets, analyse_own) {
  if (length(effects) == 0L) {
    return(list())
  }
  estimates_in <- function(sets) {
    matches <- lapply(sets, matching_findings, wanted = effects)
    lapply(seq_along(effects), function(i) {
      unlist(lapply(matches, function(set) set[[i]][["estimate"]][["estimate"]]))
    })
  }
  estimates <- estimates_in(analyse_own(n_sets))
  if (any(lengths(estimates) < n_sets)) estimates <- estimates_in(analyse_own(5L * n_sets))
  unname(Map(imputation_check, effects, estimates))
}

imputation_check <- function(effect, estimates) {
  found <- attempt_finding("imputation_check", empty = "estimate", stats = {
    if (length(estimates) < 2L) not_estimable("too_few")
    c(estimate = mean(estimates))
  }, effect[["group"]], effect[["level"]])
  replace(found, "own_error", stats::sd(as.double(estimates)) / sqrt(length(estimates)))
}
