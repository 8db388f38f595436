#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace partonflow {

enum class Bf1Solver { spectral, brute_force };
enum class GluonKernel { accepted, printed_1995 };

struct Bf1Options {
  Bf1Solver solver = Bf1Solver::spectral;
  GluonKernel gluon_kernel = GluonKernel::accepted;
  /// Significant digits in exponent form. Default: six decimals, as in 1995.
  std::optional<int> digits = {};
  std::function<void()> checkpoint = {};  ///< As in Options.
};

struct Bf1Output {
  std::vector<std::vector<double>> rows;  ///< The numbers of fort.11.
  std::optional<std::string> fort11;
  std::optional<std::string> fort12;
  std::vector<std::string> warnings;
};

/// Runs a deck of Miyama and Kumano's program BF1; see docs/bf1.md. It writes no file.
/// The data files fort.13 to fort.17 are looked for beside the deck, then in the working directory.
Bf1Output run_bf1(const std::filesystem::path& deck, const Bf1Options& options = {});

/// Writes fort.11 and fort.12 to the working directory, both or neither, and never over the deck.
/// `checkpoint` is called just before they replace earlier files.
void write_bf1_output(const Bf1Output& output, const std::filesystem::path& deck,
                      const std::function<void()>& checkpoint = {});

}  // namespace partonflow
