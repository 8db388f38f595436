#include "support/support.hpp"

#include <boost/math/quadrature/tanh_sinh.hpp>
#include <cmath>

#include "text/text.hpp"

namespace partonflow::test {

Theory usual_theory(Order order) {
  return {order, AlphaS{0.35, std::sqrt(2.0)}, VariableFlavours{1.5, 4.5, 175}};
}
Theory fixed_theory(Order order, int nf) { return {order, AlphaS{0.35, std::sqrt(2.0)}, FixedFlavours{nf}}; }
Input usual_input() { return preset("les-houches"); }

Input changed_input(const std::function<void(double, Partons&)>& change) {
  const Input usual = usual_input();
  return {usual.scale, [usual, change](std::span<const double> x, std::span<Partons> xf) {
            usual.sample(x, xf);
            for (std::size_t i = 0; i < x.size(); ++i) change(x[i], xf[i]);
          }};
}

Input input_from(const Table& table, Scale scale) {
  Input input(scale, [table, scale](double x) { return table.xf(x, scale); });
  input.x_min = table.x_min();
  return input;
}

double difference(const Partons& got, const Partons& want) {
  double floor = 1e-250;
  for (const double value : want.values) floor = std::max(floor, 1e-4 * std::abs(value));
  double worst = 0;
  for (const Flavour f : kFlavours) {
    const double error = std::abs(got[f] - want[f]) / std::max(std::abs(want[f]), floor);
    worst = std::isnan(error) ? INFINITY : std::max(worst, error);
  }
  return worst;
}

double difference(const Table& got, const Table& want, Scale scale) {
  double worst = 0;
  for (const double x : kSomeX) worst = std::max(worst, difference(got.xf(x, scale), want.xf(x, scale)));
  return worst;
}

double integral(const std::function<double(double)>& function, double from, double to) {
  static boost::math::quadrature::tanh_sinh<double> rule(12, 1e-40);
  // The form with the distance to the nearer end; the other asserts that no node rounds to an end.
  return rule.integrate([&](double at, double gap) { return function(gap < 0 ? from - gap : at); }, from, to,
                        1e-12);
}

double mellin_moment(const detail::KernelSum& kernel, double n) {
  const auto single = [n](const detail::Kernel& part) {
    const auto integrand = [&](double v) {
      const detail::Fraction z(std::max(v, 1e-100));
      double value = part.regular == nullptr ? 0 : part.regular(z) * std::exp(-n * v);
      for (int k = 0; k < std::ssize(part.plus); ++k)
        value += part.plus[k] * std::pow(z.l1, k) / z.x1 * std::expm1((1 - n) * v) * z.x;
      return value;
    };
    return part.delta + integral(integrand, 0, 1) + integral(integrand, 1, 70);
  };
  double sum = 0;
  for (const auto& [factor, outer, inner] : kernel)
    sum += factor * single(*outer) * (inner == nullptr ? 1 : single(*inner));
  return sum;
}

bool mentions(const std::vector<std::string>& messages, const std::string& part) {
  return std::ranges::any_of(messages,
                             [&](const std::string& message) { return detail::contains(message, part); });
}

TemporaryFolder::TemporaryFolder()
    : path_(detail::temporary_beside(std::filesystem::temp_directory_path() / "test")) {
  std::filesystem::create_directory(path_);
}

TemporaryFolder::~TemporaryFolder() {
  std::error_code ignored;
  std::filesystem::remove_all(path_, ignored);
}

std::string TemporaryFolder::write(const std::string& name, const std::string& content) const {
  std::filesystem::create_directories((path_ / name).parent_path());
  detail::write_file(path_ / name, content);
  return (path_ / name).string();
}

}  // namespace partonflow::test
