#include "predict/comparison.hpp"

#include <fmt/format.h>

#include "observables/point_weights.hpp"
#include "predict/description.hpp"
#include "sets/lhapdf/set_data.hpp"

namespace partonflow {
namespace detail::inline predict {
namespace {

Comparison compare_one(const Hadron& hadron, const std::string& description,
                       const std::optional<PdfMember>& of_set,
                       const std::vector<std::filesystem::path>& paths, const CompareOptions& options,
                       const DisSettings& settings) {
  if (paths.empty()) throw InputError("there are no data; name at least one file");
  validate(settings);
  std::vector<ComparedFile> files;
  for (const std::filesystem::path& path : paths) files.push_back({path, options});
  Comparison comparison =
      compare_hadrons({hadron}, read_compared(files, hadron, settings), settings, options);
  Entries head;
  describe_subject(head, hadron, description, of_set);
  describe_dis(head, settings, hadron.theory());
  put_at_head(head, comparison.points);
  comparison.points.inputs = paths_of(files);
  if (of_set)
    comparison.points.inputs.push_back(std::filesystem::absolute(of_set->data().metadata.set->folder));
  return comparison;
}

std::string as_it_stands(const PdfMember& member, const std::string& number) {
  return fmt::format("lhapdf {}, member {}, as it stands", member.data().metadata.set->name, number);
}

}  // namespace

std::vector<std::filesystem::path> paths_of(std::span<const ComparedFile> files) {
  std::vector<std::filesystem::path> paths;
  for (const ComparedFile& file : files) {
    paths.push_back(std::filesystem::absolute(file.path));
    if (file.options.covariance) paths.push_back(std::filesystem::absolute(*file.options.covariance));
  }
  return paths;
}

std::vector<DataSet> read_compared(std::span<const ComparedFile> files, const Hadron& subject,
                                   const DisSettings& settings) {
  require_comparable({}, subject.theory(), settings);
  std::vector<DataSet> data;
  for (const ComparedFile& file : files) {
    DataOptions options;
    Cuts cuts{.q2_min = subject.q_start * subject.q_start, .nucleon_mass = settings.nucleon_mass};
    copy_shared_fields(file.options, options);
    copy_shared_fields(file.options, cuts);
    data.push_back(read_data(file.path, options).cut(cuts));
    data.back().t0 = file.options.t0;
  }
  require_comparable(data, subject.theory(), settings);
  return data;
}

void require_comparable(std::span<const DataSet> data, const Theory& theory, const DisSettings& settings) {
  if (theory.kind == Kind::fragmentation)
    throw InputError(
        "compare reads lepton-nucleon data, so theory.kind cannot be fragmentation; ask evolve for xF_ee",
        "theory.kind");
  if (settings.target)
    throw InputError("compare takes the target from the data or from --target; remove this key",
                     "structure_functions.target");
  if (!data.empty() && std::ranges::all_of(data, [](const DataSet& set) { return set.points.empty(); }))
    throw InputError(fmt::format("no point passes the cuts, which include Q2 >= {:.6g} GeV^2; loosen them",
                                 data.front().cuts.value_or(Cuts{}).q2_min));
}

Comparison compare_hadrons(const Hadrons& hadrons, std::span<const DataSet> data, const DisSettings& settings,
                           const CompareOptions& options, std::optional<double> accuracy,
                           double confidence_level) {
  const DataPlan plan(data, hadrons, settings);
  std::optional<MemberSpread> spread = spread_of(hadrons, confidence_level);
  Predicted central;
  Quality quality = predict_members(hadrons, *plan.prediction(settings),
                                    {accuracy, {.errors = options.errors, .checkpoint = options.checkpoint}},
                                    [&](std::size_t place, const Predicted& found, const Tables& /*tables*/) {
                                      if (place == 0) central = found;
                                      if (spread) spread->add(found.values);
                                    });
  const std::optional<Uncertainty> band = spread ? std::optional(result_of(*spread, quality)) : std::nullopt;
  return comparison_of({data, plan, hadrons, settings, options.chi2.value_or(Chi2Form::covariance)}, central,
                       band, quality);
}

}  // namespace detail::inline predict

Comparison compare(const PdfMember& member, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options, const DisSettings& settings) {
  return detail::compare_one(detail::Hadron({member.input(), member.theory(), member}),
                             detail::as_it_stands(member, std::to_string(member.data().number)), member,
                             files, options, settings);
}

Comparison compare(const PdfSet& set, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options, const DisSettings& settings) {
  const detail::Hadron hadron(set);
  const std::optional<PdfMember>& first = hadron.first.value().stands_as;
  return detail::compare_one(hadron, detail::as_it_stands(first.value(), set.size() > 1 ? "all" : "0"), first,
                             files, options, settings);
}

Comparison compare(const Table& table, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options, const DisSettings& settings) {
  return detail::compare_one(detail::Hadron(table), "a table", {}, files, options, settings);
}

}  // namespace partonflow
