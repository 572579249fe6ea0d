// The event index: every node's events, sorted by partner and then by time.
#ifndef IPP_CORE_EVENTS_INDEX_H_
#define IPP_CORE_EVENTS_INDEX_H_

#include <utility>
#include <vector>

#include "../base/memory.h"
#include "../base/threads.h"

namespace ipp {

// Row i owns the entries from offset[i] up to offset[i + 1]. An entry's column is the coordinate of
// the profile that it adds to. Offsets are doubles so that R can hold them past 2^31.
template <class Int, class Real>
struct BasicIndex {
  Span<Real> offset;
  Span<Int> column;
  Span<Real> time;
  Span<Real> weight;  // empty where every weight is 1
  size_t columns = 0;
  Span<Real> end{};  // of spells, which start at `time`; empty where the events are instants

  size_t rows() const { return offset.empty() ? 0 : offset.size - 1; }
  double weight_at(size_t entry) const { return weight.empty() ? 1 : weight[entry]; }
  double end_at(size_t entry) const { return end.empty() ? time[entry] : end[entry]; }

  // The entry's weight over all time.
  double total_at(size_t entry) const {
    return weight_at(entry) * (end.empty() ? 1 : end[entry] - time[entry]);
  }

  // The entries of one row, checked.
  std::pair<size_t, size_t> entries(size_t row) const {
    require(row < rows() && offset[row] >= 0 && offset[row] <= offset[row + 1] &&
                offset[row + 1] <= static_cast<double>(time.size),
            "The event index is damaged: an offset is out of range.");
    return {static_cast<size_t>(offset[row]), static_cast<size_t>(offset[row + 1])};
  }

  // The column of one entry, checked.
  std::uint32_t column_at(size_t entry) const {
    const auto value = static_cast<std::uint32_t>(column[entry]);
    require(value < columns, "The event index is damaged: a partner is out of range.");
    return value;
  }

  // The end of the run of entries, from `begin`, that belong to one pair.
  size_t pair_end(size_t begin, size_t row_end) const {
    constexpr size_t kLeap = 8;
    size_t next = begin + 1;
    while (next + kLeap < row_end && column[next + kLeap] == column[begin]) next += kLeap + 1;
    while (next < row_end && column[next] == column[begin]) ++next;
    return next;
  }
};

using Index = BasicIndex<const int, const double>;
using MutableIndex = BasicIndex<int, double>;

// Calls visit(row, begin, end, thread) with the entries of each row, in parallel.
template <class Visit>
void for_each_row(const Index& index, Context& context, const Visit& visit) {
  constexpr size_t kRowsPerTask = 64;
  parallel_ranges(context, index.rows(), kRowsPerTask, [&](size_t from, size_t to, size_t thread) {
    for (size_t row = from; row < to; ++row) {
      const auto [begin, end] = index.entries(row);
      visit(row, begin, end, thread);
    }
  });
}

// One way of reading the events: event e is an entry in row ego[e] - 1, in the column
// stride * (partner[e] - 1) + shift. An undirected network is read both ways.
struct Reading {
  Span<const int> ego;
  Span<const int> partner;
  size_t stride = 1;
  size_t shift = 0;
};

// What the events carry into the index. The last two may be empty, as they may be there.
struct EventValues {
  Span<const double> time;
  Span<const double> weight;
  Span<const double> end;
};

// Fills `index`, which has room for one entry for each event and reading. There are one or two
// readings.
void build_index(const std::vector<Reading>& readings, const EventValues& events,
                 const MutableIndex& index, Context& context);

// Fills `merged` with the entries of both. It has at least as many rows and columns as either.
void merge_indexes(const Index& first, const Index& second, const MutableIndex& merged,
                   Context& context);

// The total weight in each column, over all time.
std::vector<double> column_totals(const Index& index, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_EVENTS_INDEX_H_
