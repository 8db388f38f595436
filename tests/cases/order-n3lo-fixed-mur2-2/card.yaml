theory:
  order: N3LO
  alpha_s: {value: 0.35, Q: 1.4142135623730951}
  flavours: {fixed: 4}
  mu_r2_over_mu_f2: 2
input:
  Q: 1.4142135623730951
  define:
    uv: 5.1072 * x^0.8 * (1-x)^3
    dv: 3.06432 * x^0.8 * (1-x)^4
    sea: 0.1939875 * x^(-0.1) * (1-x)^6
  formula:
    g: 1.7 * x^(-0.1) * (1-x)^5
    u: uv + sea * (1-x)
    ubar: sea * (1-x)
    d: dv + sea
    dbar: sea
    s: 0.2 * sea * (2-x)
    sbar: 0.2 * sea * (2-x)
accuracy: 1e-6
output:
  Q: [3, 10, 100, 1000]
  x: [1e-05, 0.0001, 0.001, 0.01, 0.1, 0.3, 0.5, 0.7]
  columns: [ubar, dbar, sbar, g, d, u, s, c, b]
