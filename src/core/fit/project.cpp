#include "project.h"

#include <algorithm>
#include <numeric>
#include <vector>

#include "products.h"

namespace ipp {
namespace {

struct alignas(64) Workspace {
  Profiles profiles;
  std::array<SlotSums<>, kLanes> sums;
};

// A run of up to kLanes nodes, projected on some of the basis. The coordinate first_lane + k of
// node first + i at slot b is sums[i][b * lanes + k].
struct Projected {
  size_t first;
  size_t nodes;
  size_t first_lane;
  size_t lanes;
  std::array<double*, kLanes> sums;
};

// Projects every node and hands the results to `take`, some nodes at a time, since neighbouring
// nodes share the cache lines of any output.
template <class Take>
void for_each_projected(const ProfileSource& source, const Fill& fill, const Block& basis,
                        Context& context, const Take& take) {
  std::vector<Workspace> workspaces(context.threads());
  const size_t group = source.sampling().slots() > 4096 ? 1 : kLanes;
  parallel_for(context, source.chunks(), [&](size_t chunk, size_t thread) {
    Workspace& workspace = workspaces[thread];
    fill(chunk, workspace.profiles);
    const ProfileView profiles = workspace.profiles.view();
    by_panels(basis, [&](const Block& x, size_t panel) {
      with_products(profiles, x.panels.size(), [&](auto products) IPP_KERNEL {
        for (size_t node = 0; node < profiles.nodes; node += group) {
          Projected part{source.chunk_start(chunk) + node,
                         std::min(group, profiles.nodes - node),
                         panel * kLanes,
                         x.columns(),
                         {}};
          for (size_t i = 0; i < part.nodes; ++i) {
            part.sums[i] = workspace.sums[i].get(profiles.slots);
            products.gather(profiles, node + i, x, part.sums[i]);
          }
          take(part);
          for (size_t i = 0; i < part.nodes; ++i) products.clear(profiles, node + i, part.sums[i]);
        }
      });
    });
    if (thread == 0) {
      context.set_progress(static_cast<double>(chunk) / static_cast<double>(source.chunks()));
    }
  });
}

}  // namespace

OwnedBlock pack_basis(const Basis& basis, bool squared, const ProfileSource& source,
                      Context& context) {
  const Index& index = source.index();
  require(basis.row_of_column.size == index.columns && basis.dimension > 0 &&
              basis.values.size == basis.rows * basis.dimension,
          "The fit is damaged: its basis does not match its nodes.");
  const bool all = source.entries() >= index.columns;
  OwnedBlock block(index.columns, panels_for(basis.dimension), all);
  const auto pack = [&](size_t column) {
    const auto row = static_cast<size_t>(basis.row_of_column[column]);
    require(row <= basis.rows, "The fit is damaged: its basis does not match its nodes.");
    for (size_t k = 0; k < block.columns(); ++k) {
      const double x = row > 0 && k < basis.dimension ? basis.values[k * basis.rows + row - 1] : 0;
      block(column, k) = squared ? x * x : x;
    }
  };
  if (all) {
    for_row_ranges(index.columns, context, [&](size_t begin, size_t end, size_t) {
      for (size_t column = begin; column < end; ++column) pack(column);
    });
    return block;
  }
  for (size_t i = 0; i < source.rows().count; ++i) {
    const auto [begin, end] = index.entries(source.rows()[i]);
    for (size_t e = begin; e < end; e = index.pair_end(e, end)) pack(index.column_at(e));
  }
  return block;
}

void project(const ProfileSource& source, const Fill& fill, const Block& basis,
             const Positions& positions, Context& context) {
  for (const int slot : positions.slot) {
    require(slot <= static_cast<int>(source.sampling().slots()), "A time has no slot.");
  }
  const size_t nodes = source.rows().count;
  for_each_projected(source, fill, basis, context, [&](const Projected& part) {
    const size_t lanes = std::min(part.lanes, positions.dimension - part.first_lane);
    for (size_t time = 0; time < positions.slot.size; ++time) {
      const int slot = positions.slot[time];
      for (size_t k = 0; k < lanes; ++k) {
        double* target = positions.values +
                         (time * positions.dimension + part.first_lane + k) * nodes + part.first;
        if (slot <= 0) {
          std::fill_n(target, part.nodes, positions.missing);
          continue;
        }
        const size_t at = static_cast<size_t>(slot - 1) * part.lanes + k;
        for (size_t i = 0; i < part.nodes; ++i) target[i] = part.sums[i][at];
      }
    }
  });
}

void profile_energy(const ProfileSource& source, const Fill& fill, const Block& basis,
                    double* total, double* projected, Context& context) {
  const size_t nodes = source.rows().count;
  const size_t slots = source.sampling().slots();
  const Fill measure = [&](size_t chunk, Profiles& profiles) {
    fill(chunk, profiles);
    for (size_t cell = source.chunk_start(chunk); cell < nodes * slots; cell += nodes) {
      std::fill_n(total + cell, profiles.nodes(), 0.0);
      std::fill_n(projected + cell, profiles.nodes(), 0.0);
    }
    for (size_t node = 0; node < profiles.nodes(); ++node) {
      profiles.for_each(node, [&](size_t, size_t slot, double value) {
        if (slot < slots) total[slot * nodes + source.chunk_start(chunk) + node] += value * value;
      });
    }
  };
  for_each_projected(source, measure, basis, context, [&](const Projected& part) {
    for (size_t slot = 0; slot < slots; ++slot) {
      for (size_t i = 0; i < part.nodes; ++i) {
        const size_t cell = slot * nodes + part.first + i;
        if (total[cell] == 0) continue;
        const double* x = part.sums[i] + slot * part.lanes;
        projected[cell] += std::inner_product(x, x + part.lanes, x, 0.0);
      }
    }
  });
}

}  // namespace ipp
