% Answers for Octave's queueing package. A quantity is named after the function and the output that it asks for.
1;
pkg load queueing

function value = answer(quantity, p)
  switch quantity
    case "erlangb.B"
      value = erlangb(p.a, p.m);
    case "erlangc.C"
      value = erlangc(p.a, p.m);
    case {"engset.B", "engset.help"}
      value = engset(p.a, p.m, p.n);
    case "qsmm1.R"
      [~, value] = qsmm1(p.lambda, p.mu);
    case "qsmmm.Q"
      [~, ~, value] = qsmmm(p.lambda, p.mu, p.m);
    case "qsmmm.pk"
      value = qsmmm(p.lambda, p.mu, p.m, p.k);
    case "qsmminf.pk"
      value = qsmminf(p.lambda, p.mu, p.k);
    case "qsmm1k.pK"
      [~, ~, ~, ~, ~, value] = qsmm1k(p.lambda, p.mu, p.K);
    case "qsmm1k.Q"
      [~, ~, value] = qsmm1k(p.lambda, p.mu, p.K);
    case "qsmm1k.pn"
      value = qsmm1k(p.lambda, p.mu, p.K, p.n);
    case "qsmmmk.pK"
      [~, ~, ~, ~, ~, value] = qsmmmk(p.lambda, p.mu, p.m, p.K);
    case "qsmg1.Q"
      [~, ~, value] = qsmg1(p.lambda, p.xavg, p.x2nd);
    case "qsmh1.Q"
      [~, ~, value] = qsmh1(p.lambda, p.mu', p.alpha');
    case "qsammm.U"
      value = qsammm(p.lambda, p.mu');
    case "dtmc.p"
      value = dtmc(p.P)(1);
    case "ctmc.p"
      value = ctmc([-p.up, p.up; p.down, -p.down], p.t, [1, 0])(2);
    case "ctmcbd.Q"
      value = ctmcbd(p.b', p.d')(2, 2);
    case "qncsmva.X"
      [~, ~, ~, X] = qncsmva(p.N, p.S', [1, p.v]);
      value = X(1);
  end
end

% fgetl would wait for the start of the next line, which comes only after this answer.
function line = read_line()
  line = fscanf(stdin, "%[^\n]", "C");
  fread(stdin, 1);
end

while ! isempty(line = read_line())
  request = jsondecode(line);
  try
    value = answer(request.quantity, request.params);
    printf('{"id": %d, "value": "%.17g"}\n', request.id, value);
  catch fault
    disp(jsonencode(struct("id", request.id, "error", "failed", "message", fault.message)));
  end
  fflush(stdout);
end
