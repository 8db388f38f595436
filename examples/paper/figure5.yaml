description: Miyama and Kumano, Figure 5. The proton's F2 from MRS(G)
theory:
  order: NLO
  alpha_s: {lambda: 0.255}
  flavours: {fixed: 4}
  solution: expanded
input: {preset: mrs-g}
output:
  Q2: {from: 1, to: 8000, points: 70}
  x: [0.0013, 0.013, 0.13, 0.45]
  columns: [F2]
