#pragma once

#include "partonflow/card.hpp"
#include "predict/hadrons.hpp"
#include "settings/notices.hpp"

namespace partonflow::detail::inline predict {

struct SetRequest {
  SetInfo info;
  std::optional<double> accuracy = {};             ///< Of the evolution.
  std::vector<std::filesystem::path> inputs = {};  ///< The set may replace none of these.
  /// The set covers these, unless the info has knots.
  std::optional<double> x_min = {};
  std::vector<double> scales = {};
  Notices notices = {};
  bool is_trial = false;  ///< It only looks for what would fail, and writes nothing.
};

/// Evolves the members, and writes them as the set `folder`/`name`.
Notices write_members(const Hadron& hadron, const SetRequest& request, const std::filesystem::path& folder,
                      const std::string& name, const RunOptions& options);

}  // namespace partonflow::detail::inline predict
