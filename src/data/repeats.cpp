#include "data/repeats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <map>
#include <unordered_map>
#include <unordered_set>

#include "text/text.hpp"

namespace partonflow::detail::inline data {
namespace {

/// One of the points of all data sets.
struct PointInSet {
  std::size_t set = 0;
  std::size_t point = 0;
};

/// Single precision hides the last bits, in which Q2 from Q or a value from another unit may differ.
std::array<float, 3> coordinates_of(const Measurement& m) {
  return {static_cast<float>(m.point.x), static_cast<float>(m.point.q * m.point.q),
          static_cast<float>(m.value)};
}

/// What one file leaves out cannot tell it from the other.
bool may_be_equal(const std::optional<double>& a, const std::optional<double>& b) {
  return !a || !b || std::abs(*a - *b) <= 1e-3 * std::abs(*a);
}

bool is_same_measurement(const DataSet& set, const Measurement& m, const DataSet& other_set,
                         const Measurement& other) {
  if (coordinates_of(m) != coordinates_of(other) || !may_be_equal(m.point.y, other.point.y) ||
      !may_be_equal(m.point.sqrt_s, other.point.sqrt_s) ||
      !may_be_equal(m.point.polarisation, other.point.polarisation))
    return false;
  if (set.target == other_set.target && set.denominator == other_set.denominator &&
      lower(m.point.observable) == lower(other.point.observable))
    return true;
  // One row of one file is one measurement, whatever the options call it.
  std::error_code unknown;
  return &set != &other_set && m.line == other.line && m.statistical == other.statistical &&
         std::filesystem::equivalent(set.file, other_set.file, unknown);
}

/// The points that one set has in common with an earlier one, or with itself.
struct Overlap {
  std::size_t points = 0;
  bool has_equal_errors = false;  ///< In at least one of them.
  std::size_t earlier_line = 0;   ///< These two are of the first.
  std::size_t later_line = 0;
};

/// Chains the points with equal coordinates, in two flat arrays, since a fit by hand calls this at each step.
class PointIndex {
 public:
  explicit PointIndex(std::span<const DataSet> data) : data_(data) {
    std::size_t count = 0;
    for (const DataSet& set : data) count += set.points.size();
    latest_.assign(std::bit_ceil(2 * count), kNone);
    entries_.reserve(count);
  }

