// The index is built in two passes that both work in cache: entries are sorted into buckets of
// consecutive rows, and then each bucket is sorted on its own.
#include "index.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "../base/counting_sort.h"
#include "../base/simd.h"

namespace ipp {
namespace {

constexpr size_t kEventsPerTask = size_t{1} << 16;
constexpr size_t kEntriesPerBucket = size_t{1} << 13;
constexpr size_t kMaxBuckets = 1024;
constexpr size_t kMaxRowBits = 16;

size_t bits_for(size_t count) {
  size_t bits = 0;
  while ((size_t{1} << bits) < count) ++bits;
  return bits;
}

std::uint64_t mask_of(size_t bits) { return (std::uint64_t{1} << bits) - 1; }

// Between the passes an entry has a pair: its row within its bucket, above its column. The pair's
// low 32 bits stand in the place of the column.
struct Buckets {
  size_t row_bits = 0;  // a bucket holds 2^row_bits rows
  size_t column_bits = 0;
  std::vector<size_t> start;   // the first entry of each, and then the total
  Buffer<std::uint16_t> high;  // each pair's other bits; null where there are none
};

// The first pass. It keeps the events' order, so a log sorted by time needs no sorting by time.
template <size_t Readings>
Buckets partition(const std::array<Reading, Readings>& readings, const EventValues& events,
                  const MutableIndex& index, Context& context) {
  const size_t rows = index.rows(), entries = index.time.size;
  const size_t wanted = std::clamp<size_t>(entries / kEntriesPerBucket, 1, kMaxBuckets);
  const size_t bits = std::min(bits_for((rows + wanted - 1) / wanted), kMaxRowBits);
  const size_t column_bits = bits_for(index.columns);
  const size_t step = std::max(kEventsPerTask, events.time.size / 1024);

  CountingSort sorter((events.time.size + step - 1) / step, ((rows - 1) >> bits) + 1);
  parallel_ranges(context, events.time.size, step, [&](size_t begin, size_t end, size_t) {
    size_t* sizes = sorter.of(begin / step);
    const size_t limit = rows, shift = bits;
    for (const Reading& reading : readings) {
      for (const int ego : Span<const int>{reading.ego.data + begin, end - begin}) {
        const size_t row = static_cast<size_t>(ego) - 1;
        require(row < limit, "The events are damaged: a node is out of range.");
        ++sizes[row >> shift];
      }
    }
  });

  Buckets buckets{bits, column_bits, sorter.lay_out(), {}};
  if (bits + column_bits > 32) buckets.high = Buffer<std::uint16_t>::dense(entries);
  parallel_ranges(context, events.time.size, step, [&](size_t begin, size_t end, size_t) {
    // Copies, since the compiler cannot tell that the stores below leave the originals alone.
    const auto ways = readings;
    const EventValues source = events;
    const MutableIndex target = index;
    const size_t row_bits = bits, shift = column_bits, size = entries;
    std::uint16_t* high = buckets.high.data();
    size_t* cursor = sorter.of(begin / step);
    for (size_t e = begin; e < end; ++e) {
      const double time = source.time[e];
      require(std::isfinite(time), "The events are damaged: a time is not finite.");
      IPP_UNROLL for (const Reading& way : ways) {
        const size_t row = static_cast<size_t>(way.ego[e]) - 1;
        const size_t column = (static_cast<size_t>(way.partner[e]) - 1) * way.stride + way.shift;
        require(column < target.columns, "The events are damaged: a node is out of range.");
        const std::uint64_t pair = (row & mask_of(row_bits)) << shift | column;
        const size_t at = cursor[row >> row_bits]++;
        put(target.column.data, at, size, static_cast<int>(pair));
        put(target.time.data, at, size, time);
        if (high != nullptr) put(high, at, size, static_cast<std::uint16_t>(pair >> 32));
        if (!source.weight.empty()) put(target.weight.data, at, size, source.weight[e]);
        if (!source.end.empty()) put(target.end.data, at, size, source.end[e]);
      }
    }
  });
  return buckets;
}

// The second pass, for one bucket. It is a stable radix sort by pair and a cell of time. The cells
// leave few entries to be compared, which is slow for a pair's handful of events because no branch
// can be predicted.
class BucketSorter {
 public:
  void sort(const Buckets& buckets, size_t bucket, const MutableIndex& index) {
    const size_t first = buckets.start[bucket];
    count_ = buckets.start[bucket + 1] - first;
    const size_t first_row = bucket << buckets.row_bits;
    const Span<double> offsets{&index.offset[first_row],
                               std::min(index.rows() - first_row, size_t{1} << buckets.row_bits)};
    std::fill(offsets.begin(), offsets.end(), static_cast<double>(first + count_));
    if (count_ == 0) return;
    require(count_ <= UINT32_MAX, "A few nodes have over four billion events. Use a cluster.");

    keys_.resize(count_);
    order_.resize(count_);
    spare_.resize(count_);
    values_.assign(&index.time[first], &index.time[first] + count_);
    make_keys(buckets, first, &index.column[first]);
    sort_keys(buckets.row_bits + buckets.column_bits + cell_bits_);
    write_in_order(buckets.column_bits, first, offsets.data, index);
    for (const Span<double>& values : {index.weight, index.end}) {
      if (values.empty()) continue;
      values_.assign(&values[first], &values[first] + count_);
      for (size_t i = 0; i < count_; ++i) values[first + i] = values_[order_[i]];
    }
  }

