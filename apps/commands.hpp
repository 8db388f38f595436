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
void bf1_command(const std::string& deck, Bf1Options options);
void check_command(const std::string& set, std::optional<int> member, const std::string& kind);

}  // namespace partonflow::app
