#include "halves.h"

#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "products.h"

namespace ipp {
namespace {

// Sort the numbers 1 to `count` by the fractional parts of their multiples of the golden ratio.
// This says which places then hold an even number. By the three-distance theorem, each number
// follows from the one before by two Fibonacci numbers, so no sorting is needed.
std::vector<bool> split_one_by_one(size_t count) {
  size_t up = 1, down = 1;  // the numbers with the least and the greatest fractional part
  for (bool is_up = true; up + down <= count; is_up = !is_up) (is_up ? up : down) = up + down;
  std::vector<bool> even(count);
  for (size_t place = 0, number = 0; place < count; ++place) {
    if (number + up <= count) {
      number += up;
    } else {
      number = (number < down ? number + up : number) - down;
    }
    even[place] = number % 2 == 0;
  }
  return even;
}

// Those entries of a chunk that reach some slot. Each half has them all, the other's at weight 0,
// so the profiles of the two have the same strips.
class Halves {
 public:
  template <class IsFirst>
  void take(const ProfileSource& source, size_t chunk, const IsFirst& is_first) {
    const Index& index = source.index();
    const Sampling& sampling = source.sampling();
    const double earliest = sampling.lower()[0], latest = sampling.upper()[sampling.slots() - 1];
    offset_.assign(1, 0);
    column_.clear();
    for (auto* values : {&time_, &end_, &first_, &second_}) values->clear();
    for (size_t i = source.chunk_start(chunk); i < source.chunk_start(chunk + 1); ++i) {
      for (auto [e, end] = index.entries(source.rows()[i]); e < end; ++e) {
        if (index.end_at(e) < earliest || index.time[e] > latest) continue;
        column_.push_back(index.column[e]);
        time_.push_back(index.time[e]);
        if (!index.end.empty()) end_.push_back(index.end[e]);
        first_.push_back(is_first(e) ? index.weight_at(e) : 0);
        second_.push_back(index.weight_at(e) - first_.back());
      }
      offset_.push_back(static_cast<double>(time_.size()));
    }
  }

  ProfileSource source_of(size_t half, const ProfileSource& whole) const {
    const Index index{view(offset_),         view(column_),
                      view(time_),           view(half == 0 ? first_ : second_),
                      whole.index().columns, view(end_)};
    return {index, {{}, index.rows()}, whole.sampling(), whole.reweighting()};
  }

 private:
  template <class T>
  static Span<const T> view(const std::vector<T>& items) {
    return {items.data(), items.size()};
  }

  std::vector<int> column_;
  std::vector<double> offset_, time_, end_, first_, second_;
};

void add_pair(HalfSums& sums, double a, double b) {
  sums.squares += (a + b) * (a + b);
  sums.products += a * b;
}

void add_scaled(HalfSums& sums, const HalfSums& more, double divisor = 1) {
  sums.squares += more.squares / divisor;
  sums.products += more.products / divisor;
}

struct alignas(64) Workspace {
  Halves halves;
  std::array<Profiles, 2> profiles;
  std::array<SlotSums<>, 2> positions;
  std::vector<HalfSums> slots;  // of one node
  HalfEnergy energy;

  void add_node(size_t node, const Block& basis, bool unit_length) {
    const ProfileView a = profiles[0].view(), b = profiles[1].view();
    slots.assign(a.slots, {});
    for (size_t s = a.start[node]; s < a.start[node + 1]; ++s) {
      for (size_t k = 0, at = s * a.width; k < a.width; ++k, ++at) {
        add_pair(slots[a.strips[s].slot + k], a.values[at], b.values[at]);
      }
    }
    const auto divisor = [&](const HalfSums& slot) { return unit_length ? slot.squares : 1; };
    for (const HalfSums& slot : slots) {
      if (slot.squares > 0) add_scaled(energy.total, slot, divisor(slot));
    }

    double *x = positions[0].get(a.slots), *y = positions[1].get(a.slots);
    by_panels(basis, [&](const Block& part, size_t) {
      with_products(a, part.panels.size(), [&](auto products) IPP_KERNEL {
        products.gather(a, node, part, x);
        products.gather(b, node, part, y);
        for (size_t slot = 0, lanes = part.columns(); slot < a.slots; ++slot) {
          if (slots[slot].squares == 0) continue;
          HalfSums sums;
          for (size_t k = slot * lanes; k < (slot + 1) * lanes; ++k) add_pair(sums, x[k], y[k]);
          add_scaled(energy.projected, sums, divisor(slots[slot]));
        }
        products.clear(a, node, x);
        products.clear(b, node, y);
      });
    });
  }
};

}  // namespace

HalfEnergy half_energy(const ProfileSource& source, const Halving& halving, const Block& basis,
                       bool unit_length, Context& context) {
  if (source.sampling().slots() == 0) return {};
  const Span<const double> times = source.index().time;
  const std::vector<bool> in_first = split_one_by_one(halving.stretch > 0 ? 0 : times.size);
  const auto is_first = [&](size_t entry) -> bool {
    if (!in_first.empty()) return in_first[entry];
    const double turn = (times[entry] - halving.origin) / (2 * halving.stretch);
    return turn - std::floor(turn) < 0.5;
  };

  std::vector<Workspace> workspaces(context.threads());
  parallel_for(context, source.chunks(), [&](size_t chunk, size_t thread) {
    Workspace& workspace = workspaces[thread];
    workspace.halves.take(source, chunk, is_first);
    const ProfileSource first = workspace.halves.source_of(0, source);
    const ProfileSource second = workspace.halves.source_of(1, source);
    for (size_t part = 0; part < first.chunks(); ++part) {
      first.fill(part, workspace.profiles[0]);
      second.fill(part, workspace.profiles[1]);
      for (size_t node = 0; node < workspace.profiles[0].nodes(); ++node) {
        workspace.add_node(node, basis, unit_length);
      }
    }
  });

  HalfEnergy energy;
  for (const Workspace& workspace : workspaces) {
    add_scaled(energy.total, workspace.energy.total);
    add_scaled(energy.projected, workspace.energy.projected);
  }
  return energy;
}

}  // namespace ipp
