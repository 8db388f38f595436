// Fits of cards and of problems that are written in Python.
#include "data.hpp"

namespace partonflow::python {
namespace {

/// A user's function rejects a point by raising what arithmetic does outside its domain.
template <class Work>
auto rejecting(const Work& work) {
  try {
    return work();
  } catch (const nb::python_error& error) {
    const std::string reason = with_gil([&] {
      if (!error.matches(PyExc_ValueError) && !error.matches(PyExc_ArithmeticError)) return std::string();
      const std::string text = nb::str(error.value()).c_str();
      const bool is_ours = error.matches(nb::module_::import_("partonflow.errors").attr("Error"));
      return is_ours && !text.empty() ? text : nb::type_name(error.type()).c_str() + (": " + text);
    });
    if (reason.empty()) throw;
    throw InputError(reason);
  }
}

Input rejecting_input(nb::handle given, const Theory& theory) {
  const auto wrap = [](Input input) {
    input.sample = [sample = input.sample](std::span<const double> x, std::span<Partons> xf) {
      rejecting([&] { sample(x, xf); });
    };
    return input;
  };
  Input input = wrap(input_from(given, theory));
  if (input.nucleon) input.nucleon = std::make_shared<const Input>(wrap(*input.nucleon));
  return input;
}

FitModel model_from(const nb::object& problem, std::span<const double> values) {
  const nb::object given = problem.attr("_model_at")(std::vector(values.begin(), values.end()));
  FitModel model{.settings = dis_from(given[1])};
  for (const nb::handle hadron : given[0]) {
    model.theories.push_back(theory_from(hadron[1]));
    model.inputs.push_back(rejecting_input(hadron[0], model.theories.back()));
  }
  return model;
}

/// It calls that method of the problem for block k.
ResidualBlock::Function block_function(const std::shared_ptr<nb::object>& problem, const char* method,
                                       std::size_t k) {
  return [=](std::span<const double> values, std::span<const Table> tables) {
    return rejecting([&] {
      return with_gil([&] {
        const auto found = nb::cast<Vector>(problem->attr(method)(
            k, std::vector(values.begin(), values.end()), std::vector(tables.begin(), tables.end())));
        return std::vector(found.data(), found.data() + found.size());
      });
    });
  };
}

FitProblem problem_from(nb::handle given) {
  const std::shared_ptr<nb::object> kept = shared_object(given);
  FitProblem problem{.chi2 = field<Chi2Form>(given, "chi2"),
                     .accuracy = field<std::optional<double>>(given, "accuracy")};
  for (const auto& [name, own] : nb::cast<nb::dict>(given.attr("_parameters")())) {
    const bool has_sum_rule = nb::hasattr(own, "integral");
    FitParameter& parameter = problem.parameters.emplace_back(
        has_sum_rule ? FitParameter{.sum_rule = from_python<SumRule>(own)} : from_python<FitParameter>(own));
    parameter.name = cast_field<std::string>(name, "a parameter's name");
  }
  problem.model = [kept](std::span<const double> values) {
    return rejecting([&] { return with_gil([&] { return model_from(*kept, values); }); });
  };
  for (const nb::handle data : given.attr("data")) problem.data.push_back(field<DataSet>(data, "_core"));
  for (const nb::handle block : given.attr("residuals")) {
    const std::size_t k = problem.residuals.size();
    problem.residuals.push_back(
        {field<std::string>(block, "name"), block_function(kept, "_residuals_at", k),
         block.attr("jacobian").is_none() ? nullptr : block_function(kept, "_jacobian_at", k),
         field<std::vector<Point>>(block, "points")});
  }
  problem.set_info = from_python<SetInfo>(given.attr("_set_info")());
  return problem;
}

FitResult fitted(nb::handle subject, nb::handle given, nb::handle progress) {
  auto options = from_python<FitOptions>(given);
  options.progress = [progress](const FitProgress& best) {
    with_gil([&] { progress(best.steps, best.chi2, best.parameters); });
  };
  options.checkpoint = check_signals;
  if (nb::isinstance<Card>(subject))
    return without_gil([&, card = nb::cast<Card>(subject)] { return fit(card, options); });
  return without_gil([&, problem = problem_from(subject)] { return fit(problem, options); });
}

nb::dict fields_of_fit(const FitResult& found) {
  const auto each = [](const auto& items, auto convert) {
    nb::list all;
    for (const auto& item : items) all.append(convert(item));
    return all;
  };
  Comparison comparison = found.comparison;
  comparison.points = found.results();
  nb::dict result;
  result["card"] = found.card.is_empty() ? std::nullopt : std::optional(found.card);
  result["parameters"] = each(found.parameters, [](const FittedParameter& p) {
    return nb::make_tuple(p.name, p.value, p.error, p.is_free);
  });
  result["covariance"] = found.covariance;
  result["chi2"] = found.chi2;
  result["prior_chi2"] = found.prior_chi2;
  result["steps"] = found.steps;
  result["has_converged"] = found.has_converged;
  result["comparison"] = comparison_tuple(comparison);
  result["members"] = found.members;
  result["error_type"] = found.error_type;
  result["profile"] = each(found.profile, [](const ProfilePoint& p) {
    return nb::make_tuple(p.value, p.chi2, p.has_converged, p.parameters);
  });
  result["warnings"] = found.warnings;
  result["summary"] = found.summary();
  result["notices"] = list_of(found.notices);
  result["residual_chi2"] = found.residual_chi2;
  result["hessian_tolerance"] = found.hessian_tolerance;
  result["confidence_level"] = found.confidence_level;
  result["member_rises"] = nb::tuple(nb::cast(found.member_rises));
  result["intervals"] =
      each(found.intervals, [](const ProfileInterval& p) { return nb::make_tuple(p.name, p.minus, p.plus); });
  result["minima"] = each(
      found.minima, [](const LocalMinimum& p) { return nb::make_tuple(p.chi2, p.parameters, p.starts); });
  return result;
}

/// Python's result may have been pickled, so this makes again what its members and its sets need.
FitResult members_from(nb::handle given) {
  FitResult result{
      .chi2 = field<double>(given, "chi2"),
      .members = nb::cast<std::vector<std::vector<double>>>(given.attr("members").attr("tolist")()),
      .error_type = field<std::string>(given, "error_type"),
      .warnings = field<std::vector<std::string>>(given, "warnings"),
      .hessian_tolerance = field<std::optional<double>>(given, "hessian_tolerance"),
      .confidence_level = field<double>(given, "confidence_level")};
  for (const auto& [name, own] : field<nb::dict>(given, "parameters"))
    result.parameters.push_back(
        {nb::cast<std::string>(name), field<double>(own, "value"), field<double>(own, "error")});
  if (const nb::object card = given.attr("card"); !card.is_none()) result.card = field<Card>(card, "_core");
  if (const nb::object problem = given.attr("problem"); !problem.is_none())
    result.problem = std::make_shared<const FitProblem>(problem_from(problem));
  return result;
}

/// They were fitted elsewhere.
void add_replicas(FitResult& self, const std::vector<std::vector<double>>& members,
                  const std::vector<std::vector<double>>& predictions, const nb::list& notices) {
  self.add_replicas(members, predictions);
  for (const nb::handle given : notices) {
    const auto notice = from_python<Notice>(given);
    self.notices.push_back(notice);
    self.warnings.push_back(notice.text);
  }
}

}  // namespace

void bind_fits(nb::module_& module) {
  module.def("fit", fitted);
  nb::class_<FitResult>(module, "FitResult")
      .def_static("of", members_from)
      .def("fields", fields_of_fit)
      .def_ro("member_predictions", &FitResult::member_predictions)
      .def("add_replicas", add_replicas)
      .def("ensemble", &FitResult::ensemble)
      .def("table",
           [](const FitResult& self, std::size_t member, nb::handle options, std::size_t input) {
             return without_gil(
                 [&, ranges = options_from(options)] { return self.table(member, ranges, input); });
           })
      .def("write_set", [](const FitResult& self, const std::filesystem::path& directory,
                           const std::string& name, int threads) {
        const RunOptions options{.threads = threads, .checkpoint = check_signals};
        return without_gil([&] { return self.write_set(directory, name, options); });
      });
}

}  // namespace partonflow::python
