#include "fit/fitted_sets.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "fit/differences.hpp"
#include "fit/validation.hpp"
#include "predict/table_maker.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow::detail::inline fit {
namespace {

namespace fs = std::filesystem;

/// It keeps references to its arguments.
Hadron hadron_of(const FitProblem& problem, std::span<const std::vector<double>> members, std::size_t input) {
  return {members.size(), [&problem, members, input](std::size_t place) {
            if (members[place].size() != problem.parameters.size())
              throw InputError("a member needs a value for each of the parameters");
            const SumRules rules(problem);
            const FitModel model = rules.model_with_errors(rules.solve(members[place]));
            if (input >= model.inputs.size())
              throw InputError(fmt::format("the fit has {} inputs, which count from 0; there is no input {}",
                                           model.inputs.size(), input));
            return HadronMember{model.inputs[input], theory_of(model, input)};
          }};
}

bool is_same_input(const Input& one, const Input& other) {
  return one.scale == other.scale && one.mass_number == other.mass_number && one.protons == other.protons &&
         std::ranges::equal(probe_samples(one), probe_samples(other), {}, &Flavours14::values,
                            &Flavours14::values) &&
         (one.nucleon && other.nucleon ? is_same_input(*one.nucleon, *other.nucleon)
                                       : one.nucleon == other.nucleon);
}

bool is_same_hadron(const FitModel& one, std::size_t i, const FitModel& other, std::size_t j) {
  return theory_of(one, i) == theory_of(other, j) && is_same_input(one.inputs[i], other.inputs[j]);
}

/// The nucleons that drive the recombination in nuclei follow the inputs, so that they get sets too.
FitProblem with_nucleons(FitProblem problem) {
  problem.model = [own = problem.model](std::span<const double> values) {
    const FitModel given = own ? own(values) : FitModel();
    FitModel model = given;
    for (std::size_t i = 0; i < given.inputs.size(); ++i) {
      if (!given.inputs[i].nucleon) continue;
      model.inputs.push_back(*given.inputs[i].nucleon);
      if (!given.theories.empty()) model.theories.push_back(theory_of(given, i));
    }
    return model;
  };
  return problem;
}

/// One of a fit's sets.
struct FittedSet {
  std::size_t input = 0;
  std::string name;
  bool is_fitted = false;
};

std::vector<FittedSet> sets_of(const FitProblem& problem, const std::vector<double>& values,
                               const std::string& name) {
  const SumRules rules(problem);
  const Solved centre = rules.solve(values);
  const FitModel model = model_at(problem, centre.values);
  if (model.inputs.empty()) throw InputError("the fit has no input, so there is no set to write");
  const std::vector<std::size_t> places = free_places(problem);
  const std::vector<Step> steps = steps_for(problem, centre.values, places);
  std::vector<bool> is_fitted(model.inputs.size());
  for (std::size_t k = 0; k < places.size(); ++k) {
    const Neighbours pair(problem, rules, centre, places[k], steps[k]);
    for (std::size_t i = 0; i < is_fitted.size(); ++i)
      is_fitted[i] = is_fitted[i] || !is_same_hadron(pair.model_ahead, i, pair.model_behind, i);
  }
  std::vector<FittedSet> sets = {{0, name, is_fitted[0]}};
  for (std::size_t i = 1; i < is_fitted.size(); ++i) {
    const auto holds_it = [&](const FittedSet& set) { return is_same_hadron(model, i, model, set.input); };
    if (!is_fitted[i] || std::ranges::any_of(sets, holds_it)) continue;
    const Input& input = model.inputs[i];
    std::string own = fmt::format("{}_A{}", name, input.mass_number);
    if (input.protons) own += fmt::format("_Z{}", *input.protons);
    if (std::ranges::count(sets, own, &FittedSet::name) > 0) own += fmt::format("_{}", i);
    sets.push_back({i, own, true});
  }
  return sets;
}

void record_fit(const FitResult& result, SetRequest& request) {
  // Knots for 1e-4 would take ten times the disk, and a fit's own uncertainty is far above this.
  constexpr double kAccuracyOfFittedSets = 1e-3;
  SetInfo& info = request.info;
  constexpr double kZeroReach = 2;  // A fitted gluon is often negative at small x.
  if (!info.accuracy && info.zero_reach == 1) info.zero_reach = kZeroReach;
  if (!info.accuracy) info.accuracy = std::max(kAccuracyOfFittedSets, request.accuracy.value_or(0));
  if (!request.accuracy) request.accuracy = *info.accuracy / 10;
  if (!result.error_type.empty()) info.error_type = result.error_type;
  info.confidence_level = result.confidence_level;
  if (result.hessian_tolerance)
    info.notes.emplace_back("HessianTolerance", fmt::to_string(*result.hessian_tolerance));
  if (result.parameters.empty()) return;
  std::vector<std::string> values;
  for (const FittedParameter& parameter : result.parameters)
    values.push_back(fmt::format("{} = {:.9g} +- {:.4g}", parameter.name, parameter.value, parameter.error));
  info.notes.emplace_back("Chi2", fmt::format("{:.4f}", result.chi2));
  info.notes.emplace_back("Parameters", fmt::format("{}", fmt::join(values, "; ")));
  if (!result.warnings.empty())
    info.notes.emplace_back("FitWarnings", fmt::format("{}", fmt::join(result.warnings, " | ")));
}

void require_writable_file(const fs::path& path, const std::vector<fs::path>& inputs) {
  require_results_path(path, inputs);
  std::error_code ignored;
  if (fs::is_directory(path, ignored))
    throw InputError(path.string() + " is a folder; give the name of a file");
  // A pipe or a device would take even a trial for its content.
  if (!fs::exists(path, ignored) || fs::is_regular_file(path, ignored)) PendingFile(path, "");
}

/// A link counts as its target, even if that is not there yet.
fs::path destination_of(const fs::path& output) {
  constexpr int kMostLinks = 40;
  std::error_code ignored;
  fs::path path = fs::absolute(output);
  for (int k = 0; k < kMostLinks && fs::is_symlink(path, ignored); ++k)
    path = path.parent_path() / fs::read_symlink(path, ignored);
  const fs::path whole = fs::weakly_canonical(path, ignored);
  return whole.empty() ? path : whole;
}

void require_apart(const std::vector<fs::path>& outputs) {
  for (std::size_t i = 0; i < outputs.size(); ++i) {
    for (std::size_t j = 0; j < outputs.size(); ++j) {
      const fs::path one = destination_of(outputs[i]);
      const fs::path other = destination_of(outputs[j]);
      std::error_code ignored;
      if (i == j || fs::is_other(one, ignored) || std::ranges::mismatch(one, other).in1 != one.end())
        continue;
      throw InputError(fmt::format("the output {} would replace the output {}; give each its own name",
                                   outputs[i].string(), outputs[j].string()));
    }
  }
}

}  // namespace

