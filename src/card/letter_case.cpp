#include "card/letter_case.hpp"

#include <fmt/core.h>

#include <set>

#include "partonflow/flavour.hpp"
#include "text/formula.hpp"

namespace partonflow::detail::inline card {
namespace {

class LetterCaseCheck {
 public:
  /// Looks at every value under `place`.
  void check_block(const Setting& place, const std::vector<std::string>& parameters) {
    if (place.is_empty()) return;
    if (!place.is_map() && !place.is_list()) return check_value(place, parameters);
    // The values of these keys are words and paths.
    static const std::set<std::string> of_words = {"define", "formula", "lhapdf", "preset",
                                                   "table",  "target",  "order",  "scheme"};
    for (const Setting& part : place.is_map() ? place.entries() : place.items()) {
      if (!of_words.contains(lower(part.key()))) check_block(part, parameters);
    }
    std::vector<std::string> names = parameters;
    check_formulas(place["define"], names);
    check_formulas(place["formula"], names);
  }

  /// Each may use the earlier ones, and joins the names.
  void check_formulas(const Setting& block, std::vector<std::string>& names) {
    for (const Setting& entry : block.entries()) {
      check_value(entry, names);
      names.push_back(entry.key());
    }
  }

  std::vector<std::string> warnings;

 private:
  void check_value(const Setting& value, const std::vector<std::string>& names) {
    for (const auto& [written, taken] : loose_names_in(value.text(), names)) {
      // UBAR can only be ubar, but S or B may well be something other than a quark.
      if ((taken.size() > 1 && parse_flavour(taken)) || !seen_.insert(written).second) continue;
      warnings.push_back(
          fmt::format("{0}{1} is not defined, and is taken for {2}, which differs in letter case; write {2}, "
                      "or give {1} its own value or formula",
                      value.where(), shown(written), shown(taken)));
    }
  }

  std::set<std::string> seen_;
};

}  // namespace

std::vector<std::string> letter_case_warnings(const Setting& top,
                                              const std::vector<std::string>& parameters) {
  LetterCaseCheck check;
  for (const char* block : {"theory", "input", "nucleus", "denominator", "nuclei", "structure_functions"})
    check.check_block(top[block], parameters);
  std::vector<std::string> columns;
  check.check_formulas(top["output"]["define"], columns);
  return std::move(check.warnings);
}

}  // namespace partonflow::detail::inline card
