# Octave's queueing package against the textbook definitions. Each domain lies within what the function's help allows.
version: 1
quantities:
  - name: erlangb.B
    meaning: the chance that all m servers of a loss system are busy
    params: [m in 1..200, "a in [0.1, 150]"]
    formula: a^m/factorial(m)/sum(k, 0, m, a^k/factorial(k))
  - name: erlangc.C
    meaning: the chance of waiting in the M/M/m queue
    params: [m in 1..200, "a in [0.1, 150]"]
    where: [a < m]
    formula: busy = a^m/factorial(m)/(1 - a/m); busy/(sum(k, 0, m - 1, a^k/factorial(k)) + busy)
  - name: engset.B
    meaning: the chance that a call of one of n users finds all m servers taken by the others
    params: [m in 1..30, n in 1..60, "a in [0.01, 10]"]
    formula: if(n <= m, 0, a^m*binomial(n - 1, m)/sum(k, 0, m, a^k*binomial(n - 1, k)))
  - name: engset.help
    meaning: the share of time in which all m servers are busy, which is the formula in the help of engset
    params: [m in 1..30, n in 1..60, "a in [0.01, 10]"]
    formula: if(n <= m, 0, a^m*binomial(n, m)/sum(k, 0, m, a^k*binomial(n, k)))
  - name: qsmm1.R
    meaning: the mean response time of the M/M/1 queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]"]
    where: [lambda < mu]
    formula: 1/(mu - lambda)
  - name: qsmmm.pk
    meaning: the chance of k jobs in the M/M/m queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", m in 1..20, k in 0..40]
    where: [lambda < m*mu]
    formula: >
      a = lambda/mu; total = sum(j, 0, m - 1, a^j/factorial(j)) + a^m/factorial(m)/(1 - a/m);
      if(k <= m, a^k/factorial(k), a^k/factorial(m)/m^(k - m))/total
  - name: qsmmm.Q
    meaning: the mean number of jobs in the M/M/m queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", m in 1..20]
    where: [lambda < m*mu]
    formula: >
      a = lambda/mu; busy = a^m/factorial(m)/(1 - a/m);
      a + a/(m - a)*busy/(sum(j, 0, m - 1, a^j/factorial(j)) + busy)
  - name: qsmminf.pk
    meaning: the chance of k jobs in the M/M/∞ queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", k in 0..100]
    formula: (lambda/mu)^k*exp(-lambda/mu)/factorial(k)
  - name: qsmm1k.pn
    meaning: the chance of n jobs in the M/M/1/K queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", K in 1..30, n in 0..30]
    where: [n <= K]
    formula: (lambda/mu)^n/sum(j, 0, K, (lambda/mu)^j)
  - name: qsmm1k.pK
    meaning: the chance that the M/M/1/K queue is full
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", K in 1..30]
    formula: (lambda/mu)^K/sum(j, 0, K, (lambda/mu)^j)
  - name: qsmm1k.Q
    meaning: the mean number of jobs in the M/M/1/K queue
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", K in 1..30]
    formula: sum(j, 0, K, j*(lambda/mu)^j)/sum(j, 0, K, (lambda/mu)^j)
  - name: qsmmmk.pK
    meaning: the chance that the M/M/m/K queue is full
    params: ["lambda in [0.1, 10]", "mu in [0.1, 10]", m in 1..10, K in 1..30]
    where: [m <= K]
    formula: >
      a = lambda/mu; busy = a^m/factorial(m);
      busy*(a/m)^(K - m)/(sum(j, 0, m - 1, a^j/factorial(j)) + busy*sum(j, 0, K - m, (a/m)^j))
  - name: qsmg1.Q
    meaning: the mean number of jobs in the M/G/1 queue, by Pollaczek and Khinchine
    params: ["lambda in [0.1, 10]", "xavg in [0.01, 5]", "x2nd in [0.001, 50]"]
    where: [lambda*xavg < 1, x2nd >= xavg^2]
    formula: lambda*xavg + lambda^2*x2nd/(2*(1 - lambda*xavg))
  - name: qsmh1.Q
    meaning: the mean number of jobs in the M/H/1 queue with three phases
    params: ["lambda in [0.1, 10]", "mu is list(3) in [0.1, 10]", alpha is probabilities(3)]
    where: ["lambda*(alpha[0]/mu[0] + alpha[1]/mu[1] + alpha[2]/mu[2]) < 1"]
    formula: >
      rho = lambda*sum(j, 0, 2, alpha[j]/mu[j]);
      rho + lambda^2*sum(j, 0, 2, alpha[j]/mu[j]^2)/(1 - rho)
  - name: qsammm.U
    meaning: the utilisation of three unequal servers
    params: ["lambda in [0.1, 10]", "mu is list(3) in [0.1, 10]"]
    where: ["lambda < mu[0] + mu[1] + mu[2]"]
    formula: lambda/sum(j, 0, 2, mu[j])
  - name: dtmc.p
    meaning: the stationary chance of the first of three states, by the Markov chain tree theorem
    params: [P is transitions(3)]
    formula: >
      first = P[1][0]*P[2][0] + P[1][2]*P[2][0] + P[2][1]*P[1][0];
      second = P[0][1]*P[2][1] + P[0][2]*P[2][1] + P[2][0]*P[0][1];
      third = P[0][2]*P[1][2] + P[0][1]*P[1][2] + P[1][0]*P[0][2];
      first/(first + second + third)
  - name: ctmc.p
    meaning: the chance that a chain of two states has left the first at time t
    params: ["up in [0.1, 10]", "down in [0.1, 10]", "t in [0, 10]"]
    formula: up/(up + down)*(1 - exp(-(up + down)*t))
  - name: ctmcbd.Q
    meaning: the diagonal entry for the second state of a birth-death generator
    params: ["b is list(3) in [0.1, 10]", "d is list(3) in [0.1, 10]"]
    formula: -(d[0] + b[1])
  - name: qncsmva.X
    meaning: the throughput of a closed network of two queues, as a ratio of normalising constants
    params: [N in 1..40, "S is list(2) in [0.1, 10]", "v in [0.1, 10]"]
    formula: sum(k, 0, N - 1, S[0]^k*(v*S[1])^(N - 1 - k))/sum(k, 0, N, S[0]^k*(v*S[1])^(N - k))