  /// Returns the last point that was added before and is the same measurement.
  std::optional<PointInSet> add(const PointInSet& own) {
    // This bounds the time where very many points differ only in their beams.
    constexpr int kMostCompared = 64;
    const DataSet& set = data_[own.set];
    const Measurement& m = set.points[own.point];
    std::uint64_t hash = 0;
    for (const float coordinate : coordinates_of(m))
      hash = std::rotl((hash + std::bit_cast<std::uint32_t>(coordinate)) * 0x9E3779B97F4A7C15U, 32);
    std::size_t& latest = latest_[hash & (latest_.size() - 1)];
    entries_.push_back({own, latest});
    latest = entries_.size() - 1;
    std::size_t next = entries_.back().earlier;
    for (int compared = 0; next != kNone && compared < kMostCompared;
         ++compared, next = entries_[next].earlier) {
      const PointInSet& other = entries_[next].place;
      if (is_same_measurement(set, m, data_[other.set], data_[other.set].points[other.point])) return other;
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kNone = SIZE_MAX;
  struct Entry {
    PointInSet place;
    std::size_t earlier;
  };

  std::span<const DataSet> data_;
  std::vector<std::size_t> latest_;  ///< For each hash.
  std::vector<Entry> entries_;
};

/// By the earlier and the later set.
std::map<std::pair<std::size_t, std::size_t>, Overlap> overlaps_in(std::span<const DataSet> data) {
  std::map<std::pair<std::size_t, std::size_t>, Overlap> overlaps;
  PointIndex index(data);
  for (std::size_t k = 0; k < data.size(); ++k) {
    for (std::size_t i = 0; i < data[k].points.size(); ++i) {
      const std::optional<PointInSet> twin = index.add({k, i});
      if (!twin) continue;
      const Measurement& earlier = data[twin->set].points[twin->point];
      const Measurement& later = data[k].points[i];
      Overlap& overlap =
          overlaps.try_emplace({twin->set, k}, Overlap{0, false, earlier.line, later.line}).first->second;
      ++overlap.points;
      overlap.has_equal_errors =
          overlap.has_equal_errors ||
          std::abs(earlier.statistical - later.statistical) <= 1e-3 * later.statistical;
    }
  }
  return overlaps;
}

/// How many points of a set have an x and a Q2 that the other has too.
std::size_t places_shared(const DataSet& set, const DataSet& other) {
  const auto place_of = [](const Measurement& m) {
    const std::array<float, 3> all = coordinates_of(m);
    return std::bit_cast<std::uint64_t>(std::array{all[0], all[1]});
  };
  std::unordered_set<std::uint64_t> places;
  for (const Measurement& m : other.points) places.insert(place_of(m));
  return std::ranges::count_if(set.points,
                               [&](const Measurement& m) { return places.contains(place_of(m)); });
}

/// Two measurements at one place may round to one value. Then their errors mostly differ, and so do the
/// values at the other places that two sets share.
bool is_by_chance(const Overlap& overlap, const DataSet& earlier, const DataSet& later) {
  const auto is_few_of = [&](std::size_t all) { return 10 * overlap.points < all; };
  if (!is_few_of(std::min(earlier.points.size(), later.points.size()))) return false;
  return !overlap.has_equal_errors || (&earlier != &later && is_few_of(places_shared(later, earlier)));
}

void report_overlaps(std::span<const DataSet> data, Notices& notices) {
  constexpr std::size_t kMostReported = 20;
  for (const auto& [sets, overlap] : overlaps_in(data)) {
    const DataSet& earlier = data[sets.first];
    const DataSet& later = data[sets.second];
    if (is_by_chance(overlap, earlier, later)) continue;
    if (notices.all().size() == kMostReported) return;
    if (sets.first != sets.second && overlap.points == later.points.size() &&
        overlap.points == earlier.points.size()) {
      notices.add(Code::doubtful_data, Severity::serious,
                  fmt::format("{}, so its {} points count twice in chi-square, and a fit's errors come out "
                              "too small; name it once",
                              file_or_name(earlier) == file_or_name(later)
                                  ? file_or_name(later) + " is given twice"
                                  : fmt::format("{} holds the same data as {}", file_or_name(later),
                                                file_or_name(earlier)),
                              overlap.points));
      continue;
    }
    notices.add(
        Code::doubtful_data, Severity::doubt,
        fmt::format(
            "{}:{}: this point is also at {}:{}{}, and so counts twice in chi-square; {}",
            file_or_name(later), overlap.later_line, file_or_name(earlier), overlap.earlier_line,
            overlap.points > 1 ? fmt::format(" (one of {} such)", overlap.points) : "",
            sets.first == sets.second ? "remove one of the rows" : "remove or cut it in one of the two"));
  }
}

/// The letters in lower case, and the numbers without leading zeros. A plus sign stays, as in e+p.
std::string skeleton_of(std::string_view name) {
  std::string skeleton;
  bool is_in_number = false;
  for (std::size_t i = 0; i < name.size(); ++i) {
    const char c = name[i];
    const bool is_padding = c == '0' && !is_in_number && i + 1 < name.size() && is_digit(name[i + 1]);
    if (is_padding) continue;
    // The mark keeps 1_1 apart from 11.
    if (is_digit(c) && !is_in_number) skeleton += '#';
    is_in_number = is_digit(c);
    if (is_digit(c) || is_letter(c) || c == '+' || static_cast<unsigned char>(c) > 0x7F) skeleton += c;
  }
  return lower(skeleton);
}

/// Names are spelt alike if they share one of these: the second lacks a first word that only says
/// "correlated".
std::array<std::string, 2> skeletons_of(const std::string& name) {
  const auto end = std::ranges::find_if_not(name, is_letter);
  const std::string first = lower(std::string(name.begin(), end));
  const bool has_prefix = first == "cor" || first == "corr" || first == "correl" || first == "correlated";
  return {skeleton_of(name), has_prefix ? skeleton_of(std::string(end, name.end())) : std::string()};
}

void report_spellings(std::span<const DataSet> data, Notices& notices) {
  if (data.size() < 2) return;
  struct Name {
    const std::string* text;
    std::vector<std::size_t> sets = {};
  };
  std::vector<Name> names;
  std::unordered_map<std::string_view, std::size_t> places;
  for (std::size_t k = 0; k < data.size(); ++k) {
    for (const ErrorSource& source : data[k].sources) {
      const auto [place, is_new] = places.try_emplace(source.name, names.size());
      if (is_new) names.push_back({&source.name});
      names[place->second].sets.push_back(k);
    }
  }
  std::unordered_map<std::string, const Name*> by_skeleton;
  std::vector<std::pair<const Name*, const Name*>> alike;
  for (const Name& name : names) {
    for (std::string& skeleton : skeletons_of(*name.text)) {
      if (skeleton.empty()) continue;
      const Name* other = by_skeleton.try_emplace(std::move(skeleton), &name).first->second;
      // A file that has both names means two sources.
      const auto has_other = [&](std::size_t set) { return std::ranges::binary_search(other->sets, set); };
      if (std::ranges::any_of(name.sets, has_other)) continue;
      alike.emplace_back(other, &name);
      break;
    }
  }
  if (alike.empty()) return;
  const auto [one, other] = alike.front();
  notices.add(
      Code::doubtful_data, Severity::doubt,
      fmt::format(
          "the correlated errors {} of {} and {} of {} differ only in spelling{}, and count as independent; "
          "spell them alike if they are one source, or else give them clearly different names",
          shown(*one->text), file_or_name(data[one->sets.front()]), shown(*other->text),
          file_or_name(data[other->sets.front()]),
          alike.size() > 1 ? fmt::format(" (one of {} such pairs)", alike.size()) : ""));
}

}  // namespace

std::string file_or_name(const DataSet& set) { return set.file.empty() ? set.name : set.file.string(); }

Notices repeats_in(std::span<const DataSet> data) {
  Notices notices;
  report_overlaps(data, notices);
  report_spellings(data, notices);
  return notices;
}

}  // namespace partonflow::detail::inline data
