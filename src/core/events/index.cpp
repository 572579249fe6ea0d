// The index is built in two passes that both work in cache: entries are dealt into buckets of
// consecutive rows, and then each bucket is sorted on its own.
#include "index.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "../base/dealer.h"

namespace ipp {
namespace {

constexpr size_t kEventsPerTask = size_t{1} << 16;
constexpr size_t kEntriesPerBucket = size_t{1} << 13;
constexpr size_t kMaxBuckets = 1024;
using LocalRow = std::uint16_t;

size_t bits_for(size_t count) {
  size_t bits = 0;
  while ((size_t{1} << bits) < count) ++bits;
  return bits;
}

struct Buckets {
  size_t row_bits = 0;        // a bucket holds 2^row_bits rows
  std::vector<size_t> start;  // the first entry of each, and then the total
  Buffer<LocalRow> row;       // each entry's row within its bucket
};

// The first pass. It keeps the events' order, so a log sorted by time needs no sorting by time.
Buckets deal(const std::vector<Reading>& readings, const EventValues& events,
             const MutableIndex& index, Context& context) {
  const Span<const double> time = events.time, weight = events.weight, ends = events.end;
  const size_t rows = index.rows();
  const size_t wanted = std::clamp<size_t>(index.time.size / kEntriesPerBucket, 1, kMaxBuckets);
  const size_t bits = std::min<size_t>(bits_for((rows + wanted - 1) / wanted), 16);
  const size_t count = ((rows - 1) >> bits) + 1;
  const size_t step = std::max(kEventsPerTask, time.size / 1024);
  const size_t tasks = (time.size + step - 1) / step;

  Dealer dealer(tasks, count);
  parallel_ranges(context, time.size, step, [&](size_t begin, size_t end, size_t) {
    size_t* sizes = dealer.of(begin / step);
    for (const Reading& reading : readings) {
      for (size_t e = begin; e < end; ++e) {
        const size_t row = static_cast<size_t>(reading.owner[e]) - 1;
        require(row < rows, "The events are damaged: a node is out of range.");
        ++sizes[row >> bits];
      }
    }
  });

  Buckets buckets{bits, dealer.lay_out(), Buffer<LocalRow>::dense(index.time.size)};
  parallel_ranges(context, time.size, step, [&](size_t begin, size_t end, size_t) {
    size_t* cursor = dealer.of(begin / step);
    for (size_t e = begin; e < end; ++e) {
      require(std::isfinite(time[e]), "The events are damaged: a time is not finite.");
      for (const Reading& reading : readings) {
        const size_t row = static_cast<size_t>(reading.owner[e]) - 1;
        const size_t partner = static_cast<size_t>(reading.partner[e]) - 1;
        const size_t column = partner * reading.stride + reading.shift;
        require(column < index.columns, "The events are damaged: a node is out of range.");
        const size_t at = cursor[row >> bits]++;
        buckets.row[at] = static_cast<LocalRow>(row - (row >> bits << bits));
        index.column[at] = static_cast<int>(column);
        index.time[at] = time[e];
        if (!weight.empty()) index.weight[at] = weight[e];
        if (!ends.empty()) index.end[at] = ends[e];
      }
    }
  });
  return buckets;
}

// The second pass, for one bucket. It is a stable radix sort by row, column and a cell of time, on
// words that hold some bits of that key above an entry's number. The cells leave few entries to be
// compared, which is slow for a pair's handful of events because no branch can be predicted.
class BucketSorter {
 public:
  void sort(const Buckets& buckets, size_t bucket, const MutableIndex& index) {
    const size_t first = buckets.start[bucket];
    const size_t count = buckets.start[bucket + 1] - first;
    const size_t first_row = bucket << buckets.row_bits;
    sizes_.assign(std::min(index.rows() - first_row, size_t{1} << buckets.row_bits), 0);
    for (size_t i = 0; i < count; ++i) ++sizes_[buckets.row[first + i]];
    for (size_t row = 0, at = first; row < sizes_.size(); at += sizes_[row++]) {
      index.offset[first_row + row] = static_cast<double>(at);
    }
    if (count == 0) return;

    column_bits_ = bits_for(index.columns);
    number_bits_ = bits_for(count);
    values_.assign(&index.time[first], &index.time[first] + count);
    sort_keys(make_keys(&buckets.row[first], &index.column[first], buckets.row_bits));
    write_in_order(&index.column[first], &index.time[first]);
    for (const Span<double>& values : {index.weight, index.end}) {
      if (values.empty()) continue;
      values_.assign(&values[first], &values[first] + count);
      for (size_t i = 0; i < count; ++i) values[first + i] = values_[number(words_[i])];
    }
  }

 private:
  static constexpr size_t kMaxDigit = 11;
  static constexpr size_t kCellBits = 9;

  size_t number(std::uint64_t word) const {
    return word & ((std::uint64_t{1} << number_bits_) - 1);
  }