claims:
  - {id: erlangb.B, quantity: erlangb.B, command: &octave [octave-cli, adapter.m]}
  - {id: erlangc.C, quantity: erlangc.C, command: *octave}
  - {id: engset.B, quantity: engset.B, command: *octave}
  - {id: engset.help, quantity: engset.help, command: *octave}
  - {id: qsmm1.R, quantity: qsmm1.R, command: *octave}
  - {id: qsmmm.pk, quantity: qsmmm.pk, command: *octave}
  - {id: qsmmm.Q, quantity: qsmmm.Q, command: *octave}
  - {id: qsmminf.pk, quantity: qsmminf.pk, command: *octave}
  - {id: qsmm1k.pn, quantity: qsmm1k.pn, command: *octave}
  - {id: qsmm1k.pK, quantity: qsmm1k.pK, command: *octave}
  - {id: qsmm1k.Q, quantity: qsmm1k.Q, command: *octave}
  - {id: qsmmmk.pK, quantity: qsmmmk.pK, command: *octave}
  - {id: qsmg1.Q, quantity: qsmg1.Q, command: *octave}
  - {id: qsmh1.Q, quantity: qsmh1.Q, command: *octave}
  - {id: qsammm.U, quantity: qsammm.U, command: *octave}
  - {id: dtmc.p, quantity: dtmc.p, command: *octave}
  - {id: ctmc.p, quantity: ctmc.p, command: *octave}
  - {id: ctmcbd.Q, quantity: ctmcbd.Q, command: *octave}
  - {id: qncsmva.X, quantity: qncsmva.X, command: *octave}
