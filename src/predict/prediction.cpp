#include "predict/prediction.hpp"

#include <cmath>

namespace partonflow::detail::inline predict {
namespace {

class Joined final : public Prediction {
 public:
  Joined(std::vector<SharedPrediction> parts, std::vector<std::size_t> places)
      : parts_(std::move(parts)), places_(std::move(places)) {}

  void add_needs(std::span<Needs> by_hadron) const override {
    for (const SharedPrediction& part : parts_) part->add_needs(by_hadron);
  }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    const auto append = [](std::vector<double>& all, const std::vector<double>& more) {
      all.insert(all.end(), more.begin(), more.end());
    };
    Predicted all;
    for (const SharedPrediction& part : parts_) {
      const Predicted own = part->evaluate(tables, findings);
      if (own.values.empty()) continue;
      append(all.values, own.values);
      append(all.errors, own.errors);
      all.slopes.resize(own.slopes.size());
      for (std::size_t k = 0; k < own.slopes.size(); ++k) append(all.slopes[k], own.slopes[k]);
    }
    put_in_place(all.values);
    put_in_place(all.errors);
    for (std::vector<double>& slopes : all.slopes) put_in_place(slopes);
    return all;
  }

 private:
  void put_in_place(std::vector<double>& values) const {
    if (places_.empty()) return;
    const std::vector<double> given = values;
    for (std::size_t k = 0; k < given.size(); ++k) values[places_[k]] = given[k];
  }

  std::vector<SharedPrediction> parts_;
  std::vector<std::size_t> places_;
};

class Ratio final : public Prediction {
 public:
  Ratio(SharedPrediction above, SharedPrediction below)
      : above_(std::move(above)), below_(std::move(below)) {}

  void add_needs(std::span<Needs> by_hadron) const override {
    above_->add_needs(by_hadron);
    below_->add_needs(by_hadron);
  }

  Predicted evaluate(const Tables& tables, Findings* findings) const override {
    Predicted ratio = above_->evaluate(tables, findings);
    const Predicted below = below_->evaluate(tables, findings);
    for (std::size_t i = 0; i < ratio.values.size(); ++i) {
      const double value = ratio.values[i] /= below.values[i];
      if (!ratio.errors.empty())
        ratio.errors[i] = (ratio.errors[i] + std::abs(value) * below.errors[i]) / std::abs(below.values[i]);
      for (std::size_t k = 0; k < ratio.slopes.size(); ++k)
        ratio.slopes[k][i] = (ratio.slopes[k][i] - value * below.slopes[k][i]) / below.values[i];
    }
    return ratio;
  }

 private:
  SharedPrediction above_;
  SharedPrediction below_;
};

}  // namespace

SharedPrediction joined(std::vector<SharedPrediction> parts, std::vector<std::size_t> places) {
  return std::make_shared<const Joined>(std::move(parts), std::move(places));
}

SharedPrediction ratio_of(SharedPrediction above, SharedPrediction below) {
  return std::make_shared<const Ratio>(std::move(above), std::move(below));
}

}  // namespace partonflow::detail::inline predict
