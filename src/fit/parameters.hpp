#pragma once

#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "text/setting.hpp"

namespace partonflow::detail::inline fit {

struct SumRule {
  enum class Integral { momentum, u_valence, d_valence, s_valence };
  enum class Block { input, nucleon, denominator, nuclei };
  struct Of {
    Block block = Block::input;
    int mass_number = 0;  ///< Chooses among the nuclei.
    bool operator<(const Of& other) const {
      return std::pair(block, mass_number) < std::pair(other.block, other.mass_number);
    }
  };

  Integral integral = Integral::momentum;
  Of of;
  double equals = 0;
};

struct Bounds {
  double min = -std::numeric_limits<double>::infinity();
  double max = std::numeric_limits<double>::infinity();
};

struct Parameter {
  std::string name;
  std::string where;  ///< Starts its error messages.
  double value = 1;
  Bounds bounds = {};
  bool is_fixed = false;
  std::optional<double> prior = {};  ///< A Gaussian width about `prior_mean`.
  double prior_mean = 0;
  std::optional<SumRule> sum_rule = {};

  bool is_free() const { return !is_fixed && !sum_rule; }
};

/// From the block `parameters`.
std::vector<Parameter> read_parameters(const Setting& block);

}  // namespace partonflow::detail::inline fit
