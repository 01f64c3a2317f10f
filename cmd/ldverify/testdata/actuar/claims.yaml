# R's actuar against workload.tail. Each entry says how the adapter calls ruin().
version: 1
claims:
  - id: poisson-claims
    quantity: workload.tail
    where: [arrivals.kind=compound, arrivals.size.kind=phasetype, service.kind=constant]
    command: [Rscript, ruin.R, poisson]

  # ruin() starts at a claim, and workload.tail at a random time.
  - id: renewal-unconverted
    quantity: workload.tail
    where: &renewal [arrivals.kind=renewal, arrivals.gap.kind=phasetype, arrivals.size.kind=phasetype, service.kind=constant]
    command: [Rscript, ruin.R, unconverted]
    rtol: 1e-6

  # Time is rescaled so that the premium is 1.
  - id: renewal-unit-premium
    quantity: workload.tail
    where: *renewal
    command: [Rscript, ruin.R, unit]
    rtol: 1e-6

  - id: renewal-any-premium
    quantity: workload.tail
    where: *renewal
    command: [Rscript, ruin.R, any]
    rtol: 1e-6