 private:
  using Entry = std::uint32_t;  // counted from the start of the bucket

  static constexpr size_t kMaxDigit = 11;
  static constexpr size_t kCellBits = 9;

  // Times that are in order already need no cells.
  void make_keys(const Buckets& buckets, size_t first, const int* pairs) {
    const size_t cell_bits = std::is_sorted(values_.begin(), values_.end()) ? 0 : kCellBits;
    const auto last_cell = static_cast<double>(mask_of(cell_bits));
    double low = values_[0], high = low;
    for (const double time : values_) {
      low = std::min(low, time);
      high = std::max(high, time);
    }
    const double per_cell = last_cell / (high - low);
    const size_t count = count_;
    std::uint64_t* keys = keys_.data();
    const double* times = values_.data();
    for (size_t i = 0; i < count; ++i) {
      const double cell = std::min(last_cell, (times[i] - low) * per_cell);  // also for NaN
      keys[i] = std::uint64_t{static_cast<unsigned>(pairs[i])} << cell_bits |
                static_cast<std::uint32_t>(cell);
    }
    for (size_t i = 0; i < count && buckets.high.data() != nullptr; ++i) {
      keys[i] |= std::uint64_t{buckets.high[first + i]} << (32 + cell_bits);
    }
    cell_bits_ = cell_bits;
  }

  void sort_keys(size_t bits) {
    const size_t passes = std::max<size_t>(1, (bits + kMaxDigit - 1) / kMaxDigit);
    const size_t digit = (bits + passes - 1) / passes;
    const size_t mask = mask_of(digit);
    const Span<const std::uint64_t> keys{keys_.data(), count_};
    std::iota(order_.data(), order_.data() + count_, 0);
    for (size_t shift = 0; shift < bits; shift += digit) {
      std::array<Entry, size_t{1} << kMaxDigit> next;
      std::fill_n(next.begin(), mask + 1, 0);
      for (const std::uint64_t key : keys) ++next[key >> shift & mask];
      std::exclusive_scan(next.begin(), next.begin() + mask + 1, next.begin(), Entry{0});
      Entry* sorted = spare_.data();
      const Entry* order = order_.data();
      scatter(
          0, keys.size, next.data(), [=](size_t i) { return keys[order[i]] >> shift & mask; },
          [=](size_t i, size_t at) { sorted[at] = order[i]; });
      order_.swap(spare_);
    }
  }

  // Writes the columns and the times, and the offsets of the rows up to the last that has entries.
  void write_in_order(size_t column_bits, size_t first, double* offsets,
                      const MutableIndex& index) {
    int* columns = &index.column[first];
    double* times = &index.time[first];
    const std::uint64_t column_mask = mask_of(column_bits);
    const std::uint64_t* keys = keys_.data();
    const Entry* order = order_.data();
    const double* values = values_.data();
    const size_t cell_bits = cell_bits_, count = count_;
    std::uint64_t previous = UINT64_MAX;
    for (size_t i = 0, row = 0; i < count; ++i) {
      const size_t entry = order[i];
      const std::uint64_t key = keys[entry];
      columns[i] = static_cast<int>(key >> cell_bits & column_mask);
      times[i] = values[entry];
      while (row <= key >> (cell_bits + column_bits)) {
        offsets[row++] = static_cast<double>(first + i);
      }
      if (key == std::exchange(previous, key) && times[i] < times[i - 1]) sort_cell(i, times);
    }
  }

  // Sorts by comparison the entries that share a key with entry i, and rewrites their times so far.
  void sort_cell(size_t i, double* times) {
    const auto key_at = [&](size_t k) { return keys_[order_[k]]; };
    size_t begin = i, end = i + 1;
    while (begin > 0 && key_at(begin - 1) == key_at(i)) --begin;
    while (end < count_ && key_at(end) == key_at(i)) ++end;
    std::sort(order_.data() + begin, order_.data() + end, [&](Entry a, Entry b) {
      return std::pair(values_[a], a) < std::pair(values_[b], b);
    });
    for (size_t k = begin; k <= i; ++k) times[k] = values_[order_[k]];
  }

