description: The benchmark of nonlinear evolution
theory:
  order: NLO
  alpha_s: {value: 0.35, Q2: 2}
  flavours: {fixed: 4}
  recombination: {radius_fm: 0.5, k_ht: 1}
input: {preset: les-houches}
accuracy: 1e-8
output:
  Q2: [10, 1e4]
  x: [1e-5, 1e-3, 0.1, 0.5]
  columns: [g, singlet]
  define: {singlet: u + ubar + d + dbar + s + sbar + c + cbar}
