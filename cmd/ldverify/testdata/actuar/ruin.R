# Answers workload.tail with actuar's ruin(). The argument says how it is called.
suppressMessages(library(actuar))
mode <- commandArgs(trailingOnly = TRUE)[1]

phases <- function(p, speed = 1) list(prob = p$start, rates = matrix(p$subgenerator, length(p$start)) * speed)
mean_of <- function(law) sum(law$prob %*% solve(-law$rates))

poisson_ruin <- function(p) {
  psi <- ruin("phase-type", phases(p$arrivals$size), "exponential", list(rate = p$arrivals$rate), p$service$rate)
  psi(p$buffer)
}

# The fixed point is iterated to full accuracy, which the defaults of ruin() do not reach.
ruin_from_a_claim <- function(claims, waits, premium) {
  ruin("phase-type", claims, "phase-type", waits, premium, tol = 1e-13 * max(abs(claims$rates)), maxit = 1e5)
}

# Takács: at a random time there is work with the chance `load`, and it is then the wait of a claim plus
# the rest of one that is under way.
ruin_from_a_random_time <- function(psi, claims, load, u) {
  rest <- drop(claims$prob %*% solve(-claims$rates)) / mean_of(claims) * (1 - 1e-15)
  if (u == 0) return(load)
  density <- function(x) psi(u - x) * dphtype(x, rest, claims$rates)
  cuts <- u * c(0, 1e-3, 1e-2, 0.1, 0.5, 0.9, 0.99, 1)
  part <- function(a, b) integrate(density, a, b, rel.tol = 1e-8, abs.tol = 0, stop.on.error = FALSE)$value
  load * (pphtype(u, rest, claims$rates, lower.tail = FALSE) + sum(mapply(part, head(cuts, -1), cuts[-1])))
}

renewal_ruin <- function(p) {
  claims <- phases(p$arrivals$size)
  waits <- phases(p$arrivals$gap)
  load <- mean_of(claims) / mean_of(waits) / p$service$rate
  psi <- if (mode == "any") {
    ruin_from_a_claim(claims, waits, p$service$rate)
  } else {
    ruin_from_a_claim(claims, phases(p$arrivals$gap, 1 / p$service$rate), 1)
  }
  if (mode == "unconverted") psi(p$buffer) else ruin_from_a_random_time(psi, claims, load, p$buffer)
}

input <- file("stdin", open = "r")
while (length(line <- readLines(input, n = 1)) > 0) {
  request <- jsonlite::fromJSON(line)
  value <- tryCatch(if (mode == "poisson") poisson_ruin(request$params) else renewal_ruin(request$params),
                    error = function(e) NaN)
  cat(sprintf('{"id": %.0f, "value": "%.17g"}\n', request$id, value))
  flush(stdout())
}
