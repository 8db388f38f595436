description: The Les Houches benchmark input at NNLO
theory:
  order: NNLO
  alpha_s: {value: 0.35, Q2: 2, nf: 3}
  flavours: {charm: 1.414213563, bottom: 4.5, top: 175}
input:
  Q2: 2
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
    sbar: s
output:
  Q: [100]
  x: [1e-7, 1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9]
  columns: [g, u_v, d_v, c_p, F2]
  define: {c_p: c + cbar}
