#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "partonflow/flavour.hpp"
#include "partonflow/notice.hpp"
#include "partonflow/options.hpp"
#include "partonflow/theory.hpp"

namespace partonflow {

namespace detail::inline solver {
struct TableData;
class PointReader;
}  // namespace detail::inline solver

struct Moment {
  double value = 0;
  double error = 0;  ///< Absolute and on the safe side, with that of the part below x_min.
  /// Empty unless the part below x_min spoils the accuracy.
  std::string warning = {};
};

/// Evolved distributions. Immutable, cheap to copy, and safe to share between threads.
/// A query outside its ranges throws RangeError. Exactly on a mass it gives the upper side, unless the
/// scale names its nf.
class Table {
 public:
  explicit Table(std::shared_ptr<const detail::TableData> data);

  Partons xf(double x, Scale scale) const;
  /// This also reads Flavour::photon, for which it throws InputError without Theory::qed.
  double xf(Flavour flavour, double x, Scale scale) const;
  /// The sum of the flavours with these weights, such as those of parse_combination("u_v").
  double xf(const Partons& weights, double x, Scale scale) const;
  /// All flavours at the points (x[i], q[i]), faster than single calls.
  void xf(std::span<const double> x, std::span<const double> q, std::span<Partons> out) const;
  /// An estimate, on the safe side, of the absolute error of xf: the solver's, and that of a set or a table.
  Partons error(double x, Scale scale) const;
  double error(Flavour flavour, double x, Scale scale) const;
  /// The same for the sum of the flavours with these weights. For q - qbar it is far below those of its
  /// terms.
  double error(const Partons& weights, double x, Scale scale) const;

  double alpha_s(Scale scale) const;
  int nf(Scale scale) const;

  /// The integral of x^(n-1) f, for f the sum of the flavours with these weights. Below x_min it continues
  /// f as a sum of powers, and throws RangeError if that part diverges or is too uncertain.
  double moment(const Partons& weights, double n, Scale scale) const;
  double moment(Flavour flavour, double n, Scale scale) const;
  /// The same with its error.
  Moment moment_with_error(const Partons& weights, double n, Scale scale) const;
  Moment photon_moment(double n, Scale scale) const;
  /// The momentum sum over all flavours, with the photon.
  double momentum(Scale scale) const;
  /// The number of quarks of this flavour less that of antiquarks.
  double valence_number(Flavour quark, Scale scale) const;
  /// For transversity: that of u less that of d. Each quark's own tensor charge is its valence_number.
  Moment tensor_charge(Scale scale) const;

  /// The accuracy reached, in the sense of accuracy_scope(). It is at most 1, which means that no digit is
  /// sure.
  double accuracy() const;
  AccuracyScope accuracy_scope() const;
  /// Empty unless something calls for care, such as a missed accuracy.
  const std::vector<std::string>& warnings() const;
  /// The same warnings as data. A stored table keeps only their texts, which come back as
  /// Notice::Code::other.
  const std::vector<Notice>& notices() const;
  const Theory& theory() const;
  int mass_number() const;  ///< Of the input.
  /// The Z of a nucleus, if the input knew it. A stored table does not keep it.
  std::optional<int> protons() const;
  double x_min() const;
  double q_min() const;
  double q_max() const;

  /// A versioned, checksummed copy. from_bytes throws InputError if it is damaged.
  std::string to_bytes() const;
  static Table from_bytes(std::string_view bytes);

  const detail::TableData& data() const { return *data_; }  ///< Internal.

 private:
  std::shared_ptr<const detail::TableData> data_;
  std::shared_ptr<const detail::PointReader> reader_;
};

}  // namespace partonflow
