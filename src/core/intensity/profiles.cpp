#include "profiles.h"

#include <cmath>
#include <utility>

#include "../base/simd.h"
#include "estimator.h"
#include "spells.h"

namespace ipp {
namespace {

constexpr size_t kStripsPerChunk = 4096;
constexpr std::uint64_t kSlotMask = UINT32_MAX;

// Appends one row's strips. A pair's events come in order of time, so each either extends the
// current run of adjoining strips or starts a new run. Which it does is a coin toss for the branch
// predictor, so it is settled by masks.
template <size_t Width, class Estimator>
IPP_KERNEL inline void add_row(const Index& index, size_t row, const Sampling& sampling,
                               const Estimator estimator, ShortSlot*& first_slots,
                               Profiles& profiles) {
  constexpr size_t kMaxBatch = 256;
  constexpr size_t kWidth = Estimator::kWidth;
  const size_t strips_per_event = sampling.reach() / kWidth + 1;
  const size_t batch_size = std::clamp<size_t>(kStripsPerChunk / strips_per_event, 1, kMaxBatch);
  const auto [begin, end] = index.entries(row);
  size_t filled = profiles.size() * kWidth;  // values in use
  std::uint64_t run_first = 0;               // the run's column and first slot, as one number
  size_t run_value = filled;                 // its first value

  for (size_t batch = begin; batch < end; batch += batch_size) {
    const size_t count = std::min(batch_size, end - batch);
    const double* times = &index.time[batch];
    const double* weights = index.weight.empty() ? nullptr : &index.weight[batch];
    // Looking up the slots first keeps that latency out of the chain of dependent steps below.
    std::uint64_t keys[kMaxBatch];
    for (size_t i = 0; i < count; ++i) {
      require(times[i] < kEndOfTime, "The event index is damaged: a time is not finite.");
      keys[i] = std::uint64_t{index.column_at(batch + i)} << 32 | sampling.first_slot(times[i]);
    }
    if (first_slots != nullptr) {
      first_slots = std::transform(keys, keys + count, first_slots,
                                   [](std::uint64_t key) { return static_cast<ShortSlot>(key); });
    }
    profiles.make_room(filled / kWidth + count * strips_per_event + 1);
    Strip* strips = profiles.strips.data();
    double* values = profiles.values.data();

    for (size_t i = 0; i < count; ++i) {
      const double time = times[i];
      const double weight = weights == nullptr ? 1 : weights[i];
      for (std::uint64_t key = keys[i]; estimator.lower[key & kSlotMask] <= time; key += kWidth) {
        const auto extends = std::uint64_t{0} - (key - run_first <= filled - run_value);
        run_first = (run_first & extends) | (key & ~extends);
        run_value = (run_value & extends) | (filled & ~extends);

        // Open the next strip in any case. It is kept only if this event reaches into it.
        const std::uint64_t next = run_first + (filled - run_value);
        strips[filled / kWidth] = {static_cast<std::uint32_t>(next),
                                   static_cast<std::uint32_t>(next >> 32)};
        const size_t at = run_value + (key - run_first);
        if constexpr (kWidth == 1) {
          values[filled] = 0;
          values[at] += weight * estimator.scale[key & kSlotMask];
        } else {
          Pack<kWidth, Width> height;
          height.store(values + filled);
          estimator.evaluate(key & kSlotMask, time, height);
          Pack<kWidth, Width> sum(values + at);
          sum.add(weight, height);
          sum.store(values + at);
        }
        filled += kWidth * static_cast<size_t>(at + kWidth > filled);
      }
    }
  }
  profiles.start.push_back(filled / kWidth);
}

// Appends one row's strips, with no two events in one. The entries were checked by add_row(), when
// it found their first slots.
template <size_t Width, class Estimator>
IPP_KERNEL inline void add_loose_row(const Index& index, size_t row, const Sampling& sampling,
                                     const Estimator estimator, const ShortSlot*& first_slots,
                                     Profiles& profiles) {
  constexpr size_t kWidth = Estimator::kWidth;
  const auto [begin, end] = index.entries(row);
  const size_t count = end - begin;
  const int* columns = index.column.data + begin;
  const double* times = index.time.data + begin;
  const double* weights = index.weight.empty() ? nullptr : index.weight.data + begin;
  const ShortSlot* slots = std::exchange(first_slots, first_slots + count);
  profiles.make_room(profiles.size() + count * ((sampling.reach() - 1) / kWidth + 1));
  Strip* strip = profiles.strips.data() + profiles.size();
  double* values = profiles.values.data() + profiles.size() * kWidth;

  for (size_t i = 0; i < count; ++i) {
    const double time = times[i];
    const double weight = weights == nullptr ? 1 : weights[i];
    for (size_t slot = slots[i]; estimator.lower[slot] <= time; slot += kWidth) {
      *strip++ = {static_cast<std::uint32_t>(slot), static_cast<std::uint32_t>(columns[i])};
      if constexpr (kWidth == 1) {
        *values = weight * estimator.scale[slot];
      } else {
        Pack<kWidth, Width> height;
        estimator.evaluate(slot, time, height);
        height *= weight;
        height.store(values);
      }
      values += kWidth;
    }
  }
  profiles.start.push_back(static_cast<size_t>(strip - profiles.strips.data()));
}

// Most events reach one slot fewer than the most that any can.
size_t strips_per_entry(size_t reach, size_t width) {
  return std::max<size_t>(1, (reach - 1 + width - 1) / width);
}

void reweight(const Reweighting& reweighting, Profiles& profiles) {
  if (reweighting.square_root) {
    take_roots(profiles.values.data(), profiles.size() * profiles.width);
  }
  if (reweighting.column_scale.empty()) return;
  profiles.scale([&](size_t column, size_t) { return reweighting.column_scale[column]; });
}

}  // namespace

ProfileSource::ProfileSource(const Index& index, Rows rows, Sampling sampling,
                             Reweighting reweighting, bool dense)
    : index_(index),
      rows_(rows),
      sampling_(std::move(sampling)),
      reweighting_(reweighting),
      width_(strip_width(sampling_)),
      strips_per_entry_(strips_per_entry(sampling_.reach(), width_)) {
  require(reweighting.column_scale.empty() || reweighting.column_scale.size == index.columns,
          "The fit is damaged: its degrees do not match its nodes.");
  const size_t entry_load = dense ? sampling_.slots() / kWideStrip + 1 : strips_per_entry_;
  for (size_t i = 0, load = 0, entries = 0; i < rows.count; ++i) {
    const auto [begin, end] = index.entries(rows[i]);
    entries += end - begin;
    load += 1 + (end - begin) * entry_load;
    if (!index.end.empty()) load += extra_slots(index, rows[i], sampling_) / width_;
    if (load >= kStripsPerChunk || i + 1 == rows.count) {
      chunk_start_.push_back(i + 1);
      chunk_entry_.push_back(entries);
      load = 0;
    }
  }
}

void ProfileSource::share_chunks(const ProfileSource& other) {
  require(rows_.count == other.rows_.count,
          "The components of the estimator differ in their nodes.");
  chunk_start_ = other.chunk_start_;
  chunk_entry_.assign(1, 0);
  for (size_t i = 0, entries = 0; i < rows_.count; ++i) {
    const auto [begin, end] = index_.entries(rows_[i]);
    entries += end - begin;
    if (i + 1 == chunk_start_[chunk_entry_.size()]) chunk_entry_.push_back(entries);
  }
}

template <class AddRow>
void ProfileSource::fill_rows(size_t chunk, Profiles& profiles, const AddRow& add) const {
  profiles.reset(width_, sampling_.slots() + Sampling::kPadding);
  with_simd([&](auto width) IPP_KERNEL {
    with_estimator(sampling_, [&](auto estimator) IPP_KERNEL {
      for (size_t i = chunk_start_[chunk]; i < chunk_start_[chunk + 1]; ++i) {
        add(width, estimator, rows_[i]);
      }
    });
  });
  reweight(reweighting_, profiles);
}

void ProfileSource::fill(size_t chunk, Profiles& profiles, ShortSlot* first_slots) const {
  fill_rows(chunk, profiles, [&](auto width, auto estimator, size_t row) IPP_KERNEL {
    if (!index_.end.empty()) return add_spell_row(index_, row, sampling_, profiles);
    add_row<width>(index_, row, sampling_, estimator, first_slots, profiles);
  });
}

void ProfileSource::fill_loose(size_t chunk, Profiles& profiles,
                               const ShortSlot* first_slots) const {
  fill_rows(chunk, profiles, [&](auto width, auto estimator, size_t row) IPP_KERNEL {
    add_loose_row<width>(index_, row, sampling_, estimator, first_slots, profiles);
  });
}

}  // namespace ipp