SetRequest set_request_for(const FitProblem& problem) {
  SetRequest request{problem.set_info, problem.accuracy};
  for (const DataSet& data : problem.data) request.inputs.push_back(data.file);
  return request;
}

Table member_table(const FitProblem& problem, const FitResult& result, std::size_t member, Options options,
                   std::size_t input) {
  if (member >= result.members.size())
    throw InputError(fmt::format("the fit has {} members, which count from 0; there is no member {}",
                                 result.members.size(), member));
  if (!options.accuracy) options.accuracy = problem.accuracy;
  return TableMaker(hadron_of(problem, std::span(result.members).subspan(member, 1), input), options)
      .table(0);
}

Notices write_fitted_sets(const FitProblem& problem, const FitResult& result, SetRequest request,
                          const fs::path& folder, const std::string& name, const RunOptions& options) {
  const FitProblem whole = with_nucleons(problem);
  const std::vector<std::vector<double>> members =
      result.members.empty() ? std::vector(1, starting_values(problem)) : result.members;
  if (members.front().size() != problem.parameters.size())
    throw InputError("a member needs a value for each of the parameters");
  record_fit(result, request);
  const std::vector<FittedSet> sets = sets_of(whole, members.front(), name);
  Notices notices;
  std::vector<std::string> others;
  for (const FittedSet& set : sets) {
    if (set.input > 0) {
      others.push_back(set.name);
      request.info.particle.reset();
    }
    notices.add(write_members(hadron_of(whole, members, set.input), request, folder, set.name, options));
  }
  if (!sets.front().is_fitted)
    notices.add(
        Code::written_set, Severity::doubt,
        fmt::format("no fitted parameter changes the first input, so the members of {} are all the same",
                    name));
  if (!others.empty())
    notices.add(Code::written_set, Severity::minor,
                fmt::format("{} holds the first input alone; the fit's other nuclei and nucleons are in {}",
                            name, fmt::join(others, ", ")));
  return notices;
}

void check_fit_outputs(const FitProblem& problem, const FitOptions& options, SetRequest request,
                       const FitOutputs& outputs) {
  validate_fit(problem.parameters, options);
  std::vector<fs::path> files = {outputs.results, outputs.card};
  std::erase(files, fs::path());
  std::vector<fs::path> all = files;
  if (!outputs.set.empty()) {
    if (options.replicas == 1 || options.replicas >= kMostMembers)
      throw InputError(
          fmt::format("a set takes from 2 to {} replicas; give that many, or none", kMostMembers - 1));
    for (const FittedSet& set :
         sets_of(with_nucleons(problem), starting_values(problem), outputs.set.filename().string()))
      all.push_back(outputs.set.parent_path() / set.name);
  }
  require_apart(all);
  try {
    for (const fs::path& file : files) require_writable_file(file, request.inputs);
    request.is_trial = true;
    if (!outputs.set.empty())
      write_fitted_sets(problem, {}, request, outputs.set.parent_path(), outputs.set.filename().string(), {});
  } catch (const WriteError& error) {
    throw InputError(std::string(error.what()) + "; make the folder, or give another name");
  }
}

}  // namespace partonflow::detail::inline fit
