#pragma once

#include <string>
#include <utility>
#include <vector>

#include "evolution/input_origin.hpp"
#include "numerics/reconstruction.hpp"

namespace partonflow::detail::inline sets {

/// One column's numbers at the knots.
struct KnotValues {
  std::vector<double> values;
  std::vector<double> rounding = {};  ///< By default, what the digits of the values show.
  std::vector<double> doubts = {};    ///< Any further errors, as from interpolating in Q.
};

/// Smooth functions of x through the knots of a table or a set, with their errors.
class KnotColumns {
 public:
  /// In a pair of columns, as of q and qbar, the smaller one and the difference are what is interpolated.
  KnotColumns(std::span<const double> x, std::vector<KnotValues> columns,
              std::span<const std::pair<int, int>> pairs = {});

  std::size_t size() const { return columns_.size(); }
  double x_min() const { return knots_->places.front().x; }
  /// An estimate for each column.
  void at(double x, std::span<Estimate> out) const;
  /// The x of the kinks and steps that matter, without near repeats.
  const std::vector<double>& breaks() const { return breaks_; }
  /// The median and nearly the least of the cells' relative errors.
  double typical_error() const { return typical_error_; }
  double least_error() const { return least_error_; }

  std::size_t knot_count() const { return knots_->places.size(); }
  /// The last knot below x = 1, and the momentum above it in the columns that are continued there as a power.
  std::pair<double, double> continued_part() const;

  struct Weakness {
    double x_from = 0;
    double x_to = 0;
    bool lacks_digits = false;
    double least_error = 0;  ///< The relative error from which a cell counts as part of it.
  };
  /// The stretch that does most to spoil a result.
  Weakness weakness(const Spoilage& spoilage) const;
  /// The relative scatter of the values in a stretch, or 0 if they lie on a smooth curve or only lack digits.
  double scatter(const Weakness& stretch) const;
  /// That in words, for a table that the user can write again.
  std::string advice(const std::string& source, const Spoilage& spoilage) const;

 private:
  struct Column {
    Reconstruction own;
    std::vector<double> doubts;
    int base = -1;  ///< If any, `own` is the difference from that column.
  };

  /// The middle of a cell; the last one may lie beyond the knots.
  double middle_of(std::size_t cell) const;
  std::size_t cell_count() const;
  /// The column with the largest relative error in a cell. Sizes count as no less than at `x_judged`.
  Estimate relative_error(std::size_t cell, double floor, double x_judged) const;
  void find_breaks();

  std::shared_ptr<const Knots> knots_;
  std::vector<Column> columns_;
  std::vector<double> breaks_;
  double typical_error_ = 0;
  double least_error_ = 0;
};

/// Takes a column for each of `flavours`, and pairs the quarks with their antiquarks. An empty one is zero.
std::shared_ptr<const KnotColumns> flavour_columns(std::span<const double> x, std::vector<KnotValues> columns,
                                                   std::span<const Flavour> flavours);

/// An input's photon has KnotColumns of its own, so that it changes neither the partons' breaks nor their
/// accuracy.
inline constexpr std::array kPhotonAlone = {Flavour::photon};

/// `column` gives those when they are first needed. If `followed` is set, it gives the values instead, and
/// its distance from them adds to the errors.
void set_photon(Input& input, InputOrigin& origin, std::function<std::shared_ptr<const KnotColumns>()> column,
                std::function<double(double x)> followed = {});

/// The columns are those of kFlavours. The origin lacks only its advice, its files and what sets know.
std::pair<Input, InputOrigin> input_from_knots(Scale scale,
                                               const std::shared_ptr<const KnotColumns>& columns);

}  // namespace partonflow::detail::inline sets
