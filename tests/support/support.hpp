#pragma once

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <random>
#include <string>
#include <vector>

#include "numerics/kernel.hpp"
#include "partonflow/partonflow.hpp"

namespace partonflow::test {

using enum Flavour;

inline constexpr std::array kOrders = {Order::LO, Order::NLO, Order::NNLO};
inline constexpr std::array kSomeX = {1e-4, 3e-3, 0.05, 0.3, 0.6, 0.85};

/// The Les Houches coupling, with the charm mass at 1.5 GeV.
Theory usual_theory(Order order = Order::NNLO);
Theory fixed_theory(Order order, int nf = 4);
Input usual_input();
/// The usual input with a change to each point.
Input changed_input(const std::function<void(double x, Partons&)>& change);
/// A table's distributions at one scale, as a new input.
Input input_from(const Table& table, Scale scale);

/// By the measure of Options::accuracy.
double difference(const Partons& got, const Partons& want);
/// The worst over kSomeX.
double difference(const Table& got, const Table& want, Scale scale);

/// The integral of x^(n-1) times a kernel, by a quadrature that the library does not use.
double mellin_moment(const detail::KernelSum& kernel, double n);
double integral(const std::function<double(double)>& function, double from, double to);

/// The same on every platform, unlike the standard distributions.
inline double seeded_between(std::mt19937& engine, double low, double high) {
  return std::lerp(low, high, static_cast<double>(engine()) / 4294967296.0);
}

/// Succeeds if the work throws an E whose message holds every part.
template <class E = InputError>
testing::AssertionResult fails_with(const std::function<void()>& work,
                                    const std::vector<std::string>& parts) {
  try {
    work();
  } catch (const E& error) {
    for (const std::string& part : parts) {
      if (std::string(error.what()).find(part) == std::string::npos) {
        return testing::AssertionFailure() << "'" << part << "' is not in: " << error.what();
      }
    }
    return testing::AssertionSuccess();
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

bool mentions(const std::vector<std::string>& messages, const std::string& part);

/// Removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  const std::filesystem::path& path() const { return path_; }
  std::string write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

}  // namespace partonflow::test
