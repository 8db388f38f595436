// The stored form of tables and operators: docs/formats.md.
#include <fmt/core.h>

#include <bit>
#include <boost/crc.hpp>
#include <cstring>

#include "evolution/default_accuracy.hpp"
#include "evolution/flavour_model.hpp"
#include "evolution/operator_data.hpp"
#include "partonflow/errors.hpp"
#include "partonflow/operator.hpp"
#include "solver/grid_fit.hpp"

namespace partonflow {
namespace detail::inline evolution {
namespace {

static_assert(std::endian::native == std::endian::little, "the stored form is little-endian");

constexpr std::string_view kOperatorMark = "partonflow operator\n";
constexpr std::string_view kTableMark = "partonflow table\n";
constexpr int kFormat = 6;

double checksum(std::string_view bytes) {
  boost::crc_32_type crc;
  crc.process_bytes(bytes.data(), bytes.size());
  return crc.checksum();
}

void require(bool holds) {
  if (!holds) throw InputError("the data are damaged or cut off; make them again");
}

/// Every number is stored as a double.
class Writer {
 public:
  static constexpr bool kReads = false;
  explicit Writer(std::string_view mark) : bytes_(mark) { number(kFormat); }

  template <class T>
  void number(const T& value) {
    const auto stored = static_cast<double>(value);
    raw(&stored, sizeof stored);
  }
  static int format() { return kFormat; }
  void raw(const void* data, std::size_t size) {
    if (size > 0) bytes_.append(static_cast<const char*>(data), size);
  }
  std::size_t length(std::size_t count) {
    number(count);
    return count;
  }
  std::string finish() {
    number(checksum(bytes_));
    return std::move(bytes_);
  }

 private:
  std::string bytes_;
};

class Reader {
 public:
  static constexpr bool kReads = true;
  Reader(std::string_view bytes, std::string_view mark) : rest_(bytes) {
    if (!bytes.starts_with(mark))
      throw InputError(fmt::format("this is no {}", mark.substr(0, mark.size() - 1)));
    rest_.remove_prefix(mark.size());
    number(format_);
    if (format_ < 1 || format_ > kFormat) {
      throw InputError(
          fmt::format("the format is version {}, and this release reads up to {}; use a later release",
                      format_, kFormat));
    }
    require(rest_.size() >= sizeof(double));
    rest_.remove_suffix(sizeof(double));
    double stored = 0;
    std::memcpy(&stored, rest_.data() + rest_.size(), sizeof stored);
    require(stored == checksum(bytes.substr(0, bytes.size() - sizeof stored)));
  }

  template <class T>
  void number(T& value) {
    double stored = 0;
    raw(&stored, sizeof stored);
    require(std::is_floating_point_v<T> || (stored >= 0 && stored < 2e9));
    if constexpr (std::is_enum_v<T>) {
      value = static_cast<T>(static_cast<int>(stored));
    } else {
      value = static_cast<T>(stored);
    }
  }
  void raw(void* data, std::size_t size) {
    require(size <= rest_.size());
    if (size > 0) std::memcpy(data, rest_.data(), size);
    rest_.remove_prefix(size);
  }
  std::size_t length(std::size_t count) {
    number(count);
    require(count <= rest_.size());
    return count;
  }
  int format() const { return format_; }
  std::size_t left() const { return rest_.size(); }

 private:
  std::string_view rest_;
  int format_ = 0;
};

/// Writes or reads, so that the two cannot drift apart. A writer is given copies, or what it leaves
/// unchanged.
template <class Archive>
struct Transfer {
  Archive& archive;

  template <class... T>
  void all(T&... values) {
    (one(values), ...);
  }

  template <class T>
  requires std::is_arithmetic_v<T> || std::is_enum_v<T>
  void one(T& value) { archive.number(value); }

