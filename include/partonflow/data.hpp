#pragma once

#include <filesystem>
#include <limits>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "partonflow/dis.hpp"
#include "partonflow/lhapdf.hpp"
#include "partonflow/notice.hpp"

// Measurements, their predictions and chi-square: docs/data.md.
namespace partonflow {

namespace detail::inline predict {
class Prediction;
}

/// What a file leaves open. To contradict it is an error.
struct DataOptions {
  std::optional<std::string> observable = {};  ///< For commondata, one of the folder's own names.
  std::optional<std::string> target = {};      ///< A ratio's is as in "Ca:D".
  bool isoscalar = false;          ///< The data are corrected for the neutron excess of their nuclei.
  double normalisation_error = 0;  ///< Relative.
  std::vector<int> series = {};    ///< Which of a HEPData table's, from 1.
  /// What columns of the file are: x, Q2, Q, y, value, stat, sys, total, correlated, ignore and so on.
  std::map<std::string, std::string> columns = {};
  /// A square matrix for all the file's points, in place of its own errors.
  std::optional<std::filesystem::path> covariance = {};
  std::optional<std::string> variant = {};  ///< Of a folder of commondata, as "legacy".
};

struct Cuts {
  double x_min = 0;
  double x_max = 1;
  double q2_min = 0;  ///< GeV^2, as are the next two.
  double q2_max = std::numeric_limits<double>::infinity();
  double w2_min = 0;
  double nucleon_mass = DisSettings().nucleon_mass;
};

/// Its errors are absolute, and not correlated with those of other points.
struct Measurement {
  DisPoint point;
  double q2 = 0;  ///< As the file gives it.
  double value = 0;
  double statistical = 0;
  double systematic = 0;
  double fixed = 0;  ///< The part that no form of chi-square scales with the prediction.
  std::size_t line = 0;
};

/// An error that moves all points together. Sources of one name are the same in all data sets.
struct ErrorSource {
  std::string name;
  std::vector<double> shifts;  ///< Absolute, for each point.
  bool is_multiplicative = true;
};

struct DataSet {
  std::string name;
  std::filesystem::path file;
  Target target = {};
  std::optional<Target> denominator = {};  ///< Of a ratio.
  bool isoscalar = false;
  std::vector<Measurement> points = {};
  std::vector<ErrorSource> sources = {};
  double normalisation_error = 0;
  std::vector<double> covariance = {};  ///< Row by row; empty if none was given.
  std::vector<std::string> warnings = {};
  std::string experiment = {};       ///< For legends. Empty if the file does not say.
  std::vector<Notice> notices = {};  ///< Their texts are the `warnings`.
  std::optional<Cuts> cuts = {};     ///< What `cut` has applied.
  std::size_t points_cut = 0;
  /// If true, the covariance matrix and the additive sources are rescaled from the values to the predictions,
  /// which removes D'Agostini's bias. If it is not set, a fit warns where that would matter.
  std::optional<bool> t0 = {};

  DataSet cut(const Cuts& cuts) const;
  /// All errors of a point in quadrature, apart from that of the normalisation.
  double uncertainty(std::size_t point) const;
};

/// Reads a plain table, a table of HEPData, an xFitter file, a table of the HERA combination, or a folder of
/// NNPDF's commondata. Throws InputError.
DataSet read_data(const std::filesystem::path& file, const DataOptions& options = {});

/// A data set's predictions, prepared once for any number of tables. A table of the target's nucleus
/// counts as it stands, and a proton's serves any target by isospin. Safe to share between threads.
class DataPredictor {
 public:
  /// A ratio's denominator comes from its own table, if one is given. For A1 and g1_over_F1, that is the
  /// unpolarised one.
  DataPredictor(const DataSet& data, const Table& example, const DisSettings& settings = {},
                const std::optional<Table>& denominator = {});

  std::vector<double> values(const Table& table, const std::optional<Table>& denominator = {}) const;
  /// Doubts on how the examples and the settings suit the data.
  const std::vector<Notice>& notices() const { return notices_; }

 private:
  std::shared_ptr<const detail::Prediction> prediction_;
  std::vector<std::pair<int, std::optional<int>>> nuclei_;  ///< The A and Z of each side's example.
  std::vector<Notice> notices_;
};

/// From a member as it stands. `notices` takes doubts like those of a DataPredictor.
std::vector<double> predict(const DataSet& data, const PdfMember& member, const DisSettings& settings = {},
                            std::vector<Notice>* notices = nullptr);

/// `covariance` scales the multiplicative sources with the prediction, and `hera` the other errors too.
/// `uncorrelated` adds all in quadrature but the normalisation.
enum class Chi2Form { covariance, hera, uncorrelated };

/// Throws InputError for any other word than these three.
Chi2Form parse_chi2_form(std::string_view name);

struct ChiSquare {
  struct OfDataSet {
    double chi2 = 0;                     ///< With the penalties of the sources that no other data set has.
    double normalisation = 1;            ///< The fitted factor on the predictions.
    std::vector<double> shifted = {};    ///< The predictions, moved by all sources.
    std::vector<double> residuals = {};  ///< The data less those, over the errors that are left.
  };
  /// In units of the source's size. A positive one lowers the predictions, as in xFitter.
  struct Shift {
    std::string name;
    double value = 0;
  };

  double total = 0;
  double shared = 0;  ///< The penalties of the sources that several data sets have.
  std::size_t points = 0;
  std::vector<OfDataSet> data_sets;
  std::vector<Shift> shifts;
  /// On files and points that came twice, and on sources whose names differ only in spelling.
  std::vector<Notice> notices = {};
};

/// At the best shifts. Throws InputError for a point without an error, or a prediction that is not finite.
ChiSquare chi_square(std::span<const DataSet> data, std::span<const std::vector<double>> predictions,
                     Chi2Form form = Chi2Form::covariance);

}  // namespace partonflow
