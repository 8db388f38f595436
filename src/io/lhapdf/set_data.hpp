#pragma once

#include <array>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "io/setting.hpp"
#include "numerics/spline.hpp"
#include "partonflow/lhapdf.hpp"

namespace partonflow::detail {

inline constexpr int kMostMembers = 10000;  ///< File names have four digits.

std::string member_file_name(const std::string& set_name, int member);

struct SetData {
  std::string name;
  std::filesystem::path folder;
  std::string info_path;
  YamlNode info;
  int size = 0;

  Setting operator[](std::string_view key) const { return Setting(info, info_path)[key]; }
  /// Throws InputError or FileError if there is no such member.
  std::filesystem::path member_path(int member) const;
};

/// A member's keys, which cascade from its header to the set's .info file.
struct Metadata {
  std::shared_ptr<const SetData> set;
  std::string path;
  YamlNode header;

  Setting operator[](std::string_view key) const;
};

/// Reads the header alone.
Metadata read_metadata(const PdfSet& set, int member);

struct Subgrid {
  std::vector<double> q;
  std::vector<Partons> values;  ///< [x knot][Q knot]
};

struct MemberData {
  Metadata metadata;
  std::vector<double> x;
  std::vector<int> codes;
  std::vector<Subgrid> subgrids;

  double q_min() const { return subgrids.front().q.front(); }
  double q_max() const { return subgrids.back().q.back(); }
};

/// Throws InputError with the line.
MemberData parse_member(std::shared_ptr<const SetData> set, const std::string& text, const std::string& path);

/// The parts of the theory that a set states; each throws InputError if it does not.
Order stated_order(const Metadata& metadata);
AlphaS stated_alpha_s(const Metadata& metadata);
std::variant<VariableFlavours, FixedFlavours> stated_flavours(const Metadata& metadata);
/// Where the stated theory is not one that can be followed exactly.
std::vector<std::string> theory_warnings(const Metadata& metadata);
/// The set's own coupling.
double set_alpha_s(const Metadata& metadata, double q);

/// Combines members as they come, by the rule that ErrorType names.
class MemberSpread {
 public:
  MemberSpread(const SetData& set, double confidence_level);
  void add(const std::vector<double>& values);
  Uncertainty result() const;

 private:
  void add_pair(const std::vector<double>& values);

  enum class Rule { replicas, hessian, symmetric };
  Rule rule_ = Rule::replicas;
  int size_;
  int core_ = 0;  ///< The members that follow the rule; pairs of parameter variations may come after them.
  double factor_ = 1;
  int next_ = 0;
  std::vector<double> first_of_pair_;
  Uncertainty sums_;  ///< The errors are kept as sums of squares.
};

}  // namespace partonflow::detail