  template <class T>
  void one(std::optional<T>& value) {
    bool is_set = value.has_value();
    one(is_set);
    if (is_set) one(Archive::kReads ? value.emplace() : value.value());
  }
  template <class A, class B>
  void one(std::variant<A, B>& value) {
    std::size_t which = value.index();
    one(which);
    if (Archive::kReads) value = which == 0 ? std::variant<A, B>(A{}) : B{};
    std::visit([this](auto& chosen) { this->one(chosen); }, value);
  }
  template <class T>
  void one(std::vector<T>& values) {
    values.resize(archive.length(values.size()));
    for (T& value : values) one(value);
  }
  void one(std::string& text) {
    text.resize(archive.length(text.size()));
    archive.raw(text.data(), text.size());
  }
  void one(Scale& v) { all(v.q, v.nf); }
  void one(AlphaS& v) {
    all(v.value, v.scale);
    if (archive.format() > 1) all(v.order, v.flavours);
    if (archive.format() > 5) all(v.running);
    require(v.running <= CouplingRunning::expanded);
  }
  void one(Lambda& v) {
    all(v.gev, v.nf);
    if (archive.format() > 1) all(v.order, v.flavours);
  }
  void one(FixedFlavours& v) { all(v.nf); }
  void one(ThresholdRatios& v) { all(v.charm, v.bottom, v.top); }
  void one(VariableFlavours& v) {
    all(v.charm, v.bottom, v.top, v.masses);
    if (archive.format() > 4) all(v.threshold_over_mass, v.intrinsic);
  }
  void one(Recombination& v) { all(v.radius_fm, v.k_ht); }
  void one(N3loKernels& v) { all(v.set, v.qq, v.qg, v.gq, v.gg, v.plus, v.minus, v.sea); }
  void one(Qed& v) { all(v.alpha, v.q, v.leptons); }
  void one(Theory& v) {
    all(v.order, v.alpha_s, v.flavours, v.mu_r2_over_mu_f2, v.solution, v.recombination);
    if (archive.format() > 2) all(v.kind);
    if (archive.format() > 5) all(v.n3lo, v.qed);
  }
  void one(Point& v) { all(v.x, v.q); }
  void one(Options& v) { all(v.accuracy, v.x_min, v.x_max, v.q_min, v.q_max, v.scales, v.points); }
  void one(Demand& v) { all(v.accuracy, v.x_max, v.points); }
  void one(Piece& v) { all(v.from, v.to, v.degree); }
  void one(Slab& v) {
    all(v.move, v.parent, v.stage, v.q_from, v.q_to, v.coverage, v.degree, v.clock.pole, v.time_from,
        v.time_to);
  }
};

struct StoredLayout {
  Theory theory;
  std::vector<Piece> pieces;
  std::vector<Piece> finer_pieces;
  Route route;
  Index columns = 0;
  double x_min = 0;
  double safety = 0;

  template <class Archive>
  void transfer(Archive& archive) {
    Transfer<Archive>{archive}.all(theory, pieces, finer_pieces, route, columns, x_min, safety);
  }
};

void write_layout(Writer& writer, const Layout& layout) {
  StoredLayout{physics_of(layout).theory,
               layout.grid().pieces(),
               layout.grids->check().grid().pieces(),
               layout.route,
               layout.columns,
               layout.x_min,
               layout.safety}
      .transfer(writer);
}

void require_sound(const std::vector<Piece>& pieces) {
  require(!pieces.empty() && pieces.size() < 1000);
  double edge = 0;
  for (const Piece& piece : pieces) {
    require(piece.from == edge && piece.to > edge && piece.to < 25 && piece.degree >= 1 &&
            piece.degree <= kMaxDegree);
    edge = piece.to;
  }
}

void require_sound(const Route& route, const Thresholds& thresholds) {
  require(!route.empty() && route.front().parent == 0);
  for (int s = 0; s < std::ssize(route); ++s) {
    const Slab& slab = route[s];
    require((s == 0) == (slab.move == Move::start) && slab.move <= Move::match_down &&
            (s == 0 || slab.parent < s));
    require(slab.stage >= thresholds.fewest() && slab.stage <= thresholds.most() &&
            slab.degree <= kMaxDegree);
    require((slab.degree > 0) == (slab.coverage == Coverage::all) &&
            (slab.degree == 0 || slab.move == Move::evolve));
    require(slab.stage - route[slab.parent].stage == (slab.move == Move::match_up     ? 1
                                                      : slab.move == Move::match_down ? -1
                                                                                      : 0));
  }
}

std::shared_ptr<const Layout> read_layout(Reader& reader) {
  StoredLayout stored;
  stored.transfer(reader);
  require(stored.theory.order <= Order::N3LO && running_order(stored.theory) <= Order::N3LO &&
          stored.theory.solution <= Solution::truncated);
  const Index checked = FlavourColumns(stored.theory, {}).checked;
  require(stored.columns >= checked && stored.columns <= kMostColumns);
  const auto physics = std::make_shared<const Physics>(stored.theory);
  require_sound(stored.pieces);
  require_sound(stored.finer_pieces);
  require_sound(stored.route, physics->coupling.thresholds());
  for (Slab& slab : stored.route)
    slab.clock.branch = physics->branch_from(slab.stage, std::min(slab.q_from, slab.q_to));
  require(stored.finer_pieces.size() == stored.pieces.size() + 1);
  // Before anything is allocated: a table holds at least this much, and an operator more.
  double values = 0;
  for (const Slab& slab : stored.route)
    values += slab.coverage == Coverage::none ? 0 : static_cast<double>(slab.nodes());
  require(stored.route.size() < 5000 && values * static_cast<double>(node_count(stored.pieces)) <=
                                            1e3 * static_cast<double>(reader.left() + 100));
  return std::make_shared<const Layout>(
      Layout{physics, std::make_shared<const GridPair>(stored.pieces, stored.finer_pieces),
             std::move(stored.route), stored.columns, checked, stored.x_min, stored.safety});
}

template <class Archive, class Values>
void transfer_doubles(Archive& archive, Values& values) {
  archive.raw(values.data(), values.size() * sizeof(double));
}

/// What a table says of itself. The flags tell which errors follow.
struct StoredSummary {
  TableData about;
  std::vector<std::string> warnings;
  bool has_differences = false;
  bool has_input_errors = false;

