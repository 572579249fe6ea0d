#include "moment.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <utility>

namespace ipp {
namespace {

constexpr size_t kMaxSharedSlots = 4096;
static_assert(kMaxSharedSlots < std::numeric_limits<ShortSlot>::max());

// The loose form saves more in the making than it costs in use, up to this many times the strips.
constexpr size_t kMaxLooseFactor = 2;

// Up to this many times the strips, making the profiles again for the few exact products costs less
// than rounding kept ones for all the others.
constexpr size_t kMaxRefillFactor = 8;

void scale_to_unit_length(Profiles& profiles, std::vector<double>& norms) {
  norms.resize(profiles.slots);
  for (size_t node = 0; node < profiles.nodes(); ++node) {
    profiles.for_each(node, [&](size_t, size_t slot, double x) { norms[slot] += x * x; });
    const auto invert = [](double square) {
      require(std::isfinite(square),
              "The intensities are too large to square. Scale the weights down.");
      return square > 0 ? 1 / std::sqrt(square) : 1;
    };
    if (profiles.slots < (profiles.start[node + 1] - profiles.start[node]) * profiles.width) {
      std::transform(norms.data(), norms.data() + profiles.slots, norms.data(), invert);
      profiles.for_each(node, [&](size_t, size_t slot, double& x) { x *= norms[slot]; });
      std::fill_n(norms.data(), profiles.slots, 0.0);
    } else {
      profiles.for_each(node, [&](size_t, size_t slot, double& x) { x *= invert(norms[slot]); });
      profiles.for_each(node, [&](size_t, size_t slot, double) { norms[slot] = 0; });
    }
  }
}

// Renumbers each node's slots without the gaps between its strips. A product then needs room for
// one node's events, however long the grid.
void close_gaps(Profiles& profiles, std::vector<size_t>& order) {
  profiles.slots = 0;
  for (size_t node = 0; node < profiles.nodes(); ++node) {
    order.resize(profiles.start[node + 1] - profiles.start[node]);
    std::iota(order.begin(), order.end(), profiles.start[node]);
    std::sort(order.begin(), order.end(), [&](size_t a, size_t b) {
      return profiles.strips[a].slot < profiles.strips[b].slot;
    });
    size_t removed = 0;
    size_t end = 0;
    for (const size_t s : order) {
      const size_t slot = profiles.strips[s].slot;
      if (slot > end) removed += slot - end;
      end = slot + profiles.width;
      profiles.strips[s].slot = static_cast<std::uint32_t>(slot - removed);
    }
    profiles.slots = std::max(profiles.slots, end - removed);
  }
}

// Each thread sums into its own copy of the result, which costs memory and a pass to add up. So a
// thread must bring work to match: as many entries as there are rows, four times over.
size_t useful_threads(const ProfileSource& source, size_t size, const Context& context) {
  const size_t worthwhile = std::max<size_t>(2, source.entries() / (4 * size + 1));
  return std::max<size_t>(1, std::min({context.threads(), source.chunks(), worthwhile}));
}

// Spells are slow to integrate, and on a long grid close_gaps() takes most of the time.
bool is_quick_to_fill(const ProfileSource& source) {
  return source.index().end.empty() &&
         source.sampling().slots() + Sampling::kPadding <= kMaxSharedSlots;
}

// A square root or a length needs each pair's events summed first.
bool allows_loose(const ProfileSource& source, const MomentOptions& options) {
  return is_quick_to_fill(source) && !source.reweighting().square_root && !options.unit_length;
}

void add_squares(const ProfileView& profiles, double* diagonal) {
  with_simd([&](auto) IPP_KERNEL {
    for_each_in_halves(0, profiles.size(), [&](size_t s) IPP_KERNEL {
      const double* values = profiles.values + s * profiles.width;
      diagonal[profiles.strips[s].column] +=
          profiles.width == 1 ? values[0] * values[0] : dot<kWideStrip>(values, values);
    });
  });
}

// y += the chunk's share of Sigma x
template <class Number>
void multiply(const BasicProfileView<Number>& profiles, size_t panels,
              const Operands<Number>& operands, SlotSums<Number>& room) {
  Number* sums = room.get(profiles.slots);
  with_products(profiles, panels, [&](auto products) IPP_KERNEL {
    for (size_t node = 0; node < profiles.nodes; ++node) {
      products.multiply(profiles, node, operands, sums);
    }
  });
}

void zero_rows(const Block& block, size_t begin, size_t end) {
  for (double* panel : block.panels) std::fill(panel + begin * kLanes, panel + end * kLanes, 0);
}

}  // namespace

Moment::Moment(ProfileSource source, const MomentOptions& options, Context& context)
    : source_(std::move(source)),
      options_(options),
      may_be_loose_(allows_loose(source_, options)),
      may_be_single_(static_cast<double>(source_.entries()) >=
                     options.min_single * static_cast<double>(options.size)),
      workspaces_(useful_threads(source_, options.size, context)),
      kept_(source_.chunks()),
      diagonal_(options.size) {
  const Index& index = source_.index();
  require(
      (options.coordinate.empty() ? options.size : options.coordinate.size) == index.columns &&
          (options.slot_weight.empty() || options.slot_weight.size == source_.sampling().slots()),
      "The settings do not match the events.");

  for (const double weight : options.slot_weight) root_weight_.push_back(std::sqrt(weight));
  if (!root_weight_.empty()) root_weight_.resize(root_weight_.size() + Sampling::kPadding);

  std::vector<std::vector<double>> diagonals(workspaces_.size(), diagonal_);
  const auto visit = [&](size_t chunk, size_t thread) {
    first_pass(chunk, workspaces_[thread], diagonals[thread].data());
  };
  parallel_for(context, source_.chunks(), visit, workspaces_.size());
  for (const auto& part : diagonals) {
    for (size_t i = 0; i < part.size(); ++i) diagonal_[i] += part[i];
  }
  for (const double entry : diagonal_) root_scale_ = std::max(root_scale_, entry);
  root_scale_ = std::sqrt(root_scale_);

  const size_t entry_bytes =
      sizeof(int) + sizeof(double) * (1 + !index.weight.empty() + !index.end.empty());
  for (size_t chunk = 0; chunk < source_.chunks(); ++chunk) {
    const auto& [profiles, single, first_slots] = kept_[chunk];
    const size_t slot_bytes = first_slots == nullptr ? 0 : sizeof(ShortSlot);
    bytes_read_ += single     ? single->bytes()
                   : profiles ? profiles->bytes()
                              : source_.entries(chunk) * (entry_bytes + slot_bytes);
  }
}

// Adds a chunk's share to the diagonal, and keeps whatever makes its products quickest.
void Moment::first_pass(size_t chunk, Workspace& workspace, double* diagonal) {
  std::vector<ShortSlot>& first_slots = workspace.first_slots;
  if (may_be_loose_) first_slots.resize(source_.entries(chunk));
  source_.fill(chunk, workspace.profiles, may_be_loose_ ? first_slots.data() : nullptr);
  const ProfileView profiles = finish(workspace);
  add_squares(profiles, diagonal);

  Kept& kept = kept_[chunk];
  ProfileStore& store = workspace.store;
  const auto is_within = [&](size_t factor) {
    return is_quick_to_fill(source_) && source_.loose_strips(chunk) < factor * profiles.size();
  };
  const bool single_alone = may_be_single_ && is_within(kMaxRefillFactor);
  if (workspace.kept_bytes + profiles.bytes() <= options_.cache_bytes / workspaces_.size()) {
    if (!single_alone) {
      kept.profiles = store.copy(profiles);
      workspace.kept_bytes += profiles.bytes();
    }
    if (may_be_single_) {
      const size_t bytes = workspace.tiler.plan(profiles);
      if (single_alone || 2 * bytes < profiles.bytes()) {
        kept.single = workspace.tiler.write(profiles, store);
        workspace.kept_bytes += bytes;
      }
    }
  }
  // These are a sixth the size of the index entries that they describe, and are not counted.
  if (is_within(kMaxLooseFactor) && may_be_loose_ && !kept.profiles) {
    kept.first_slots = store.copy(first_slots.data(), first_slots.size());
  }
}

ProfileView Moment::profiles_of(size_t chunk, Workspace& workspace) const {
  const auto& [profiles, single, first_slots] = kept_[chunk];
  if (profiles) return *profiles;
  if (first_slots == nullptr) {
    source_.fill(chunk, workspace.profiles);
  } else {
    source_.fill_loose(chunk, workspace.profiles, first_slots);
  }
  return finish(workspace);
}

// Applies the options to profiles that have just been made.
ProfileView Moment::finish(Workspace& workspace) const {
  Profiles& profiles = workspace.profiles;
  if (options_.unit_length) scale_to_unit_length(profiles, workspace.norms);
  if (!root_weight_.empty()) {
    profiles.scale([&](size_t, size_t slot) { return root_weight_[slot]; });
  }
  for (size_t s = 0; s < profiles.size() && !options_.coordinate.empty(); ++s) {
    std::uint32_t& column = profiles.strips[s].column;
    column = static_cast<std::uint32_t>(options_.coordinate[column]) - 1;
    require(column < options_.size, "The settings do not match the events.");
  }
  if (profiles.slots > kMaxSharedSlots) close_gaps(profiles, workspace.order);
  return profiles.view();
}

void Moment::apply(const Block& x, const Block& y, Context& context) {
  by_panels(x, [&](const Block& part, size_t first) {
    apply_panels(part, y.slice(first, part.panels.size()), context);
  });
}

// Floats reach 1e38, and the input is scaled so that a product spans the range of one profile.
bool Moment::has_single_product() const {
  constexpr double kMaxScale = 1e15;
  return may_be_single_ && root_scale_ < kMaxScale && root_scale_ > 1 / kMaxScale;
}

void Moment::apply_single(const Block& x, const Block& y, Context& context) {
  by_panels(x, [&](const Block& part, size_t first) {
    apply_single_panels(part, y.slice(first, part.panels.size()), context);
  });
}

void Moment::apply_panels(const Block& x, const Block& y, Context& context) {
  const auto zero = [&](const Block& block) {
    for_row_ranges(size(), context,
                   [&](size_t begin, size_t end, size_t) { zero_rows(block, begin, end); });
  };
  zero(y);
  for (size_t thread = 1; thread < workspaces_.size(); ++thread) {
    if (!workspaces_[thread].result.panels.empty()) continue;
    workspaces_[thread].result = OwnedBlock(size(), kMaxPanels);
    zero(workspaces_[thread].result);
  }

  const auto visit = [&](size_t chunk, size_t thread) {
    Workspace& workspace = workspaces_[thread];
    const Block& result = thread == 0 ? y : workspace.result;
    multiply(profiles_of(chunk, workspace), x.panels.size(), operands_of(x, result),
             workspace.sums);
  };
  parallel_for(context, source_.chunks(), visit, workspaces_.size());

  for_row_ranges(size(), context, [&](size_t begin, size_t end, size_t) {
    for (size_t thread = 1; thread < workspaces_.size(); ++thread) {
      for (size_t p = 0; p < y.panels.size(); ++p) {
        double* part = workspaces_[thread].result.panels[p];
        double* total = y.panels[p];
        for (size_t i = begin * kLanes; i < end * kLanes; i += kLanes) {
          Pack<kLanes, 2> sum(total + i);
          sum.add(1, Pack<kLanes, 2>(part + i));
          sum.store(total + i);
          Pack<kLanes, 2>().store(part + i);
        }
      }
    }
  });
}

void Moment::apply_single_panels(const Block& x, const Block& y, Context& context) {
  const size_t panels = x.panels.size();
  for (Workspace& workspace : workspaces_) {
    if (workspace.single_block.rows() == 0) workspace.single_block = SingleBlock(size());
  }
  for_row_ranges(size(), context, [&](size_t begin, size_t end, size_t) {
    for (const Workspace& workspace : workspaces_) {
      workspace.single_block.assign(x, 1 / root_scale_, begin, end);
    }
  });

  const auto visit = [&](size_t chunk, size_t thread) {
    Workspace& workspace = workspaces_[thread];
    const std::optional<SingleChunk>& kept = kept_[chunk].single;
    if (kept) multiply_tiles(kept->tiles, panels, workspace.single_block);
    const SingleView profiles =
        kept ? kept->profiles : workspace.tiler.round(profiles_of(chunk, workspace));
    multiply(profiles, panels, operands_of(workspace.single_block, panels), workspace.single_sums);
  };
  parallel_for(context, source_.chunks(), visit, workspaces_.size());

  for_row_ranges(size(), context, [&](size_t begin, size_t end, size_t) {
    zero_rows(y, begin, end);
    for (const Workspace& workspace : workspaces_) {
      workspace.single_block.add_to(y, root_scale_, begin, end);
    }
  });
}

}  // namespace ipp
