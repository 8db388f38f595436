// Hands a card's values to the code that evolves, compares and writes sets.
#include "card/card_data.hpp"
#include "card/data_block.hpp"
#include "observables/observable.hpp"
#include "predict/description.hpp"
#include "predict/outcome_checks.hpp"
#include "sets/lhapdf/uncertainty.hpp"

namespace partonflow {
namespace detail::inline card {
namespace {

Hadron with_ensemble(const CardData& card, std::size_t place) {
  Hadron hadron = card.hadron(place);
  const InputBlock& block = card.hadrons[place].block;
  if (block.is_whole_set && !card.subject().block.lists_members) hadron.ensemble.emplace(block.set.value());
  return hadron;
}

Subjects subjects_of(const CardData& card) {
  Subjects subjects{{with_ensemble(card, 0)}, card.dis};
  if (card.subject().block.lists_members) subjects.member_numbers = card.subject().block.members;
  if (!card.output.has_ratios()) return subjects;
  const Setting block = card.top()["denominator"];
  if (block["input"] || block["theory"] || card.subject().nucleon)
    subjects.hadrons.push_back(with_ensemble(card, 1));
  subjects.denominator = {subjects.hadrons.size() - 1, card.hadrons[1].target};
  return subjects;
}

Results run_card(const CardData& card, const RunOptions& options) {
  const Entries head = describe(card, card.output.needs_coefficient_functions());
  const Subjects subjects = subjects_of(card);
  Results results = tabulate(subjects, card.output, {card.accuracy, options});
  put_at_head(head, results);
  results.inputs = card.files;
  const Hadron& subject = subjects.hadrons.front();
  if (subject.theory().recombination && card.subject().block.set && !subject.is_proton &&
      subject.mass_number == 1 && !card.subject().mass_number) {
    add_notice(
        results,
        {Code::input, Severity::doubt, 0,
         "the set is no proton but states no mass number, so recombination takes A = 1; give nucleus.A"});
  }
  // Columns of flavours show the input for what it is, but structure functions pass for the nucleus's.
  if (subject.protons && card.output.needs_coefficient_functions() && !card.dis.isoscalar) {
    Notices notices;
    check_valence(subject, {*subject.protons, subject.mass_number}, notices);
    for (const Notice& notice : notices.all()) add_notice(results, notice);
  }
  return results;
}

/// The default cut in Q2 is the input's scale. A spin asymmetry has two inputs, and takes the higher.
void cut_below_denominator(const CardData& card, const DataBlock& block, std::vector<DataSet>& data) {
  const auto is_asymmetry = [](const Measurement& m) {
    return Observable::parse(m.point.observable).value_or(Observable{}).is_spin_asymmetry();
  };
  for (std::size_t k = 0; k < data.size() && card.has_denominator(); ++k) {
    if (block.files[k].options.q2_min || std::ranges::none_of(data[k].points, is_asymmetry)) continue;
    const double q = card.hadron(1).q_start;
    Cuts cuts = data[k].cuts.value_or(Cuts{});
    cuts.q2_min = std::max(cuts.q2_min, q * q);
    data[k] = data[k].cut(cuts);
  }
}

}  // namespace

std::vector<DataSet> read_data_sets(const CardData& card, const DataBlock& block) {
  if (card.subject().block.members.size() > 1 && !card.subject().block.is_whole_set)
    throw InputError("compare takes one member, or all; give its number", "input.member");
  DisSettings settings = card.dis;
  // The cut in W2 must choose the same points wherever a fit takes the mass.
  const Setting mass = card.top()["structure_functions"]["nucleon_mass"];
  if (std::ranges::any_of(card.parameters,
                          [&](const FitParameter& own) { return !own.is_fixed && mass.mentions(own.name); }))
    settings.nucleon_mass = DisSettings().nucleon_mass;
  std::vector<DataSet> data = read_compared(block.files, card.hadron(0), settings);
  cut_below_denominator(card, block, data);
  require_comparable(data, card.theory(), settings);
  return data;
}

SetRequest set_request_of(const CardData& card) {
  const InputBlock& block = card.subject().block;
  SetRequest request{card.output.set_info, card.accuracy, all_files(card)};
  if (card.output.has_x) request.x_min = std::ranges::min(card.output.x);
  if (card.output.has_scales)
    std::ranges::transform(card.output.scales, std::back_inserter(request.scales), &Scale::q);
  SetInfo& info = request.info;
  info.description =
      card.description.empty() ? "Evolved with partonflow from " + block.description : card.description;
  if (!block.set) return request;
  const SetData& set = block.set->data();
  const std::optional<int> particle = set["Particle"].optional_integer();
  if (!info.particle && !card.subject().protons &&
      (particle != 2212 || card.subject().first().input.is_proton))
    info.particle = particle;
  if (!block.is_whole_set || !set["ErrorType"]) return request;
  info.error_type = ErrorRule::parse(set["ErrorType"].text()) ? set["ErrorType"].text() : "custom";
  if (const double level = set["ErrorConfLevel"].number_or(0); level > 0) info.confidence_level = level;
  if (const std::optional<std::string> warning = error_type_warning(*block.set))
    request.notices.add(Code::uncertainty, Severity::doubt, *warning);
  return request;
}

}  // namespace detail::inline card

Results Card::run(const RunOptions& options) const {
  return data().located([&] { return detail::run_card(data(), options); });
}

std::vector<std::string> Card::write_set(const std::filesystem::path& directory, const std::string& name,
                                         const RunOptions& options) const {
  return data().located([&] {
    return detail::write_members(data().hadron(0), set_request_of(data()), directory, name, options).texts();
  });
}

Comparison compare(const Card& card, const std::vector<std::filesystem::path>& files,
                   const CompareOptions& options) {
  const detail::CardData& own = card.data();
  return own.located([&] {
    const detail::DataBlock block(own.top()["data"], own.folder, options, files);
    if (block.files.empty())
      throw InputError("there are no data; name files after the card, or under 'files' in its block 'data'");
    const std::vector<DataSet> data = read_data_sets(own, block);
    detail::Hadrons hadrons;
    for (std::size_t h = 0; h < own.hadrons.size(); ++h) hadrons.push_back(detail::with_ensemble(own, h));
    Comparison comparison = detail::compare_hadrons(hadrons, data, own.dis, block.common, own.accuracy,
                                                    own.output.confidence_level);
    detail::put_at_head(describe(own, true), comparison.points);
    comparison.points.inputs = paths_of(block.files);
    std::ranges::copy(own.files, std::back_inserter(comparison.points.inputs));
    return comparison;
  });
}

}  // namespace partonflow
