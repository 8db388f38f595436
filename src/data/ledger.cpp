#include "data/ledger.hpp"

#include <fmt/format.h>

#include "data/names.hpp"
#include "settings/notices.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

bool is_listed(std::string_view word, std::string_view list) {
  for (std::size_t at = 0; !word.empty() && (at = list.find(word, at)) != std::string_view::npos; ++at) {
    const std::size_t end = at + word.size();
    if ((at == 0 || list[at - 1] == ' ') && (end == list.size() || list[end] == ' ')) return true;
  }
  return false;
}

/// As bare names. The keys are those of HEPData's schema 1.1.1, of xFitter's read_data.f and its DIS
/// reactions, and of NNPDF's commondataparser.py.
std::string_view harmless_at(Place place) {
  switch (place) {
    case Place::variable:
      // These follow from x, Q2 and the energy, or say how the measurement was made, or only count the rows.
      return "r sig/sig epsilon eps theta eprime xraw bin index point row ignore exp experiment";
    case Place::hepdata_key:
      // A record in one file has its tables' descriptions beside their data.
      return "name description keywords location datafile datalicense tabledoi additionalresources";
    case Place::xfitter_group:
      return "plotdesc";
    case Place::xfitter_key:
      return "indexdataset termtype ntheoryfiles nkfactor";
    case Place::xfitter_info:
      // The first two choose xFitter's own theory, which the card replaces. xFitter does not read the third.
      return "hfscheme npdfsabm yswimexp";
    case Place::commondata_key:
      return "version versioncomment arxiv inspire hepdata tables npoints kinematiccoverage portedfrom "
             "comment "
             "description label experiment";
  }
  return "";
}

bool names_edge_of_bin(std::string_view bare) {
  return take(bare, {"x", "q2", "y", "w2", "w", "nu"}) &&
         is_among(bare, {"low", "high", "lo", "hi", "min", "max", "up"});
}

/// The variables of diffraction, of hadrons and of jets.
bool is_of_other_process(std::string_view name, const std::string& bare) {
  constexpr std::string_view kVariables = "beta xpom xip xl zh pt2 pht etarap yrap mx";
  const std::string text = lower(name);
  // Without a unit or a particle, Pt may be the polarisation of the target.
  const bool is_momentum = is_among(bare, {"pt", "et"}) && contains_any(text, {"gev", "(p="});
  return is_listed(bare, kVariables) || contains_any(text, {"pomeron", "jet"}) ||
         (bare == "abs" && contains(text, "(t)")) || is_momentum;
}

}  // namespace

std::string column_flag(std::string_view name, std::string_view role) {
  return "--column " + shown(fmt::format("{}={}", name, role));
}

void Ledger::pass_over(Place place, std::string_view name, std::size_t line, Topic topic) {
  const std::string bare = bare_name(name);
  if (is_listed(bare, harmless_at(place))) return;
  if (place != Place::variable) {
    return warn(Topic::unused_key, line,
                fmt::format("{} {} is not used; if it changes nothing, remove it",
                            place == Place::xfitter_group ? "the namelist" : "the key", shown(name)));
  }
  if (names_edge_of_bin(bare)) return;
  if (is_of_other_process(name, bare)) {
    throw error(line, fmt::format("{} is no variable of inclusive scattering, which is all that can be "
                                  "predicted; if the data are inclusive all the same, give {}",
                                  shown(name), column_flag(name, "ignore")));
  }
  warn(topic, line,
       fmt::format("column {} is not used; give {} if it changes nothing, or else its role, such as y or sys",
                   shown(name), column_flag(name, "ignore")));
}

void Ledger::pass_over_keys(Place place, const YamlNode& root, std::span<const UsedKeys> used) {
  search_keys(place, root, "", used);
}

void Ledger::search_keys(Place place, const YamlNode& node, std::string_view parent,
                         std::span<const UsedKeys> used) {
  if (node.children.empty()) return;
  const auto own = std::ranges::find(used, parent, &UsedKeys::parent);
  if (own == used.end()) return;
  for (const YamlNode& child : node.children) {
    const std::string key = lower(child.key);
    if (node.kind == YamlNode::Kind::list)
      search_keys(place, child, parent, used);
    else if (is_listed(key, own->keys))
      search_keys(place, child, key, used);
    else
      pass_over(place, child.key, child.line);
  }
}

InputError Ledger::error(std::size_t line, const std::string& message) const {
  return line == 0 ? InputError(fmt::format("{}: {}", source_, message)) : error_at(source_, line, message);
}

void Ledger::warn(Topic topic, std::size_t line, const std::string& message) {
  constexpr std::size_t kMostOfOneTopic = 20;
  std::set<std::string>& said = said_[topic];
  if (said.size() > kMostOfOneTopic || !said.insert(message).second) return;
  std::string text = error(line, message).what();
  if (topic == Topic::notes) return data_.notices.push_back({Code::unused_data, Severity::minor, 0, text});
  // Notices marks where it cuts minor notices short, but leaves the others alone.
  if (said.size() > kMostOfOneTopic) text.insert(0, "further warnings like this one are left out: ");
  data_.notices.push_back({Code::doubtful_data, Severity::doubt, 0, text});
}

}  // namespace partonflow::detail::inline data