  // Returns the bits in a key. Times that are in order already need no cells.
  size_t make_keys(const LocalRow* rows, const int* columns, size_t row_bits) {
    cell_bits_ = std::is_sorted(values_.begin(), values_.end()) ? 0 : kCellBits;
    const auto last_cell = static_cast<double>((size_t{1} << cell_bits_) - 1);
    double low = values_[0], high = low;
    for (const double time : values_) {
      low = std::min(low, time);
      high = std::max(high, time);
    }
    const double per_cell = last_cell / (high - low);
    keys_.resize(values_.size());
    const size_t column_bits = column_bits_, cell_bits = cell_bits_;
    for (size_t i = 0; i < keys_.size(); ++i) {
      const double cell = std::min(last_cell, (values_[i] - low) * per_cell);  // also for NaN
      const auto pair = std::uint64_t{rows[i]} << column_bits | static_cast<unsigned>(columns[i]);
      keys_[i] = pair << cell_bits | static_cast<std::uint32_t>(cell);
    }
    return row_bits + column_bits + cell_bits;
  }

  void sort_keys(size_t bits) {
    const size_t passes = (bits + kMaxDigit - 1) / kMaxDigit;
    const size_t digit = passes == 0 ? 1 : (bits + passes - 1) / passes;
    const size_t mask = (size_t{1} << digit) - 1;
    const size_t number_bits = number_bits_;
    const size_t passes_per_word = std::min<size_t>(3, (64 - number_bits) / digit);
    words_.resize(keys_.size());
    spare_.resize(keys_.size());
    std::iota(words_.begin(), words_.end(), 0);
    for (size_t pass = 0; pass < passes; ++pass) {
      if (pass % passes_per_word == 0) {
        const size_t numbers = (size_t{1} << number_bits) - 1;
        for (std::uint64_t& word : words_) {
          word = keys_[word & numbers] >> (pass * digit) << number_bits | (word & numbers);
        }
      }
      const size_t shift = number_bits + pass % passes_per_word * digit;
      std::array<size_t, size_t{1} << kMaxDigit> next;
      std::fill_n(next.begin(), mask + 1, 0);
      for (const std::uint64_t word : words_) ++next[word >> shift & mask];
      for (size_t i = 0, total = 0; i <= mask; ++i) total += std::exchange(next[i], total);
      std::uint64_t* sorted = spare_.data();
      for (const std::uint64_t word : words_) sorted[next[word >> shift & mask]++] = word;
      words_.swap(spare_);
    }
  }

  // Where times are found out of order, the entries that share that key are sorted by comparison.
  void write_in_order(int* columns, double* times) {
    const std::uint64_t column_mask = (std::uint64_t{1} << column_bits_) - 1;
    const auto key_at = [&](size_t i) { return keys_[number(words_[i])]; };
    const auto earlier = [&](std::uint64_t a, std::uint64_t b) {
      return std::pair(values_[number(a)], number(a)) < std::pair(values_[number(b)], number(b));
    };
    std::uint64_t previous = UINT64_MAX;
    for (size_t i = 0, run = 0; i < words_.size(); ++i) {
      const std::uint64_t key = key_at(i);
      columns[i] = static_cast<int>(key >> cell_bits_ & column_mask);
      times[i] = values_[number(words_[i])];
      if (cell_bits_ == 0) continue;
      if (key != std::exchange(previous, key)) {
        run = i;
      } else if (times[i] < times[i - 1]) {
        size_t end = i + 1;
        while (end < words_.size() && key_at(end) == key) ++end;
        std::sort(words_.data() + run, words_.data() + end, earlier);
        for (size_t k = run; k <= i; ++k) times[k] = values_[number(words_[k])];
      }
    }
  }

  size_t column_bits_ = 0, cell_bits_ = 0, number_bits_ = 0;
  std::vector<size_t> sizes_;
  std::vector<std::uint64_t> keys_, words_, spare_;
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
    require(reading.owner.size == count && reading.partner.size == count,
            "The events are damaged: their columns differ in length.");
  }
  const Buckets buckets = deal(readings, events, index, context);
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
    const auto take = [&](const Index& index, size_t entry) {
      merged.column[at] = index.column[entry];
      merged.time[at] = index.time[entry];
      if (!merged.weight.empty()) merged.weight[at] = index.weight_at(entry);
      if (!merged.end.empty()) merged.end[at] = index.end_at(entry);
      ++at;
    };
    for (size_t row = begin; row < end; ++row) {
      auto [i, i_end] = entries_or_none(first, row);
      for (auto [j, j_end] = entries_or_none(second, row); j < j_end; ++j) {
        const std::pair next(second.column[j], second.time[j]);
        while (i < i_end && std::pair(first.column[i], first.time[i]) <= next) take(first, i++);
        take(second, j);
      }
      while (i < i_end) take(first, i++);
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
    for (size_t entry = task * kEventsPerTask; entry < end; ++entry) {
      totals[thread][index.column_at(entry)] += index.total_at(entry);
    }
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
