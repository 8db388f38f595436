description: Miyama and Kumano, Figure 4. xF3 from MRS(G), for neutrinos and antineutrinos on an isoscalar target
theory:
  order: NLO
  alpha_s: {lambda: 0.255}
  flavours: {fixed: 4}
  solution: expanded
input: {preset: mrs-g}
output:
  Q2: {from: 1, to: 400, points: 40}
  x: [0.045, 0.225, 0.55]
  columns: [xF3_nuavg]
