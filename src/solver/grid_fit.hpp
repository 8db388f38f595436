#pragma once

#include <optional>
#include <vector>

#include "solver/assessment.hpp"

// Chooses the grid in x before anything is evolved.
namespace partonflow::detail::inline solver {

inline constexpr int kHighestDegreeInX = 24;

/// The degree that a smooth input needs on a piece of the usual width.
int usual_degree(double accuracy);
/// Less will do on a piece that is this small a share of its surroundings.
int graded_degree(double accuracy, double share);

/// Degrees rise in steps of two, so that similar inputs arrive at the same grid.
inline int even_at_least(double increase) { return 2 * static_cast<int>(std::ceil(increase / 2)); }

/// The grid for a smooth input.
std::vector<Piece> usual_pieces(double x_min, const Demand& demand, double extra_digits_at_small_x = 0);

/// The same stretch with edges on these x too.
std::vector<Piece> cut_at(std::vector<Piece> pieces, const std::vector<double>& x);

Index node_count(const std::vector<Piece>& pieces);

/// Cuts pieces so that they represent an input. Edges land on its kinks and steps.
class GridFitter {
 public:
  /// With the input's `errors`, it does not follow what lies within them.
  GridFitter(const Source& source, const Model& model, const Demand& demand, Source errors = {});

  /// The error of a piece's interpolant, by a measure somewhat more lenient than the accuracy's.
  double misfit(const Piece& piece) const;
  /// Pieces that cover `whole` within the tolerance; none if they would take more than `most_nodes`.
  std::optional<std::vector<Piece>> fit(const Piece& whole, double tolerance, Index most_nodes) const;
  /// The same for a whole grid, at the tightest tolerance from the accuracy's upwards that is affordable.
  std::vector<Piece> fit(const std::vector<Piece>& pieces, Index most_nodes);

 private:
  std::vector<double> sample(const Source& source, std::span<const double> u) const;
  /// The largest x times a value.
  double peak_of(const std::vector<Piece>& pieces) const;
  double narrowest(double u) const;
  Piece longest_piece(Piece piece, double tolerance) const;

  const Source& source_;
  Source errors_;
  double noise_share_;
  /// Noise above x_max that the nodes sample unevenly gives an error below it, which no accuracy asked for
  /// would lessen.
  bool follows_noise_above_;
  /// A longer step leaves some accuracy in reserve, which a whole table with none asked for can do without.
  int degree_step_;
  Index columns_;
  Index checked_;
  double accuracy_;
  double u_min_;
  std::vector<double> scales_at_u_min_;
  double negligible_ = 0;
};

}  // namespace partonflow::detail::inline solver
