#include "cross_validation.h"

#include <algorithm>
#include <array>
#include <numeric>
#include <utility>
#include <vector>

#include "../fit/products.h"

namespace ipp {
namespace {

constexpr std::array<double, kWideStrip> kZeros{};

// The integral of a path's square, as multiples of each slot's square and its product with the
// next.
struct SquareIntegral {
  SquareIntegral(const Cells& cells, size_t slots) : own(slots), next(slots) {
    for (size_t cell = 0; cell < cells.end.size; ++cell) {
      const auto left = static_cast<size_t>(cells.left[cell]) - 1;
      const auto right = static_cast<size_t>(cells.right[cell]) - 1;
      require(right - left <= 1, "The cells do not match the estimator.");
      const double third = (cells.end[cell] - cells.start[cell]) / 3;
      own[left] += third;
      own[right] += third;
      (left == right ? own : next)[left] += third;
    }
  }

  std::vector<double> own, next;
};

// Scores one node on one panel of the basis. The score is a sum over dimensions, so panels add up.
class Scorer {
 public:
  Scorer(const ProfileSource& source, const Cells& cells, const SquareIntegral& integral,
         const TimeFinder& ends)
      : source_(source),
        cells_(cells),
        integral_(integral),
        ends_(ends),
        own_(source.sampling().slots() + Sampling::kPadding),
        visited_(own_.size()) {}

  double score(size_t chunk, const Block& basis) {
    source_.fill(chunk, profiles_);
    const ProfileView profiles = profiles_.view();
    double* path = sums_.get(profiles.slots);
    double total = 0;
    for (size_t panel = 0; panel < basis.panels.size(); ++panel) {
      const Block part = basis.slice(panel, 1);
      with_products(profiles, 1, [&](auto products) IPP_KERNEL {
        using Row = typename decltype(products)::Row;
        for (size_t node = 0; node < profiles.nodes; ++node) {
          products.gather(profiles, node, part, path);
          const size_t row = source_.rows()[source_.chunk_start(chunk) + node];
          total += squared_integral<Row>(node, path) -
                   2 * held_out_sum<Row>(row, node, part.panels[0], path);
          products.clear(profiles, node, path);
        }
      });
    }
    return total;
  }

 private:
  size_t left(size_t cell) const { return static_cast<size_t>(cells_.left[cell]) - 1; }
  size_t right(size_t cell) const { return static_cast<size_t>(cells_.right[cell]) - 1; }

  // Only the slots that the node's strips reach are visited, so a sparse log costs only its events.
  template <class Row>
  IPP_KERNEL double squared_integral(size_t node, const double* path) {
    Row total;
    const auto add = [&](size_t slot, double share) IPP_KERNEL {
      const Row here(path + slot * kLanes);
      Row term(path + (slot + 1) * kLanes);
      term *= integral_.next[slot];
      term.add(integral_.own[slot], here);
      term *= here;
      total.add(share, term);
    };
    const size_t slots = source_.sampling().slots(), width = profiles_.width;
    const size_t begin = profiles_.start[node], end = profiles_.start[node + 1];
    if ((end - begin) * width >= slots) {
      for (size_t slot = 0; slot < slots; ++slot) add(slot, 1);
      return total.sum();
    }
    const size_t visit = ++visit_;
    for (size_t s = begin; s < end; ++s) {
      const size_t first = profiles_.strips[s].slot;
      for (size_t slot = first; slot < std::min(first + width, slots); ++slot) {
        add(slot, static_cast<int>(std::exchange(visited_[slot], visit) != visit));
      }
    }
    return total.sum();
  }

