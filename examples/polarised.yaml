description: g1 of the proton at NNLO, with the Bjorken sum
theory:
  kind: polarised
  alpha_s: {value: 0.35, Q2: 2}
  flavours: {charm: 1.5, bottom: 4.5, top: 175}
input: {preset: les-houches-polarised}
accuracy: 1e-4
output:
  Q: [3, 10]
  x: [0.001, 0.01, 0.1, 0.3, 0.5]
  columns: [u, d, g, xg1, bjorken_sum]
