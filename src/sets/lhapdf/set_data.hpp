#pragma once

#include <array>
#include <cmath>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "numerics/lazy.hpp"
#include "numerics/stencil.hpp"
#include "partonflow/lhapdf.hpp"
#include "qcd/flavours14.hpp"
#include "sets/theory_text.hpp"
#include "text/setting.hpp"

namespace partonflow::detail::inline sets::inline lhapdf {

inline constexpr int kMostMembers = 10000;  ///< File names have four digits.

std::string member_file_name(const std::string& set_name, int member);

/// "SET/3" as the set and the member. A name that has no such ending stays as it is.
std::pair<std::string, std::optional<int>> split_member(const std::string& name);

struct SetData {
  std::string name;
  std::filesystem::path folder;
  std::string info_path;
  YamlNode info;
  int size = 0;

  Setting operator[](std::string_view key) const { return Setting(info, info_path)[key].unless_null(); }
  /// Throws InputError or FileError if there is no such member.
  std::filesystem::path member_path(int member) const;
};

/// The part of a table of alpha_s between two thresholds.
struct CouplingPiece {
  double q_from = 0;
  double q_to = 0;
  std::vector<double> log_q = {};
  std::vector<double> values = {};
};

/// A member's keys, which cascade from its header to the set's .info file.
struct Metadata {
  std::shared_ptr<const SetData> set;
  std::string path;
  YamlNode header;
  Lazy<std::vector<CouplingPiece>> coupling_pieces = {};

  Setting operator[](std::string_view key) const;
};

/// Reads the header alone.
Metadata read_metadata(const PdfSet& set, int member);

struct Subgrid {
  std::vector<double> q;
  std::vector<Partons> values;      ///< [x knot][Q knot]
  std::vector<double> others = {};  ///< The columns that are no quark or gluon: [x knot][Q knot][column]

  /// `column` is from MemberData::column_of. One that the set lacks is zero.
  double at(std::size_t x_knot, std::size_t q_knot, std::optional<int> column) const {
    const std::size_t row = x_knot * q.size() + q_knot;
    if (!column) return 0;
    if (*column < kFlavourCount) return values[row].values[*column];
    return others[row * (others.size() / values.size()) + *column - kFlavourCount];
  }
};

/// A member's settings and knots as LHAPDF's interpolation takes them.
struct LhapdfRule {
  bool is_logarithmic = true;
  bool is_cubic = true;
  double least = 0;                          ///< From ForcePositive.
  Flavours14 least_by_flavour = {};          ///< It holds only for the columns that the set has.
  std::vector<double> x = {};                ///< The knots' coordinates.
  std::vector<std::vector<double>> q2 = {};  ///< The same for each subgrid.

  double coordinate(double value) const { return is_logarithmic ? std::log(value) : value; }
};

struct MemberData {
  Metadata metadata;
  std::vector<double> x;
  std::vector<int> codes;
  std::vector<Subgrid> subgrids;
  std::vector<std::string> warnings = {};
  int number = 0;
  Lazy<LhapdfRule> rule = {};
  Lazy<PartialTheory> theory = {};

  double q_min() const { return subgrids.front().q.front(); }
  double q_max() const { return subgrids.back().q.back(); }
  /// Throws RangeError, with the card key, unless Q is within `slack` of the knots.
  void require_scale(double q, double slack, const char* key = "input.Q") const;
  /// The place of a PDG code for Subgrid::at. Every quark and the gluon have one, listed or not.
  std::optional<int> column_of(int code) const;
  /// On an edge, the upper one unless `lower` is set.
  const Subgrid& subgrid_at(double q, bool lower = false) const;
};

/// Throws InputError with the line.
MemberData parse_member(std::shared_ptr<const SetData> set, const std::string& text, const std::string& path);

inline bool is_parton(int code) { return code == 21 || (code >= -6 && code <= 6); }
inline int code_of(Flavour flavour) { return flavour == Flavour::g ? 21 : static_cast<int>(flavour); }

}  // namespace partonflow::detail::inline sets::inline lhapdf
