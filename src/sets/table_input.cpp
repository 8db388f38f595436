#include "sets/table_input.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "partonflow/table_input.hpp"
#include "qcd/flavours14.hpp"
#include "qcd/photon.hpp"
#include "sets/knot_columns.hpp"
#include "sets/tabulated.hpp"

namespace partonflow {
namespace detail::inline sets {
namespace {

struct Header {
  std::optional<std::size_t> x;
  std::vector<std::size_t> columns;
  std::vector<Flavour> flavours;
  std::optional<std::size_t> q;
};

Header read_header(const DelimitedTable& table) {
  Header header;
  const auto fail = [&](const std::string& why) {
    return error_at(table.source(), table.header().line, why);
  };
  for (std::size_t column = 0; column < table.header().fields.size(); ++column) {
    const std::string& name = table.header().fields[column];
    const std::optional<Flavour> flavour = is_photon(name) ? Flavour::photon : parse_flavour(name);
    if ((lower(name) == "x" && header.x) || (flavour && std::ranges::count(header.flavours, *flavour) > 0)) {
      throw fail(fmt::format("column {} is there twice; keep one", shown(name)));
    }
    if (lower(name) == "x") {
      header.x = column;
    } else if (flavour) {
      header.columns.push_back(column);
      header.flavours.push_back(*flavour);
    } else if (lower(name) == "q") {
      header.q = column;
    } else {
      throw fail(fmt::format("column {} is no flavour; {}", shown(name), flavour_advice(name)));
    }
  }
  if (!header.x || header.flavours.empty()) throw fail("the header must name x and at least one flavour");
  return header;
}

}  // namespace

std::vector<std::string> flavour_names() {
  std::vector<std::string> names;
  for (const Flavour flavour : kFlavours) names.emplace_back(name_of(flavour));
  return names;
}

std::string flavour_advice(const std::string& name) {
  std::string sum = name;
  // The sums are also written without their underscore, as uv.
  if (!parse_combination(sum) && sum.size() > 1) sum.insert(1, "_");
  if (!parse_combination(sum)) return suggestion(name, flavour_names());
  return fmt::format("{} is a sum of flavours, and an input needs each by itself, as u = u_v + ubar; give {}",
                     shown(name), fmt::join(flavour_names(), ", "));
}

Input input_from(const DelimitedTable& table, Scale scale) {
  const Header header = read_header(table);
  std::vector<Knot> knots;
  for (const DelimitedTable::Row& row : table.rows()) {
    if (header.q && std::abs(table.number(row, *header.q) / scale.q - 1) > 1e-5) {
      throw error_at(
          table.source(), row.line,
          fmt::format(
              "this row is for Q = {}, but the input's scale is {} GeV; keep the rows of that scale only",
              row.fields[*header.q], scale.q));
    }
    knots.push_back({table.number(row, header.x.value()), {}, row.line});
    for (const std::size_t column : header.columns) knots.back().values.push_back(table.number(row, column));
  }
  knots = sorted_rows(std::move(knots), table.source());
  const std::string continued = continuation_warning(table.source(), knots.back().x);
  std::vector<double> x;
  std::vector<KnotValues> given(kFlavourCount + 1);
  for (const Knot& knot : knots) {
    x.push_back(knot.x);
    for (std::size_t k = 0; k < knot.values.size(); ++k)
      given[index_of(header.flavours[k])].values.push_back(knot.values[k]);
  }
  const KnotValues photon = std::move(given.back());
  given.pop_back();
  const std::shared_ptr<const KnotColumns> columns = flavour_columns(x, std::move(given), kFlavours);
  auto [input, origin] = input_from_knots(scale, columns);
  if (std::ranges::count(header.flavours, Flavour::photon) > 0) {
    set_photon(input, origin, [x, photon] { return flavour_columns(x, {photon}, kPhotonAlone); });
    add_notice(input, origin, Code::photon_set_aside, Severity::minor, photon_set_aside(table.source()));
  }
  origin.advice = [columns, source = table.source()](const Spoilage& spoilage) {
    return columns->advice(source, spoilage);
  };
  origin.is_noisy = [columns](const Spoilage& spoilage) {
    return columns->scatter(columns->weakness(spoilage)) > 0;
  };
  // The power may fit the rows exactly and still not hold above them.
  constexpr double kDoubtOfPower = 0.01;
  const auto [x_last, momentum] = columns->continued_part();
  origin.assumed_error = kDoubtOfPower * momentum;
  origin.assumption = fmt::format(
      "the accuracy rests on {} falling as a power of 1 - x between x = {:.4g} and 1, which holds {:.2g}% of "
      "the momentum; add rows there to confirm it",
      table.source(), x_last, 100 * momentum);
  origin.files = {std::filesystem::absolute(table.source())};
  if (!continued.empty()) add_notice(input, origin, Code::input, Severity::doubt, continued);
  if (auto warning = momentum_warning(table.source(), input.sample, input.x_min))
    add_notice(input, origin, Code::input_not_unpolarised, Severity::doubt, std::move(*warning));
  input.origin = std::make_shared<const InputOrigin>(std::move(origin));
  return input;
}

}  // namespace detail::inline sets

Input read_input_table(const std::filesystem::path& path, Scale scale) {
  return detail::input_from({detail::read_text(path, detail::kLargestTable), path.string()}, scale);
}

}  // namespace partonflow
