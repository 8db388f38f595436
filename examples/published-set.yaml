# First run: partonflow get CT18NNLO. For lead: --set input.lhapdf=EPPS21nlo_CT18Anlo_Pb208
input:
  lhapdf: CT18NNLO
output:
  Q: [10, 100]
  x: {from: 1e-5, to: 0.8, points: 50}
  columns: [g, u, d, ubar, dbar, s, c, b]
