#pragma once

#include <optional>
#include <string>
#include <vector>

#include "observables/observable.hpp"
#include "text/delimited.hpp"

namespace partonflow::detail {

struct Datum {
  double x = 0;
  double q2 = 0;
  double value = 0;
  double error = 0;  ///< All its parts, in quadrature.
  std::optional<double> y;
  std::size_t line = 0;
};

/// A file's data, and as much as it says of what they are.
struct Measurements {
  std::optional<Quantity> quantity;
  std::optional<std::string> observable;
  std::optional<Target> target;
  bool is_ratio = false;
  std::optional<Target> denominator;
  std::optional<double> sqrt_s;
  std::vector<Datum> data;
  std::vector<std::string> remarks;
};

/// Tells the format by the content. `wanted` chooses among several quantities in one file.
Measurements parse_measurements(const std::string& text, const std::string& source,
                                std::optional<Quantity> wanted);

Measurements plain_measurements(const DelimitedTable& table);
Measurements hepdata_csv(const std::string& text, const std::string& source, std::optional<Quantity> wanted);
Measurements hepdata_yaml(const std::string& text, const std::string& source, std::optional<Quantity> wanted);

/// The quantity that a word such as "XF3" names by itself.
std::optional<Quantity> quantity_named(std::string_view word);

/// Lower case, without units, brackets, blanks and marks: "Q**2 [GEV**2]" gives "q2".
std::string bare_name(std::string_view name);

}  // namespace partonflow::detail
