description: A model of the fragmentation into positive pions, and their spectrum in e+e- annihilation
theory: {kind: fragmentation, order: NLO}
input:
  Q: 1.4
  define: {favoured: 0.4 * x^-0.3 * (1-x)^1.3, other: 0.25 * x^-0.2 * (1-x)^3.5}
  formula: {u: favoured, dbar: favoured, d: other, ubar: other, s: other, sbar: other, g: 5 * x^1.4 * (1-x)^3}
output:
  Q: [10.52, 91.2]
  x: [0.05, 0.1, 0.3, 0.5, 0.7]
  columns: [u, g, xF_ee, xFL_ee, xF_ee_charm]
