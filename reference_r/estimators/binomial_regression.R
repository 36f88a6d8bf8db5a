# Binomial regression. The first column of `x` is the intercept.

# The identity and log links, which can leave 0 to 1.
fit_binomial <- function(x, y, link = "identity") {
  family <- stats::binomial(link = stats::make.link(link))
  likelihood <- switch(link,
    identity = identity_likelihood(y),
    log = log_link_likelihood(y),
    stop("Unknown link: ", link)
  )
  # An event's term is linear, so what the other rows leave free runs on until a risk is 1.
  if (link == "log" && (zeros_separate(x, y) || !has_full_rank(x[y < 1, , drop = FALSE]))) {
    not_estimable("boundary")
  }
  start <- c(family[["linkfun"]](mean(y)), numeric(ncol(x) - 1L))
  maximum <- maximise_concave(x, start, likelihood)
  risks <- family[["linkinv"]](drop(x %*% maximum))
  # A log link never reaches 0, so a small risk is no boundary there.
  if (any(risks >= 1 - 1e-6) || (link == "identity" && any(risks <= 1e-6))) {
    not_estimable("boundary")
  }
  with_row_curvature(fit_glm(x, y, family, maximum), x, likelihood)
}

# Both likelihoods go on past risks of 0 and 1 wherever they are defined, so no wall stops the
# search. A penalty out there makes sure of a maximum. As they stay concave, that maximum is inside
# exactly if the true likelihood has one inside, and is then the same.

identity_likelihood <- function(y) {
  function(eta) {
    chance <- y * eta + (1 - y) * (1 - eta)
    excess <- eta - pmin(pmax(eta, 0), 1)
    list(
      value = sum(log(pmax(chance, 0)) - excess^2 / 2),
      slope = (2 * y - 1) / chance - excess,
      curvature = 1 / chance^2 + (excess != 0)
    )
  }
}

log_link_likelihood <- function(y) {
  function(eta) {
    complement <- ifelse(y == 1, 1, -expm1(eta))
    odds <- (1 - y) * exp(pmin(eta, 0)) / complement
    excess <- pmax(eta, 0)
    list(
      value = sum(y * eta + log(pmax(complement, 0)) - excess^2 / 2),
      slope = y - odds - excess,
      # An event's term is linear. The floor keeps the step finite and does not move the maximum.
      curvature = pmax(odds / complement + (excess > 0), 1e-10)
    )
  }
}

# The logit, probit or cloglog of an outcome from 0 to 1.
fit_proportions <- function(x, y, link = "logit") {
  if (any(y < 0 | y > 1)) stop("A proportion must be from 0 to 1.")
  if (risks_separate(x, y)) not_estimable("separation")
  likelihood <- function(eta) {
    terms <- y * log_risk_terms(eta, link) + (1 - y) * log_complement_terms(eta, link)
    list(value = sum(terms[, 1L]), slope = terms[, 2L], curvature = pmax(terms[, 3L], 0))
  }
  # The quasi family has the same fit, and takes outcomes between 0 and 1.
  family <- stats::quasibinomial(stats::make.link(link))
  start <- c(family[["linkfun"]](mean(y)), numeric(ncol(x) - 1L))
  maximum <- unless_flat(maximise_concave(x, start, likelihood))
  eta <- drop(x %*% maximum)
  weights <- family[["mu.eta"]](eta)^2 / family[["variance"]](family[["linkinv"]](eta))
  check_curvature(crossprod(sqrt(weights) * qr.Q(qr(x, tol = 0))))
  with_row_curvature(fit_glm(x, y, family, maximum), x, likelihood)
}

# The log of the risk, its slope and its curvature, as columns. They hold far into the tails, where
# R's inverse links level off.
log_risk_terms <- function(eta, link) {
  switch(link,
    logit = cbind(stats::plogis(eta, log.p = TRUE), stats::plogis(-eta), stats::dlogis(eta)),
    probit = {
      value <- stats::pnorm(eta, log.p = TRUE)
      slope <- exp(stats::dnorm(eta, log = TRUE) - value)
      cbind(value, slope, slope * (slope + eta))
    },
    cloglog = {
      hazard <- exp(pmin(pmax(eta, -600), 600))
      slope <- hazard / expm1(hazard)
      cbind(log(-expm1(-hazard)), slope, slope * (slope + hazard - 1))
    },
    stop("Unknown link: ", link)
  )
}

log_complement_terms <- function(eta, link) {
  if (link == "cloglog") {
    return(outer(exp(pmin(eta, 600)), c(-1, -1, 1)))
  }
  log_risk_terms(-eta, link) * rep(c(1, -1, 1), each = length(eta))
}
