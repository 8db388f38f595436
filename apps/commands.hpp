#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "partonflow/partonflow.hpp"

namespace partonflow::app {

struct CardArguments {
  std::string card;
  std::vector<std::string> overrides;
  std::string output;
  std::string format;
  bool errors = false;
};

void evolve_command(const CardArguments& arguments, int threads);
void compare_command(const CardArguments& arguments, const std::vector<std::string>& files,
                     CompareOptions options);
struct FitArguments {
  FitOptions options;
  std::vector<std::string> start;  ///< NAME=VALUE
  std::string profile;             ///< NAME=FROM:TO:POINTS, or NAME=A,B,C
  std::string card_output;
  std::string set_output;
};
/// Throws Error after writing its outputs, if one of them failed or the fit did not converge.
void fit_command(const CardArguments& arguments, FitArguments given);
void bf1_command(const std::string& deck, Bf1Options options);
void check_command(const std::string& set, std::optional<int> member, const std::string& kind);

}  // namespace partonflow::app
