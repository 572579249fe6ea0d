// Hiding a fifth of all pairs, and drawing trials from them. Every choice is a fixed function of
// the nodes' keys (see fingerprint.h). So it depends neither on their ids nor on how the rows are
// shared among threads or machines.
#ifndef IPP_CORE_SELECT_HIDDEN_PAIRS_H_
#define IPP_CORE_SELECT_HIDDEN_PAIRS_H_

#include <cstdint>
#include <functional>
#include <vector>

#include "../events/columns.h"
#include "../events/index.h"

namespace ipp {

constexpr size_t kFolds = 5;

// Which fifth of the pairs is hidden, from 0; what the columns are; and the key of each node. The
// chance that an entry is drawn is divided by the handicap of its layer, if there are layers.
struct Fold {
  size_t number = 0;
  Columns columns;
  Span<const int> keys;
  Span<const double> handicaps;
  // If `stretch` is positive, time is cut from the `origin` into stretches that long, and other
  // pairs are hidden in each. All that is said of a pair then holds of a pair in one stretch.
  double origin = 0, stretch = 0;

  std::uint64_t stretch_of(double time) const {
    const double passed = stretch > 0 ? (time - origin) / stretch : 0;
    return passed > 0 && passed < 0x1p52 ? static_cast<std::uint64_t>(passed) : 0;
  }
};

// The index without the hidden pairs. `allocate` is called once, with the number of entries.
void hide_pairs(const Index& index, const Fold& fold,
                const std::function<MutableIndex(size_t)>& allocate, Context& context);

// An entry of the index, with its row and column from 0, and the key by which it was drawn.
struct Draw {
  double key;
  double time;
  std::uint32_t row;
  std::uint32_t column;
};

// Of the hidden entries with weight, those with the `count` smallest keys. A pair's events come in
// bursts, so of its m entries only about sqrt(m) can be drawn. Spells are drawn as if they were
// instants that lie `tick` apart, so that a long one counts for more.
std::vector<Draw> draw_hidden(const Index& index, const Fold& fold, size_t count, double tick,
                              Context& context);

// For each trial, `count` negatives to its partner, or -1. They are the columns of the other nodes'
// entries in `pool` that are nearest in time, are in the same block, and whose pair with the
// trial's row is hidden too. The pool is sorted by time.
//
// If who meets whom is random, partner and negative must be exchangeable. So the pool is drawn as
// the trials are, and a negative may come twice or be the partner.
std::vector<int> find_negatives(const std::vector<Draw>& trials, const std::vector<Draw>& pool,
                                const Fold& fold, size_t count);

}  // namespace ipp

#endif  // IPP_CORE_SELECT_HIDDEN_PAIRS_H_
