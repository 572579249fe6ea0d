// The index is built in two passes that both work in cache: entries are dealt into buckets of
// consecutive rows, and then each bucket is sorted on its own.
#include "index.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <type_traits>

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

struct PlainEntry {
  std::uint64_t key;  // the row within the bucket, then the column
  double time;
};

struct WeightedEntry : PlainEntry {
  double weight;
};

struct SpellEntry : WeightedEntry {
  double end;
};

// A stable radix sort on the low `bits` bits of the key.
template <class Entry>
void sort_by_key(std::vector<Entry>& entries, std::vector<Entry>& spare, size_t bits) {
  constexpr size_t kMaxDigit = 11;
  const size_t passes = (bits + kMaxDigit - 1) / kMaxDigit;
  spare.resize(entries.size());
  for (size_t pass = 0; pass < passes; ++pass) {
    const size_t digit = (bits + passes - 1) / passes;
    const size_t mask = (size_t{1} << digit) - 1;
    std::array<size_t, size_t{1} << kMaxDigit> next{};
    for (const Entry& entry : entries) ++next[(entry.key >> (pass * digit)) & mask];
    for (size_t i = 0, total = 0; i <= mask; ++i) total += std::exchange(next[i], total);
    for (const Entry& entry : entries) spare[next[(entry.key >> (pass * digit)) & mask]++] = entry;
    entries.swap(spare);
  }
}

// Copies one pair's entries to `target` in order of time. Most pairs have few, and counting the
// earlier ones beats a comparison sort there because it has no branch to mispredict.
template <class Entry>
void sort_by_time(const Entry* source, size_t count, Entry* target) {
  const auto earlier = [](const Entry& a, const Entry& b) { return a.time < b.time; };
  if (count > 48) {
    std::copy_n(source, count, target);
    if (!std::is_sorted(target, target + count, earlier)) {
      std::sort(target, target + count, earlier);
    }
    return;
  }
  for (size_t i = 0; i < count; ++i) {
    size_t rank = 0;
    for (size_t j = 0; j < count; ++j) {
      rank += static_cast<size_t>(source[j].time < source[i].time) +
              (static_cast<size_t>(source[j].time == source[i].time) & static_cast<size_t>(j < i));
    }
    target[rank] = source[i];
  }
}

// The second pass, for one bucket.
template <class Entry>
class BucketSorter {
  static constexpr bool kWeighted = std::is_same_v<Entry, WeightedEntry>;
  static constexpr bool kSpell = std::is_same_v<Entry, SpellEntry>;

 public:
  void sort(const Buckets& buckets, size_t bucket, const MutableIndex& index) {
    const size_t first = buckets.start[bucket];
    const size_t count = buckets.start[bucket + 1] - first;
    const size_t column_bits = bits_for(index.columns);
    entries_.resize(count);
    for (size_t i = 0; i < count; ++i) {
      entries_[i].key = std::uint64_t{buckets.row[first + i]} << column_bits |
                        static_cast<std::uint64_t>(index.column[first + i]);
      entries_[i].time = index.time[first + i];
      if constexpr (kWeighted) entries_[i].weight = index.weight[first + i];
      if constexpr (kSpell) {
        entries_[i].weight = index.weight_at(first + i);
        entries_[i].end = index.end[first + i];
      }
    }
    sort_by_key(entries_, sorted_, buckets.row_bits + column_bits);
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
      while (end < count && entries_[end].key == entries_[begin].key) ++end;
      sort_by_time(&entries_[begin], end - begin, &sorted_[begin]);
    }

    const size_t first_row = bucket << buckets.row_bits;
    const size_t rows = std::min(index.rows() - first_row, size_t{1} << buckets.row_bits);
    for (size_t row = 0, i = 0; row < rows; ++row) {
      index.offset[first_row + row] = static_cast<double>(first + i);
      for (; i < count && sorted_[i].key >> column_bits == row; ++i) {
        index.column[first + i] = static_cast<int>(sorted_[i].key - (row << column_bits));
        index.time[first + i] = sorted_[i].time;
        if constexpr (kWeighted) index.weight[first + i] = sorted_[i].weight;
        if constexpr (kSpell) {
          if (!index.weight.empty()) index.weight[first + i] = sorted_[i].weight;
          index.end[first + i] = sorted_[i].end;
        }
      }
    }
  }

 private:
  std::vector<Entry> entries_;
  std::vector<Entry> sorted_;
};

template <class Entry>
void sort_buckets(const Buckets& buckets, const MutableIndex& index, Context& context) {
  std::vector<BucketSorter<Entry>> sorters(context.threads());
  const size_t count = buckets.start.size() - 1;
  parallel_for(context, count, [&](size_t bucket, size_t thread) {
    sorters[thread].sort(buckets, bucket, index);
    if (thread == 0) context.set_progress(static_cast<double>(bucket) / static_cast<double>(count));
  });
}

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
  if (!events.end.empty()) {
    sort_buckets<SpellEntry>(buckets, index, context);
  } else if (events.weight.empty()) {
    sort_buckets<PlainEntry>(buckets, index, context);
  } else {
    sort_buckets<WeightedEntry>(buckets, index, context);
  }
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
  std::vector<double> totals(index.columns);
  for (size_t entry = 0; entry < index.time.size; ++entry) {
    totals[index.column_at(entry)] += index.total_at(entry);
    if (entry % kEventsPerTask == 0) context.poll();
  }
  return totals;
}

}  // namespace ipp
