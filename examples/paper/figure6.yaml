description: Miyama and Kumano, Figure 6. F2 of calcium over that of deuterium, which is taken as the nucleon's
theory:
  order: NLO
  alpha_s: {lambda: 0.2}
  flavours: {fixed: 3}
  solution: expanded
input: {preset: sk-calcium}
nucleus:
  nucleon: {preset: sk-nucleon}
denominator:
  input: {preset: sk-nucleon}
output:
  Q2: {from: 0.8, to: 100, points: 40}
  x: [0.0085, 0.035, 0.125, 0.45]
  columns: [F2_ratio]