  // Calls visit(slot, share) so that the shares of a path's values add up to its value at an
  // instant, or its integral over a spell. The path is linear in each cell.
  template <class Visit>
  IPP_KERNEL void over_entry(const Index& index, size_t entry, const Visit& visit) const {
    const auto at = [&](size_t cell, double time, double length) IPP_KERNEL {
      const double along = (time - cells_.start[cell]) / (cells_.end[cell] - cells_.start[cell]);
      visit(left(cell), length * (1 - along));
      visit(right(cell), length * along);
    };
    const double start = index.time[entry];
    size_t cell = ends_.count_before(start);
    if (index.end.empty()) return at(cell, start, 1);
    for (; cell < cells_.end.size && cells_.start[cell] < index.end[entry]; ++cell) {
      const double from = std::max(start, cells_.start[cell]);
      const double to = std::min(index.end[entry], cells_.end[cell]);
      at(cell, (from + to) / 2, to - from);
    }
  }

  void set_own(size_t strip, const double* values) {
    double* own = &own_[profiles_.strips[strip].slot];
    if (profiles_.width == 1) {
      *own = *values;
    } else {
      Pack<kWideStrip, 2>(values).store(own);
    }
  }

  // A node's strips and its events are both in order of partner, so they are walked together.
  template <class Row>
  IPP_KERNEL double held_out_sum(size_t row, size_t node, const double* panel, const double* path) {
    const Index& index = source_.index();
    const Span<const double> scale = source_.reweighting().column_scale;
    const size_t width = profiles_.width;
    size_t strip = profiles_.start[node];
    Row total;
    const auto entries = index.entries(row);
    for (size_t e = entries.first; e < entries.second;) {
      const std::uint32_t column = index.column_at(e);
      const size_t first = strip;
      for (; strip < profiles_.start[node + 1] && profiles_.strips[strip].column == column;
           ++strip) {
        set_own(strip, &profiles_.values[strip * width]);
      }
      Row others;  // the path at the pair's events, and then without the pair
      double own = 0;
      for (const size_t end = index.pair_end(e, entries.second); e < end; ++e) {
        over_entry(index, e,
                   [&, weight = index.weight_at(e)](size_t slot, double share) IPP_KERNEL {
                     others.add(weight * share, Row(path + slot * kLanes));
                     own += weight * share * own_[slot];
                   });
      }
      const Row u(panel + size_t{column} * kLanes);
      others.add(-own, u);
      others *= u;
      total.add(scale.empty() ? 1 : scale[column], others);
      for (size_t s = first; s < strip; ++s) set_own(s, kZeros.data());
    }
    return total.sum();
  }

  const ProfileSource& source_;
  const Cells& cells_;
  const SquareIntegral& integral_;
  const TimeFinder& ends_;  // of all cells but the last
  Profiles profiles_;
  SlotSums<> sums_;
  std::vector<double> own_;      // the current pair's intensity at each slot
  std::vector<size_t> visited_;  // the last visit that counted each slot
  size_t visit_ = 0;
};

}  // namespace

double cross_validate(const ProfileSource& source, const Block& basis, const Cells& cells,
                      Context& context) {
  const size_t count = cells.end.size;
  const auto is_slot = [&](int slot) {
    return static_cast<size_t>(slot) - 1 < source.sampling().slots();
  };
  require(count > 0 && cells.start.size == count && cells.left.size == count &&
              cells.right.size == count &&
              std::all_of(cells.left.begin(), cells.left.end(), is_slot) &&
              std::all_of(cells.right.begin(), cells.right.end(), is_slot) &&
              std::is_sorted(cells.end.begin(), cells.end.end()),
          "The cells do not match the estimator.");
  const SquareIntegral integral(cells, source.sampling().slots());
  std::vector<double> edges(cells.end.begin(), cells.end.end());
  edges.back() = kEndOfTime;
  const TimeFinder ends(std::move(edges), count - 1);
  std::vector<Scorer> scorers;
  scorers.reserve(context.threads());
  for (size_t thread = 0; thread < context.threads(); ++thread) {
    scorers.emplace_back(source, cells, integral, ends);
  }
  std::vector<double> scores(source.chunks());
  parallel_for(context, source.chunks(), [&](size_t chunk, size_t thread) {
    scores[chunk] = scorers[thread].score(chunk, basis);
  });
  return std::accumulate(scores.begin(), scores.end(), 0.0);
}

}  // namespace ipp