  template <class Archive>
  void transfer(Archive& archive) {
    Transfer<Archive> fields{archive};
    fields.all(about.accuracy, warnings, about.input.is_proton, about.input.mass_number);
    if (archive.format() == 1) {
      about.tolerated = std::max(kDefaultAccuracy, about.accuracy);
      about.is_asked = false;
      return;
    }
    fields.all(about.scope.floor, about.scope.x_min, about.scope.x_max, about.tolerated, about.is_asked,
               has_differences, has_input_errors);
  }
};

template <class Archive, class Data>
void transfer_slabs(Archive& archive, Data& table) {
  for (std::size_t s = 0; s < table.slabs.size(); ++s) {
    if (table.layout->route[s].coverage != Coverage::none) transfer_doubles(archive, table.slabs[s].values);
    transfer_doubles(archive, table.slabs[s].x_error);
    transfer_doubles(archive, table.slabs[s].q_error);
    transfer_doubles(archive, table.slabs[s].differences);
    transfer_doubles(archive, table.slabs[s].input_errors);
  }
}

/// Its length, and then its elements as they lie in memory.
template <class Archive, class Values>
void transfer_list(Archive& archive, Values& values) {
  const std::size_t count = archive.length(values.size());
  if constexpr (Archive::kReads) {
    require(count * sizeof(values.front()) <= archive.left());
    values.resize(count);
  }
  archive.raw(values.data(), count * sizeof(values.front()));
}

template <class Archive, class Matrices>
void transfer_matrices(Archive& archive, Matrices& matrices) {
  transfer_list(archive, matrices.runs);
  transfer_list(archive, matrices.columns);
  transfer_list(archive, matrices.large);
  transfer_list(archive, matrices.medium);
  transfer_list(archive, matrices.small);
  transfer_list(archive, matrices.units);
}

/// Its runs had doubles and then single-precision entries, which become doubles too.
void read_format_four(Reader& reader, CompactMatrices& matrices) {
  std::vector<std::array<std::uint16_t, 2>> runs;
  std::vector<double> doubles;
  std::vector<float> singles;
  transfer_list(reader, runs);
  transfer_list(reader, matrices.columns);
  transfer_list(reader, doubles);
  transfer_list(reader, singles);
  const auto take = [&](auto& left, std::size_t count) {
    require(count <= left.size());
    matrices.large.insert(matrices.large.end(), left.begin(), left.begin() + count);
    left = left.subspan(count);
  };
  std::span doubles_left(doubles);
  std::span singles_left(singles);
  for (const auto [wide, narrow] : runs) {
    const Index size = matrices.layers_in(std::ssize(matrices.runs) % matrices.groups()) * kChunk;
    take(doubles_left, wide * size);
    take(singles_left, narrow * size);
    matrices.runs.push_back({.large_count = static_cast<std::uint16_t>(wide + narrow)});
  }
}

void write_blocks(Writer& writer, const RouteOperator& blocks) {
  for (const std::vector<OperatorBlock>& of_slab : blocks) {
    for (const OperatorBlock& block : of_slab) transfer_matrices(writer, block.matrices);
  }
}

RouteOperator read_blocks(Reader& reader, RouteOperator blocks, const Grid& grid) {
  for (std::vector<OperatorBlock>& of_slab : blocks) {
    for (OperatorBlock& block : of_slab) {
      if (reader.format() > 3) {
        (reader.format() == 4 ? read_format_four
                              : transfer_matrices<Reader, CompactMatrices>)(reader, block.matrices);
        require(block.matrices.is_sound(grid));
        continue;
      }
      Stack at_nodes(grid, block.matrices.layers);
      transfer_doubles(reader, at_nodes.values());
      block.matrices = compacted(at_nodes, block.from == block.to, grid, {});
    }
  }
  return blocks;
}

}  // namespace
}  // namespace detail::inline evolution

std::string Table::to_bytes() const {
  detail::Writer writer(detail::kTableMark);
  write_layout(writer, *data_->layout);
  const detail::TableData& data = *data_;
  detail::StoredSummary{{{},
                         {},
                         data.accuracy,
                         {},
                         data.scope,
                         data.tolerated,
                         data.is_asked,
                         data.solver_accuracy,
                         data.input},
                        warnings(),
                        !data.slabs.front().differences.empty(),
                        data.has_input_errors()}
      .transfer(writer);
  transfer_slabs(writer, *data_);
  return writer.finish();
}

Table Table::from_bytes(std::string_view bytes) {
  detail::Reader reader(bytes, detail::kTableMark);
  const std::shared_ptr<const detail::Layout> layout = read_layout(reader);
  detail::StoredSummary summary;
  summary.transfer(reader);
  auto data = std::make_shared<detail::TableData>(summary.about);
  data->reset(layout);
  data->notices.add_texts(summary.warnings);
  for (detail::SlabValues& slab : data->slabs) {
    if (summary.has_differences) slab.differences.resize(layout->grids->differences_size(layout->checked));
    if (summary.has_input_errors)
      slab.input_errors.resize(detail::kErrorPatterns * layout->checked * layout->grid().stride());
  }
  transfer_slabs(reader, *data);
  detail::require(reader.left() == 0);
  return Table(std::move(data));
}

std::string Operator::to_bytes() const {
  detail::Writer writer(detail::kOperatorMark);
  write_layout(writer, *data_->layout);
  Options options = data_->direct.options();
  detail::Demand demand = data_->demand;
  detail::Transfer<detail::Writer>{writer}.all(options, demand);
  write_blocks(writer, data_->matrices.main);
  write_blocks(writer, data_->matrices.check);

  return writer.finish();
}

Operator Operator::from_bytes(std::string_view bytes) {
  detail::Reader reader(bytes, detail::kOperatorMark);
  const std::shared_ptr<const detail::Layout> layout = read_layout(reader);
  Options options;
  detail::Demand demand;
  detail::Transfer<detail::Reader>{reader}.all(options, demand);
  const Theory& theory = physics_of(*layout).theory;
  detail::require(!theory.recombination && layout->columns == detail::FlavourColumns(theory, {}).count &&
                  operator_bytes(*layout) <= (reader.format() > 3
                                                  ? detail::kMostOperatorBytes
                                                  : 4.0 * static_cast<double>(reader.left()) + 1e6));

  detail::Model model =
      flavour_model(std::static_pointer_cast<const detail::Physics>(layout->running), layout->route);
  detail::RouteOperator main =
      read_blocks(reader, empty_operator(model, layout->route, false), layout->grid());
  detail::RouteOperator check =
      read_blocks(reader, empty_operator(model, layout->route, true), layout->grids->check().grid());

  detail::require(reader.left() == 0);
  return Operator(std::make_shared<const detail::OperatorData>(
      detail::OperatorData{Evolver(theory, options),
                           std::move(model),
                           std::move(demand),
                           layout,
                           {std::move(main), std::move(check)}}));
}

}  // namespace partonflow
