// Look-ups and structure functions.
#include <fmt/core.h>

#include "boundary.hpp"

using namespace partonflow;
using namespace partonflow::detail::c;

namespace {

const Table& table_of(const partonflow_table* table) { return given(table, "table")->table; }

Flavour flavour_of(int code) {
  if ((code >= -6 && code <= 6) || code == PARTONFLOW_PHOTON) return static_cast<Flavour>(code);
  if (code == 21) return Flavour::g;
  throw InputError(fmt::format("{} is no flavour; give a PDG code from -6 to 6, 21 or 22", code));
}

DisSettings settings_for(const partonflow_table* table, const char* settings) {
  return settings == nullptr ? given(table, "table")->dis : parse_dis_settings(settings);
}

template <class Find>
partonflow_status with_error(double* value, double* error, Find find) {
  return guarded({{value}, {error}}, [&] {
    const Moment found = find();
    *given(value, "value") = found.value;
    *given(error, "error") = found.error;
  });
}

}  // namespace

const char* partonflow_table_warnings(const partonflow_table* table) {
  return table == nullptr ? "there is no table" : table->warnings.c_str();
}

partonflow_status partonflow_table_coverage(const partonflow_table* table, partonflow_options* coverage) {
  return guarded({}, [&] {
    constexpr double kNone = std::numeric_limits<double>::quiet_NaN();
    *given(coverage, "coverage") = {kNone, kNone, kNone, kNone, kNone};
    const Table& read = table_of(table);
    *coverage = {read.accuracy(), read.x_min(), read.accuracy_scope().x_max.value_or(0), read.q_min(),
                 read.q_max()};
  });
}

partonflow_status partonflow_table_xf(const partonflow_table* table, int flavour, double x, double q,
                                      double* xf) {
  return guarded({{xf}}, [&] { *given(xf, "xf") = table_of(table).xf(flavour_of(flavour), x, q); });
}

partonflow_status partonflow_table_xf_all(const partonflow_table* table, double x, double q, double* xf) {
  return guarded({{xf, kFlavourCount}},
                 [&] { std::ranges::copy(table_of(table).xf(x, q).values, given(xf, "xf")); });
}

partonflow_status partonflow_table_xf_with_nf(const partonflow_table* table, double x, double q, int nf,
                                              double* xf) {
  return guarded({{xf, kFlavourCount}}, [&] {
    std::ranges::copy(table_of(table).xf(x, {q, nf}).values, given(xf, "xf"));
  });
}

partonflow_status partonflow_table_xf_many(const partonflow_table* table, size_t points, const double* x,
                                           const double* q, double* xf) {
  static_assert(sizeof(Partons) == kFlavourCount * sizeof(double) && alignof(Partons) == alignof(double));
  return guarded({{xf, points * kFlavourCount}}, [&] {
    table_of(table).xf(given(x, points, "x"), given(q, points, "q"),
                       given(reinterpret_cast<Partons*>(xf), points, "xf"));
  });
}

partonflow_status partonflow_table_error(const partonflow_table* table, int flavour, double x, double q,
                                         double* error) {
  return guarded({{error}},
                 [&] { *given(error, "error") = table_of(table).error(flavour_of(flavour), x, q); });
}

partonflow_status partonflow_table_alpha_s(const partonflow_table* table, double q, double* alpha_s) {
  return guarded({{alpha_s}}, [&] { *given(alpha_s, "alpha_s") = table_of(table).alpha_s(q); });
}

partonflow_status partonflow_table_moment(const partonflow_table* table, const char* name, double n, double q,
                                          double* value, double* error) {
  return with_error(value, error, [&] {
    if (given(name, "name") == name_of(Flavour::photon)) return table_of(table).photon_moment(n, q);
    const std::optional<Partons> weights = parse_combination(name);
    if (!weights)
      throw InputError(
          fmt::format("'{}' is no flavour or sum; give a name such as g, ubar, u_v or singlet", name));
    return table_of(table).moment_with_error(*weights, n, q);
  });
}

partonflow_status partonflow_table_luminosity(const partonflow_table* table, const char* channel, double mass,
                                              double sqrt_s, double* value, double* error) {
  return with_error(value, error,
                    [&] { return luminosity(table_of(table), given(channel, "channel"), mass, sqrt_s); });
}

void partonflow_table_free(partonflow_table* table) { delete table; }

partonflow_status partonflow_structure_function(const partonflow_table* table, const char* name, double x,
                                                double q, const char* settings, double* value) {
  return guarded({{value}}, [&] {
    *given(value, "value") =
        structure_function(table_of(table), {given(name, "name"), x, q}, settings_for(table, settings));
  });
}

partonflow_status partonflow_predictor_new(const partonflow_table* example, size_t points,
                                           const char* const* names, const double* x, const double* q,
                                           const double* y, const char* settings,
                                           partonflow_predictor** predictor) {
  return made(predictor, [&] {
    std::vector<DisPoint> all;
    for (std::size_t i = 0; i < points; ++i) {
      all.push_back({given(given(names, "names")[i], "a name"), given(x, "x")[i], given(q, "q")[i],
                     y == nullptr ? std::nullopt : std::optional(y[i])});
    }
    return partonflow_predictor{Predictor(table_of(example), std::move(all), settings_for(example, settings)),
                                points};
  });
}

partonflow_status partonflow_predictor_size(const partonflow_predictor* predictor, size_t* points) {
  return guarded({}, [&] {
    *given(points, "points") = 0;
    *points = given(predictor, "predictor")->size;
  });
}

partonflow_status partonflow_predictor_values(const partonflow_predictor* predictor,
                                              const partonflow_table* table, double* values, double* errors) {
  const std::size_t points = predictor == nullptr ? 0 : predictor->size;
  return guarded({{values, points}, {errors, points}}, [&] {
    const Predictor& prepared = given(predictor, "predictor")->predictor;
    std::ranges::copy(prepared.values(table_of(table)), given(values, points, "values").begin());
    if (errors != nullptr) std::ranges::copy(prepared.errors(table_of(table)), errors);
  });
}

void partonflow_predictor_free(partonflow_predictor* predictor) { delete predictor; }
