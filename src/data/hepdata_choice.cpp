// Which series of a HEPData table are read, and what they measure.
#include <fmt/format.h>

#include <numeric>

#include "data/hepdata_series.hpp"
#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

/// The places of the series that were asked for, or else of those that suit the options best.
std::vector<std::size_t> places_of(const std::vector<HepDataSeries>& all,
                                   const std::vector<Meaning>& meanings, const DataOptions& options,
                                   const Ledger& ledger) {
  std::vector<std::size_t> places;
  for (const int number : options.series) {
    if (number < 1 || number > std::ssize(all) || std::ranges::count(options.series, number) > 1)
      throw ledger.error(
          0, fmt::format("--series {}: the file has series 1 to {}; name each once", number, all.size()));
    places.push_back(number - 1);
  }
  if (!places.empty()) return places;
  places.resize(all.size());
  std::iota(places.begin(), places.end(), 0);
  const auto prefer = [&](auto is_better) {
    if (std::ranges::any_of(places, is_better)) std::erase_if(places, std::not_fn(is_better));
  };
  prefer([&](std::size_t i) { return meanings[i].quantity || meanings[i].is_ratio; });
  prefer([&](std::size_t i) { return meanings[i].contradiction(options).empty(); });
  if (options.observable) {
    const Observable asked = Observable::parse(*options.observable).value();
    prefer([&](std::size_t i) { return meanings[i].quantity == asked.quantity; });
    prefer([&](std::size_t i) { return meanings[i].quark == asked.quark; });
  }
  prefer([&](std::size_t i) { return meanings[i].obstacle.empty(); });
  prefer([&](std::size_t i) { return meanings[i].quantity != Quantity::r || all[i].has_errors(); });
  return places;
}

}  // namespace

bool is_reaction(std::string_view qualifier_name) {
  return is_among(bare_name(qualifier_name), {"re", "reaction"});
}

Meaning meaning_of(const HepDataSeries& series) {
  // A name such as G1(Q=N) picks the reactions RE(Q=N), if there are any.
  const std::vector<std::string> tags = brackets_of(series.name);
  const auto is_picked = [&](const NamedText& qualifier) {
    const std::vector<std::string> own = brackets_of(qualifier.name);
    return is_reaction(qualifier.name) && std::ranges::find_first_of(own, tags) != own.end();
  };
  const bool picks = std::ranges::any_of(series.qualifiers, is_picked);
  Meaning meaning;
  for (const NamedText& qualifier : series.qualifiers) {
    if (picks ? is_picked(qualifier) : is_reaction(qualifier.name)) meaning.read_reaction(qualifier.text);
  }
  meaning.read_name(series.name);
  const auto& targets = meaning.reaction_targets;
  const bool has_two_targets = std::ranges::adjacent_find(targets, std::not_equal_to()) != targets.end();
  if (has_two_targets && !meaning.target && !meaning.is_ratio)
    meaning.doubt = "its reactions have several targets, and its name shows no ratio";
  return meaning;
}

std::vector<ChosenSeries> choose_series(const std::vector<HepDataSeries>& all, const DataOptions& options,
                                        DataSet& data, Ledger& ledger) {
  std::vector<Meaning> meanings;
  std::ranges::transform(all, std::back_inserter(meanings), meaning_of);
  const std::vector<std::size_t> places = places_of(all, meanings, options, ledger);
  const std::size_t first = places.front();
  std::vector<bool> is_chosen(all.size());
  for (const std::size_t i : places) {
    is_chosen[i] = true;
    const bool has_same_target = meanings[i].target == meanings[first].target &&
                                 meanings[i].denominator == meanings[first].denominator;
    if (has_same_target && (all[i].name == all[first].name || !options.series.empty())) continue;
    throw ledger.error(0, fmt::format("series {} is {} and series {} is {}{}; choose with --observable, "
                                      "--target or --series",
                                      first + 1, shown(all[first].name), i + 1, shown(all[i].name),
                                      has_same_target ? "" : " on another target"));
  }
  std::vector<ChosenSeries> chosen;
  for (const std::size_t i : places) {
    if (!meanings[i].obstacle.empty())
      throw ledger.error(0,
                         fmt::format("series {}, {}: {}", i + 1, shown(all[i].name), meanings[i].obstacle));
    chosen.push_back({&all[i], meanings[i].settle(options, data, ledger)});
  }
  std::set<std::string> others;
  for (std::size_t i = 0; i < all.size() && options.series.empty(); ++i) {
    if (is_chosen[i]) continue;
    if (all[i].name == all[first].name) {
      ledger.warn(Topic::meaning, 0,
                  fmt::format("series {} and any like it are left out, as they are not what the options name",
                              i + 1));
      break;
    }
    if (!options.observable && meanings[i].contradiction(options).empty()) others.insert(shown(all[i].name));
  }
  if (!others.empty()) {
    ledger.warn(Topic::notes, 0,
                fmt::format("the series {}{} left out; to say so, give --observable {}", *others.begin(),
                            others.size() > 1 ? fmt::format(" and {} more are", others.size() - 1) : " is",
                            chosen.front().meaning.name));
  }
  return chosen;
}

}  // namespace partonflow::detail::inline data
