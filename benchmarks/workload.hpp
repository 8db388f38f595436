#pragma once

#include <functional>
#include <string>
#include <vector>

#include "family.hpp"
#include "partonflow/partonflow.hpp"

namespace partonflow::bench {

using Distributions = std::function<Partons(double x, double q)>;

/// An input and a theory, the table to fill, and the right values.
struct Workload {
  std::string name;
  Theory theory;
  Input input;
  Options ranges;
  std::vector<Point> points;
  std::vector<Partons> reference;
  double floor = 1e-4;
  const Form* form = nullptr;  ///< If the input is one of the family.

  Options options(double accuracy) const;
  /// The worst over the points, relative to the value or to `floor` of the largest flavour.
  double error(const Distributions& xf) const;
  double error(const Table& table) const;
};

/// At the points of the reference case linear-nnlo, held against a much finer solution.
Workload smooth_workload(const Form& form, const std::function<void(Theory&)>& change = {});
/// A published set, held against a much finer solution. Throws FileError if it is not installed.
Workload rough_workload(const std::string& set);
/// A smooth input with every parameter changed by up to 10%, in another way for each i.
Input varied_input(const Workload& workload, std::size_t i);

struct RandomPoints {
  explicit RandomPoints(const Workload& workload);
  std::vector<double> x;
  std::vector<double> q;
};

/// The mean over as many calls as fill a fiftieth of a second, after a first one.
double warm_time(const std::function<void()>& job);
double time_of(const std::function<void()>& job);
double median(std::vector<double> values);
/// The median ratio of the first job's time to the second's, and the second's median time.
std::pair<double, double> ratio_and_time(const std::function<void()>& first,
                                         const std::function<void()>& second);
double peak_megabytes();

}  // namespace partonflow::bench