  size_t count_ = 0, cell_bits_ = 0;
  std::vector<std::uint64_t> keys_;
  std::vector<Entry> order_, spare_;
  std::vector<double> values_;  // a copy of the times, or of what is being put in order
};

std::pair<size_t, size_t> entries_or_none(const Index& index, size_t row) {
  return row < index.rows() ? index.entries(row) : std::pair<size_t, size_t>(0, 0);
}

}  // namespace

void build_index(const std::vector<Reading>& readings, const EventValues& events,
                 const MutableIndex& index, Context& context) {
  const size_t count = events.time.size;
  require(index.rows() > 0 && (events.weight.empty() || events.weight.size == count) &&
              (events.end.empty() || events.end.size == count),
          "The events are damaged: their columns differ in length.");
  for (const Reading& reading : readings) {
    require(reading.ego.size == count && reading.partner.size == count,
            "The events are damaged: their columns differ in length.");
  }
  require(readings.size() == 1 || readings.size() == 2, "Events are read in one way or in two.");
  const Buckets buckets = readings.size() == 1
                              ? partition<1>({readings[0]}, events, index, context)
                              : partition<2>({readings[0], readings[1]}, events, index, context);
  std::vector<BucketSorter> sorters(context.threads());
  const size_t total = buckets.start.size() - 1;
  parallel_for(context, total, [&](size_t bucket, size_t thread) {
    sorters[thread].sort(buckets, bucket, index);
    if (thread == 0) context.set_progress(static_cast<double>(bucket) / static_cast<double>(total));
  });
  index.offset[index.rows()] = static_cast<double>(index.time.size);
}

void merge_indexes(const Index& first, const Index& second, const MutableIndex& merged,
                   Context& context) {
  size_t total = 0;
  for (size_t row = 0; row < merged.rows(); ++row) {
    merged.offset[row] = static_cast<double>(total);
    for (const Index* index : {&first, &second}) {
      const auto [begin, end] = entries_or_none(*index, row);
      total += end - begin;
    }
  }
  require(total == merged.time.size, "The event index is damaged: entries are missing.");
  merged.offset[merged.rows()] = static_cast<double>(total);

  parallel_ranges(context, merged.rows(), 1024, [&](size_t begin, size_t end, size_t) {
    auto at = static_cast<size_t>(merged.offset[begin]);
    const auto take = [&](const Index& index, size_t from, size_t to) {
      std::copy(index.column.data + from, index.column.data + to, merged.column.data + at);
      std::copy(index.time.data + from, index.time.data + to, merged.time.data + at);
      for (size_t e = from; e < to && !merged.weight.empty(); ++e) {
        merged.weight[at + e - from] = index.weight_at(e);
      }
      for (size_t e = from; e < to && !merged.end.empty(); ++e) {
        merged.end[at + e - from] = index.end_at(e);
      }
      at += to - from;
    };
    for (size_t row = begin; row < end; ++row) {
      auto [i, i_end] = entries_or_none(first, row);
      for (auto [j, j_end] = entries_or_none(second, row); j < j_end; ++j) {
        const std::pair next(second.column[j], second.time[j]);
        const size_t from = i;
        while (i < i_end && std::pair(first.column[i], first.time[i]) <= next) ++i;
        take(first, from, i);
        take(second, j, j + 1);
      }
      take(first, i, i_end);
    }
  });
}

std::vector<double> column_totals(const Index& index, Context& context) {
  // Each thread has totals of its own, so it must bring several entries for each of them.
  const size_t entries = index.time.size;
  const size_t threads =
      std::clamp<size_t>(entries / (8 * index.columns + 1), 1, context.threads());
  std::vector<std::vector<double>> totals(threads, std::vector<double>(index.columns));
  const auto add = [&](size_t task, size_t thread) {
    const size_t end = std::min(entries, (task + 1) * kEventsPerTask);
    for_each_in_halves(task * kEventsPerTask, end, [index, sums = totals[thread].data()](size_t e) {
      sums[index.column_at(e)] += index.total_at(e);
    });
  };
  parallel_for(context, (entries + kEventsPerTask - 1) / kEventsPerTask, add, threads);
  for (size_t thread = 1; thread < threads; ++thread) {
    for (size_t column = 0; column < index.columns; ++column) {
      totals[0][column] += totals[thread][column];
    }
  }
  return std::move(totals[0]);
}

}  // namespace ipp
