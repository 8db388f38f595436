// Hands a card to the code that fits, and gives the result its card.
#include <fmt/core.h>

#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "fit/fitted_sets.hpp"
#include "fit/fitter.hpp"
#include "fit/validation.hpp"
#include "predict/description.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

bool is_in_cuts_or_errors(const Setting& data, const std::string& name) {
  if (!data.is_map())
    return data.is_list() && !data.is_empty() && std::ranges::any_of(data.items(), [&](const Setting& file) {
             return is_in_cuts_or_errors(file, name);
           });
  return std::ranges::any_of(keys_of<Cuts>({"normalisation_error"}),
                             [&](const std::string& key) { return data[key].mentions(name); }) ||
         is_in_cuts_or_errors(data["files"], name);
}

/// The readers of data name the flags of `compare`, which a fit does not have.
std::string with_keys_for_flags(std::string text) {
  std::string keys;
  for (const std::string& key : keys_of<CompareOptions>()) {
    std::string flag = key == "columns" ? "--column" : "--" + key;
    std::ranges::replace(flag, '_', '-');
    if (contains(text, flag)) keys += fmt::format("{}{} is data.{}", keys.empty() ? "" : ", ", flag, key);
  }
  return keys.empty() ? text : fmt::format("{} (in a fit's card, {})", text, keys);
}

void require_fittable(const CardData& card, const DataBlock& block) {
  if (block.files.empty()) throw InputError("there are no data; name them under 'files'", "data");
  for (const HadronBlock& hadron : card.hadrons) {
    if (hadron.block.members.size() > 1 || !hadron.block.evolves)
      throw InputError("a fit evolves one member of a set; give its number, and leave 'evolve' out",
                       hadron.role == HadronBlock::Role::denominator ? "denominator" : "input");
  }
  for (const FitParameter& parameter : card.parameters) {
    if (!parameter.is_fixed && is_in_cuts_or_errors(card.top()["data"], parameter.name))
      throw card.top()["parameters"][parameter.name].error(
          "this changes the cuts or errors of the data, so it cannot be fitted; give 'fixed: true'");
  }
}

/// The default cut in Q2 is the starting scale, so a card whose scale is fitted must state the cut that it
/// had.
Card at_minimum(const Card& card, const DataBlock& block, const FitResult& result) {
  const CardData& own = card.data();
  std::vector<std::pair<std::string, double>> values;
  bool moves_cut = false;
  for (const FittedParameter& parameter : result.parameters) {
    if (parameter.is_free) values.emplace_back(parameter.name, parameter.value);
    for (const char* key : {"Q", "Q2"})
      moves_cut = moves_cut || own.top()["input"][key].mentions(parameter.name);
  }
  const double q = own.subject().first().input.scale.q;
  return (moves_cut && !block.common.q2_min ? with_q2_min(own, q * q) : card).with_parameters(values);
}

FitResult fit_card(const Card& card, const FitOptions& options) {
  const CardData& own = card.data();
  const DataBlock block(own.top()["data"], own.folder);
  FitProblem problem = problem_of(own);
  validate_fit(problem.parameters, options);
  require_fittable(own, block);
  problem.data = read_data_sets(own, block);
  problem.chi2 = block.common.chi2.value_or(problem.chi2);
  FitResult result = fit_problem(problem, options);
  result.comparison.points.inputs = all_files(own);
  Notices notices;
  for (Notice notice : result.notices) {
    notice.text = with_keys_for_flags(std::move(notice.text));
    notices.add(notice);
  }
  const bool has_doubted_input =
      std::ranges::count(result.notices, Code::input_not_unpolarised, &Notice::code) > 0;
  try {
    result.card = at_minimum(card, block, result);
    put_at_head(describe(result.card.data(), true), result.comparison.points);
    for (const HadronBlock& hadron : result.card.data().hadrons) {
      if (hadron.block.input_at && !has_doubted_input) notices.add_texts(hadron.first().input.warnings);
    }
  } catch (const Error& error) {
    notices.add(Code::not_converged, Severity::serious,
                std::string("the best point makes no valid card: ") + error.what());
    result.has_converged = false;
  }
  result.notices = notices.all();
  result.warnings = notices.texts();
  return result;
}

/// Calls `work` with the problem of a result, and what its set is to be like.
template <class Work>
auto with_problem(const FitResult& result, const Work& work) {
  if (result.problem) return work(*result.problem, set_request_for(*result.problem));
  const CardData& card = result.card.data();
  return card.located([&] { return work(problem_of(card), set_request_of(card)); });
}

}  // namespace
}  // namespace detail::inline card

FitResult fit(const Card& card, const FitOptions& options) {
  try {
    return card.data().located([&] { return detail::fit_card(card, options); });
  } catch (const FileError&) {
    throw;
  } catch (const RangeError& error) {
    throw RangeError(detail::with_keys_for_flags(error.what()));
  } catch (const InputError& error) {
    throw InputError(detail::with_keys_for_flags(error.what()));
  }
}

Table FitResult::table(std::size_t member, Options options, std::size_t input) const {
  return detail::with_problem(*this, [&](const FitProblem& own, const detail::SetRequest& /*request*/) {
    return detail::member_table(own, *this, member, options, input);
  });
}

std::vector<std::string> FitResult::write_set(const std::filesystem::path& directory, const std::string& name,
                                              const RunOptions& options) const {
  return detail::with_problem(*this, [&](const FitProblem& own, const detail::SetRequest& request) {
    return detail::write_fitted_sets(own, *this, request, directory, name, options).texts();
  });
}

void check_outputs(const Card& card, const FitOptions& options, const FitOutputs& outputs) {
  const detail::CardData& own = card.data();
  own.located([&] { detail::check_fit_outputs(problem_of(own), options, set_request_of(own), outputs); });
}

}  // namespace partonflow
