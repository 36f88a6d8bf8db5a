# Whether a likelihood has a maximum is decided from the data, not from how a fit behaves.

# Is there a direction d in which no element of `rows %*% d` is negative and some are positive?
# By Stiemke's lemma there is none exactly if positive weights balance the rows. Non-negative least
# squares (Lawson and Hanson) seeks such weights; what it cannot balance is such a direction.
has_rising_direction <- function(rows) {
  sizes <- sqrt(rowSums(rows^2))
  rows <- rows[sizes > 0, , drop = FALSE] / sizes[sizes > 0]
  total <- colSums(rows)
  extra <- numeric(nrow(rows))
  for (iteration in seq_len(200L + 50L * ncol(rows))) {
    used <- extra > 0
    imbalance <- total + colSums(rows[used, , drop = FALSE] * extra[used])
    size <- sqrt(sum(imbalance^2))
    noise <- 1e-14 * (nrow(rows) + sum(extra))
    if (size <= 100 * noise) {
      return(FALSE)
    }
    slopes <- replace(drop(rows %*% imbalance), used, 0)
    if (min(slopes) >= -(1e-11 * size + noise)) {
      return(TRUE)
    }
    extra <- rebalance(rows, total, extra, c(which(used), which.min(slopes)))
  }
  not_estimable("no_convergence")
}

# The best non-negative extra weights on the `active` rows, starting from `extra`.
rebalance <- function(rows, total, extra, active) {
  while (length(active) > 0L) {
    best <- qr.coef(qr(t(rows[active, , drop = FALSE]), tol = 1e-13), -total)
    best[is.na(best)] <- 0
    if (all(best > 0)) {
      return(replace(extra, active, best))
    }
    current <- extra[active]
    room <- ifelse(best > 0, Inf, current / pmax(current - best, .Machine[["double.xmin"]]))
    extra[active] <- replace(pmax(current + min(room) * (best - current), 0), which.min(room), 0)
    active <- active[-which.min(room)]
  }
  extra
}

# With a log link: can the means of some zeros fall for ever while all others stay as they are?
zeros_separate <- function(x, y) {
  any(y == 0) && has_rising_direction(rbind(x[y > 0, , drop = FALSE], -x))
}

# With a link for risks: can some risks move for ever towards their outcomes while none moves away?
risks_separate <- function(x, y) {
  has_rising_direction(rbind(x[y > 0, , drop = FALSE], -x[y < 1, , drop = FALSE]))
}

# A maximum that is all but flat counts as none: rounding error hides where it lies. The
# `information` is in orthonormal columns.
check_curvature <- function(information) {
  least <- min(eigen(information, symmetric = TRUE, only.values = TRUE)[["values"]])
  if (least < 1e-8) not_estimable("separation")
}

# For the search of a concave likelihood with a maximum, which can fail only where that is flat.
unless_flat <- function(search) {
  tryCatch(search, not_estimable = function(condition) not_estimable("separation"))
}
