# Power and sample size. `n` holds the sizes of the arm and the control.

round_up <- function(x) {
  ceiling(x - 1e-9)
}

# The least size from 2 that `suffices`.
least_size <- function(suffices) {
  low <- 1
  high <- 2
  while (!suffices(high)) {
    if (high > 1e12) stop("No sample size reaches this power.")
    low <- high
    high <- 2 * high
  }
  while (high - low > 1) {
    middle <- (low + high) %/% 2
    if (suffices(middle)) high <- middle else low <- middle
  }
  high
}

# `shift` is the difference in standard deviations. The non-central pt() loses digits at large df,
# so the normal power at a known SD is averaged over the chi-squared variance instead.
t_test_power <- function(n, shift, alpha, sides) {
  df <- sum(n) - 2
  centre <- shift / sqrt(sum(1 / n))
  critical <- stats::qt(alpha / sides, df, lower.tail = FALSE)
  rejecting <- function(sd) {
    far_tail <- if (sides == 2) stats::pnorm(-centre - critical * sd) else 0
    (stats::pnorm(centre - critical * sd) + far_tail) * stats::dchisq(df * sd^2, df) * 2 * df * sd
  }
  squares <- c(stats::qchisq(1e-20, df), stats::qchisq(1e-20, df, lower.tail = FALSE))
  # Beyond this SD nothing is rejected; with few df it lies far inside the range.
  ends <- pmin(sqrt(squares / df), if (critical > 0) (centre + 12) / critical else Inf)
  min(1, stats::integrate(rejecting, ends[[1]], ends[[2]], rel.tol = 1e-12, abs.tol = 0)[["value"]])
}

# Higher `risks` are better.
non_inferiority_power <- function(n, risks, margin, alpha, variance) {
  std_error <- function(risks) sqrt(sum(risks * (1 - risks) / n))
  null_risks <- switch(variance,
    farrington_manning = risks_on_margin(n, risks, margin),
    wald = risks,
    stop("Unknown variance: ", variance)
  )
  reach <- stats::qnorm(alpha, lower.tail = FALSE) * std_error(null_risks)
  stats::pnorm((risks[[1]] - risks[[2]] + margin - reach) / std_error(risks))
}

# The most likely risks with the arm's `margin` below the control's. The score falls as they rise.
risks_on_margin <- function(n, risks, margin) {
  score <- function(own) {
    null_risks <- own + c(0, margin)
    sum(n * (risks - null_risks) / pmax(null_risks * (1 - null_risks), 1e-200))
  }
  find_root(function(own) atan(score(own)), 0, 1 - margin, f.lower = 1, f.upper = -1) + c(0, margin)
}

# Not yet rounded.
precision_size <- function(proportion, half_width, confidence) {
  z <- stats::qnorm((1 - confidence) / 2, lower.tail = FALSE)
  z^2 * proportion * (1 - proportion) / half_width^2
}

# For each shift, how many simulated trials reject. `outcome_at(u)` is the quantile function.
rank_sum_rejections <- function(n, shifts, outcome_at, alpha, simulations, seed) {
  start_stream(seed)
  counts <- numeric(length(shifts))
  for (trial in seq_len(simulations)) {
    own <- sort(outcome_at(stats::runif(n[[1]])))
    control <- sort(outcome_at(stats::runif(n[[2]])))
    counts <- counts + (rank_sum_p_values(own, control, shifts) < alpha)
  }
  counts
}

# Two-sided normal p-values for all shifts at once, by counting pairs. Both arms are sorted.
rank_sum_p_values <- function(own, control, shifts) {
  pairs <- as.double(length(own)) * length(control)
  total <- length(own) + length(control)
  # Each distinct value is shifted once, and counted as `often` as it occurs.
  is_new <- !duplicated(own)
  often <- tabulate(cumsum(is_new))
  shifted <- outer(own[is_new], shifts, "+")
  largest <- pmax(abs(min(own) + shifts), abs(max(own) + shifts), max(abs(control)))
  reach <- rep(tie_distance(1) * largest, each = length(often))
  below <- findInterval(shifted - reach, control, left.open = TRUE)
  equal <- matrix(as.double(findInterval(shifted + reach, control) - below), length(often))
  excess <- colSums(often * (below + equal / 2)) - pairs / 2
  # A run of a tied values in one arm that meets b in the other adds 3 a b (a + b) to the cubes.
  runs <- lapply(list(own, control), function(x) {
    tabulate(cumsum(c(TRUE, diff(x) > tie_distance(x))))
  })
  own_run <- rep(runs[[1]], runs[[1]])[is_new]
  cubes <- sum(unlist(runs)^3) + 3 * colSums(often * equal * (equal + own_run))
  variance <- pairs * (total^3 - cubes) / (12 * total * (total - 1))
  2 * stats::pnorm((0.5 - abs(excess)) / sqrt(pmax(variance, 0)))
}
