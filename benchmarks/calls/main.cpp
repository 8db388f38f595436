// What a call through C or Fortran adds to one in C++. All three go into the shared library.
#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <functional>
#include <vector>

#include "partonflow/partonflow.h"
#include "partonflow/partonflow.hpp"

extern "C" void fortran_prepare();
extern "C" double fortran_loop(int what, int count, const double* x, const double* q);

namespace {

constexpr int kPoints = 200;
constexpr int kRounds = 3000;
enum Call { one_flavour, all_flavours, coupling };

double cpp_loop(const partonflow::Table& table, int what, const double* x, const double* q) {
  double sum = 0;
  for (int i = 0; i < kPoints; ++i) {
    sum += what == one_flavour    ? table.xf(partonflow::Flavour::g, x[i], q[i])
           : what == all_flavours ? table.xf(x[i], q[i]).values[6]
                                  : table.alpha_s(q[i]);
  }
  return sum;
}

double c_loop(const partonflow_table* table, int what, const double* x, const double* q) {
  double sum = 0;
  std::array<double, PARTONFLOW_FLAVOURS> xf{};
  for (int i = 0; i < kPoints; ++i) {
    const partonflow_status status = what == one_flavour ? partonflow_table_xf(table, 0, x[i], q[i], &xf[6])
                                     : what == all_flavours
                                         ? partonflow_table_xf_all(table, x[i], q[i], xf.data())
                                         : partonflow_table_alpha_s(table, q[i], &xf[6]);
    if (status == PARTONFLOW_OK) sum += xf[6];
  }
  return sum;
}

}  // namespace

int main() {
  const char* text = "input: {preset: les-houches}";
  const partonflow::Table table = partonflow::Card::parse(text).table();
  partonflow_card* card = nullptr;
  partonflow_table* handle = nullptr;
  partonflow_card_parse(text, 0, nullptr, &card);
  if (partonflow_card_evolve(card, nullptr, &handle) != PARTONFLOW_OK) return 1;
  fortran_prepare();
  std::vector<double> x;
  std::vector<double> q;
  for (int i = 0; i < kPoints; ++i) {
    x.push_back(0.01 + 1e-4 * i);
    q.push_back(50 + 0.1 * i);
  }
  std::printf("%-14s %8s %8s %12s   (ns, the median of %d rounds)\n", "", "C++", "C adds", "Fortran adds",
              kRounds);
  for (const Call what : {one_flavour, all_flavours, coupling}) {
    const std::array<std::function<double()>, 3> loops = {
        [&] { return cpp_loop(table, what, x.data(), q.data()); },
        [&] { return c_loop(handle, what, x.data(), q.data()); },
        [&] { return fortran_loop(what, kPoints, x.data(), q.data()); }};
    std::array<std::vector<double>, 3> times;
    std::array<double, 3> sums{};
    for (std::size_t turn = 0; turn < kRounds * loops.size(); ++turn) {
      const std::size_t language = turn % loops.size();
      const auto start = std::chrono::steady_clock::now();
      sums[language] = loops[language]();
      const std::chrono::duration<double, std::nano> taken = std::chrono::steady_clock::now() - start;
      // Against C++ in the same round, as the machine's speed drifts by more than the difference.
      times[language].push_back(taken.count() / kPoints - (language == 0 ? 0 : times[0].back()));
    }
    for (std::vector<double>& one : times) std::ranges::sort(one);
    std::printf("%-14s %8.1f %8.1f %12.1f%s\n", std::array{"one flavour", "all flavours", "alpha_s"}[what],
                times[0][kRounds / 2], times[1][kRounds / 2], times[2][kRounds / 2],
                sums[0] == sums[1] && sums[0] == sums[2] ? "" : "   the results differ");
  }
  partonflow_table_free(handle);
  partonflow_card_free(card);
}
