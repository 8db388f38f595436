// A first evolution.
#include <cmath>
#include <cstdio>
#include <partonflow/partonflow.hpp>

int main() {
  using namespace partonflow;
  const Theory theory{.order = Order::NNLO, .alpha_s = AlphaS{0.118, 91.1876}};
  const Input input(1.4, [](double x) {
    Partons xf;
    xf[Flavour::u] = 5.1072 * std::pow(x, 0.8) * std::pow(1 - x, 3);
    xf[Flavour::d] = 3.06432 * std::pow(x, 0.8) * std::pow(1 - x, 4);
    xf[Flavour::g] = 2.4 * std::pow(x, -0.1) * std::pow(1 - x, 5);
    return xf;
  });
  const Table table = evolve(theory, input);

  for (const std::string& warning : table.warnings()) std::printf("warning: %s\n", warning.c_str());
  std::printf("xg = %.6f +- %.0e\n", table.xf(Flavour::g, 0.01, 100), table.error(0.01, 100)[Flavour::g]);
  std::printf("F2 = %.6f\n", structure_function(table, {"F2", 0.01, 100}));
  std::printf("up quarks = %.4f\n", table.valence_number(Flavour::u, 100));
}
