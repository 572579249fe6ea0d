#include "hidden_pairs.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "../base/scramble.h"

namespace ipp {
namespace {

std::uint64_t key_of(size_t node, const Fold& fold) {
  require(node < fold.keys.size, "The event index is damaged: a node has no key.");
  return static_cast<std::uint32_t>(fold.keys[node]);
}

// A pair is hidden in both directions or in neither.
bool is_hidden(size_t row, size_t column, double time, const Fold& fold) {
  const std::uint64_t a = key_of(row, fold), b = key_of(fold.columns.node(column), fold);
  const std::uint64_t pair = scramble(std::min(a, b) << 32 | std::max(a, b));
  return (fold.stretch > 0 ? scramble(pair + fold.stretch_of(time)) : pair) % kFolds == fold.number;
}

// Calls visit(row, begin, end, thread) for the entries of each pair.
template <class Visit>
void for_each_pair(const Index& index, const Fold& fold, Context& context, const Visit& visit) {
  for_each_row(index, context, [&](size_t row, size_t begin, size_t end, size_t thread) {
    for (size_t next = 0; begin < end; begin = next) {
      next = index.pair_end(begin, end);
      for (size_t e = begin + 1; fold.stretch > 0 && e < next; ++e) {
        if (fold.stretch_of(index.time[e]) == fold.stretch_of(index.time[begin])) continue;
        visit(row, std::exchange(begin, e), e, thread);
      }
      visit(row, begin, next, thread);
    }
  });
}

// The draws with the smallest keys so far.
struct alignas(64) Reservoir {
  std::vector<Draw> draws;
  double bar = 1;

  void keep(size_t count) {
    if (draws.size() <= count) return;
    const auto last = draws.begin() + static_cast<std::ptrdiff_t>(count);
    std::nth_element(draws.begin(), last, draws.end(),
                     [](const Draw& a, const Draw& b) { return a.key < b.key; });
    bar = last->key;
    draws.resize(count);
  }
};

}  // namespace

void hide_pairs(const Index& index, const Fold& fold,
                const std::function<MutableIndex(size_t)>& allocate, Context& context) {
  std::vector<size_t> next(index.rows() + 1);
  for_each_pair(index, fold, context, [&](size_t row, size_t begin, size_t end, size_t) {
    if (!is_hidden(row, index.column_at(begin), index.time[begin], fold))
      next[row + 1] += end - begin;
  });
  std::partial_sum(next.begin(), next.end(), next.begin());
  const MutableIndex kept = allocate(next.back());
  for (size_t row = 0; row < next.size(); ++row) kept.offset[row] = static_cast<double>(next[row]);
  for_each_pair(index, fold, context, [&](size_t row, size_t begin, size_t end, size_t) {
    if (is_hidden(row, index.column_at(begin), index.time[begin], fold)) return;
    const auto copy = [&](const auto& from, const auto& to) {
      if (!from.empty()) std::copy(from.data + begin, from.data + end, to.data + next[row]);
    };
    copy(index.column, kept.column);
    copy(index.time, kept.time);
    copy(index.weight, kept.weight);
    copy(index.end, kept.end);
    next[row] += end - begin;
  });
}

std::vector<Draw> draw_hidden(const Index& index, const Fold& fold, size_t count, double tick,
                              Context& context) {
  // The number of instants that an entry stands for.
  const auto instants = [&](size_t e) {
    if (index.end.empty()) return 1.0;
    const double length = index.end[e] - index.time[e];
    require(length >= 0 && length <= 1e12 * tick, "The event index is damaged: an end is wrong.");
    return length > 0 ? length / tick : 0;
  };
  std::vector<Reservoir> reservoirs(context.threads());
  for_each_pair(index, fold, context, [&](size_t row, size_t begin, size_t end, size_t thread) {
    const std::uint32_t column = index.column_at(begin);
    if (!is_hidden(row, column, index.time[begin], fold)) return;
    const std::uint64_t seed =
        scramble(~(key_of(row, fold) << 32 | key_of(fold.columns.node(column), fold)) -
                 fold.columns.kind(column)) +
        (fold.stretch_of(index.time[begin]) << 32);
    double total = 0;
    for (size_t e = begin; e < end; ++e) total += instants(e);
    const size_t layer = fold.columns.layer(column);
    const double handicap =
        std::sqrt(std::max(total, 1.0)) * (layer < fold.handicaps.size ? fold.handicaps[layer] : 1);
    Reservoir& reservoir = reservoirs[thread];
    // The entries are laid end to end, and instant k lies at k + phase along them.
    const double phase = (noise(~seed) + 1) / 2;
    double passed = 0;
    std::uint64_t k = 0;
    for (size_t e = begin; e < end; passed += instants(e++)) {
      for (double along; (along = static_cast<double>(k) + phase - passed) < instants(e); ++k) {
        const double key = (noise(seed + k) + 1) / 2 * handicap;
        if (key >= reservoir.bar || index.weight_at(e) == 0) continue;
        const double time = std::min(index.time[e] + along * tick, index.end_at(e));
        reservoir.draws.push_back({key, time, static_cast<std::uint32_t>(row), column});
        if (reservoir.draws.size() >= 2 * count) reservoir.keep(count);
      }
    }
  });
  Reservoir all;
  for (const Reservoir& part : reservoirs) {
    all.draws.insert(all.draws.end(), part.draws.begin(), part.draws.end());
  }
  all.keep(count);
  return all.draws;
}

std::vector<int> find_negatives(const std::vector<Draw>& trials, const std::vector<Draw>& pool,
                                const Fold& fold, size_t count) {
  const size_t reach = 100 * count;  // entries looked at, which is 20 for each that can serve
  std::vector<int> negatives(trials.size() * count, -1);
  for (size_t i = 0; i < trials.size(); ++i) {
    const Draw& trial = trials[i];
    const auto [first, last] =
        std::equal_range(pool.begin(), pool.end(), trial,
                         [](const Draw& a, const Draw& b) { return a.time < b.time; });
    const size_t middle = static_cast<size_t>(first - pool.begin()) +
                          scramble(i) % static_cast<size_t>(last - first + 1);
    int* found = &negatives[i * count];
    for (size_t step = 0, taken = 0; step < reach && taken < count; ++step) {
      const size_t at = step % 2 == 0 ? middle + step / 2 : middle - (step + 1) / 2;
      if (at >= pool.size()) continue;  // also before the first, by wrapping round
      const std::uint32_t column = pool[at].column;
      if (pool[at].row != trial.row && fold.columns.node(column) != trial.row &&
          fold.columns.block(column) == fold.columns.block(trial.column) &&
          is_hidden(trial.row, column, trial.time, fold)) {
        found[taken++] = static_cast<int>(column);
      }
    }
  }
  return negatives;
}

}  // namespace ipp
