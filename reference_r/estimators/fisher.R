# Fisher's exact test of a table of counts with no empty row or column.

fisher_test <- function(counts) {
  if (nrow(counts) > ncol(counts)) counts <- t(counts)
  rows <- unname(rowSums(counts))
  columns <- sort(unname(colSums(counts)))
  n_tables <- prod(choose(utils::head(columns, -1L) + length(rows) - 1, length(rows) - 1))
  if (n_tables > 1e12) not_estimable("too_many")
  if (ncol(counts) == 2L) {
    return(c(p_value = min(1, stats::fisher.test(counts, conf.int = FALSE)[["p.value"]])))
  }
  # Beyond 2 x 2, fisher.test() merges probabilities within 3e-7 and can run out of workspace.
  observed <- sum(lfactorial(c(rows, columns))) - sum(lfactorial(counts)) - lfactorial(sum(rows))
  cells <- free_cells(length(rows), columns)
  c(p_value = min(1, unlikely_tables(t(rows), 0, cells, observed + 1e-7)))
}

# The cells that fix a table, column by column: each one's `row`, and the total of `later` columns.
free_cells <- function(n_rows, columns) {
  later <- utils::head(sum(columns) - cumsum(columns), -1L)
  flat_map(later, function(total) {
    lapply(seq_len(n_rows - 1L), function(row) list(row = row, later = total))
  })
}

# Partial tables have the log probabilities `log_p`, and row totals `left` for the `cells` to fill.
# For each of `limits`, the probability of their completions whose log probability is at most that.
# A table that is unlikely enough already is settled at once: each further cell makes it less so.
unlikely_tables <- function(left, log_p, cells, limits) {
  settled <- 0
  for (step in seq_along(cells)) {
    choices <- cell_choices(left, cells[[step]], log_p - min(limits))
    if (nrow(left) > 1L && sum(choices[["n"]]) > 1e6) {
      return(settled + finish_in_parts(left, log_p, cells[step:length(cells)], limits))
    }
    settled <- settled + sum(exp(log_p) * chance_of_other_values(choices))
    from <- rep(seq_along(log_p), choices[["n"]])
    count <- sequence(choices[["n"]], choices[["least"]])
    log_p <- log_p[from] + stats::dhyper(
      count, choices[["own"]][from], choices[["below"]][from], choices[["draws"]][from],
      log = TRUE
    )
    open <- log_p > min(limits)
    settled <- settled + sum(exp(log_p[!open]))
    log_p <- log_p[open]
    left <- fill_cell(left[from[open], , drop = FALSE], cells[[step]], count[open])
  }
  log_p <- sort(log_p)
  settled + c(0, cumsum(exp(log_p)))[findInterval(limits, log_p) + 1L]
}

# Given the cells before it, a cell is hypergeometric, and takes `n` values from the `least`.
# By Hoeffding's inequality, any other value has a log probability below -`depth`.
cell_choices <- function(left, cell, depth) {
  own <- left[, cell[["row"]]]
  below <- rowSums(left[, -seq_len(cell[["row"]]), drop = FALSE])
  draws <- rowSums(left) - cell[["later"]]
  expected <- draws * own / pmax(own + below, 1)
  reach <- sqrt(pmin(own, below, draws, own + below - draws) * pmax(depth, 0) / 2)
  least <- pmax(0, draws - below, floor(expected - reach))
  most <- pmin(own, draws, ceiling(expected + reach))
  list(own = own, below = below, draws = draws, least = least, n = most - least + 1)
}

chance_of_other_values <- function(choices) {
  tail <- function(value, lower) {
    stats::phyper(value, choices[["own"]], choices[["below"]], choices[["draws"]], lower)
  }
  tail(choices[["least"]] - 1, TRUE) + tail(choices[["least"]] + choices[["n"]] - 1, FALSE)
}

fill_cell <- function(left, cell, count) {
  last <- ncol(left)
  left[, cell[["row"]]] <- left[, cell[["row"]]] - count
  if (cell[["row"]] == last - 1L) left[, last] <- left[, last] - (rowSums(left) - cell[["later"]])
  left
}

# Partial tables with the same totals left have the same completions. Where many are alike, these
# are listed once; otherwise the tables are halved, to bound the memory used.
finish_in_parts <- function(left, log_p, cells, limits) {
  join <- function(key, totals) {
    pairs <- key * (max(totals) + 1) + totals
    match(pairs, pairs)
  }
  alike <- split(seq_along(log_p), Reduce(join, asplit(left, 2L), 0))
  together <- function(tables) {
    rest <- outer(limits, log_p[tables], "-")
    chances <- unlikely_tables(left[tables[[1]], , drop = FALSE], 0, cells, rest)
    drop(matrix(chances, length(limits)) %*% exp(log_p[tables]))
  }
  apart <- function(tables) {
    unlikely_tables(left[tables, , drop = FALSE], log_p[tables], cells, limits)
  }
  halves <- split(unlist(alike, use.names = FALSE), seq_along(log_p) > length(log_p) / 2)
  is_shared <- length(log_p) >= 10 * length(alike)
  Reduce(`+`, if (is_shared) lapply(alike, together) else lapply(halves, apart))
}

# The conditional odds ratio of a 2 x 2 table. fisher.test() finds these roots only to 1e-4.
conditional_odds_ratio <- function(counts) {
  observed <- counts[[1, 1]]
  rows <- rowSums(counts)
  draws <- sum(counts[, 1])
  excess <- seq(max(0, draws - rows[[2]]), min(draws, rows[[1]])) - observed
  central <- stats::dhyper(observed + excess, rows[[1]], rows[[2]], draws, log = TRUE)
  # The ratio at which the mean of `values` over the possible tables is `target`.
  ratio_at <- function(values, target) {
    exp(find_root(function(log_ratio) {
      weights <- central + log_ratio * excess
      stats::weighted.mean(values, exp(weights - max(weights))) - target
    }, -60, 60))
  }
  is_least <- min(excess) == 0
  is_most <- max(excess) == 0
  c(
    estimate = if (is_least) 0 else if (is_most) Inf else ratio_at(excess, 0),
    conf_low = if (is_least) 0 else ratio_at(excess >= 0, 0.025),
    conf_high = if (is_most) Inf else ratio_at(excess <= 0, 0.025)
  )
}
