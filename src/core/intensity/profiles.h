// Sparse blocks of the estimated intensity: a few nodes' profiles at every slot.
#ifndef IPP_CORE_INTENSITY_PROFILES_H_
#define IPP_CORE_INTENSITY_PROFILES_H_

#include <functional>
#include <vector>

#include "../base/simd.h"
#include "../events/index.h"
#include "sampling.h"

namespace ipp {

// A strip holds one pair's intensity at `width` consecutive slots. The width is fixed, so that the
// loops over strips have no branch to mispredict. One pair's strips never overlap, except in the
// loose form (below).
struct Strip {
  std::uint32_t slot;  // the first
  std::uint32_t column;
};

// A slot of a grid that is known to be short.
using ShortSlot = std::uint16_t;

// Under the default grid an event reaches four slots. A histogram uses strips of one.
constexpr size_t kWideStrip = 4;

// Profiles to be read. The fields are those of Profiles, below.
template <class Number>
struct BasicProfileView {
  size_t width, slots, nodes;
  const size_t* start;
  const Strip* strips;
  const Number* values;

  size_t size() const { return start[nodes]; }
  size_t bytes() const { return size() * (sizeof(Strip) + width * sizeof(Number)); }
};

using ProfileView = BasicProfileView<double>;

struct Profiles {
  size_t width = 1;
  size_t slots = 0;              // every strip ends before this slot
  std::vector<size_t> start{0};  // each node's first strip, and then the number of strips
  std::vector<Strip> strips;     // may be longer than size(), as may `values`
  std::vector<double> values;    // `width` for each strip

  size_t nodes() const { return start.size() - 1; }
  size_t size() const { return start.back(); }
  ProfileView view() const {
    return {width, slots, nodes(), start.data(), strips.data(), values.data()};
  }

  void reset(size_t new_width, size_t new_slots) {
    width = new_width;
    slots = new_slots;
    start.assign(1, 0);
  }

  void make_room(size_t count) {
    if (strips.size() < count) strips.resize(count + count / 4);
    if (values.size() < strips.size() * width) values.resize(strips.size() * width);
  }

  // Multiplies each value by factor(column, slot).
  template <class Factor>
  void scale(const Factor& factor) {
    for (size_t s = 0, count = size(); s < count; ++s) {
      const Strip strip = strips[s];
      if (width == 1) {
        values[s] *= factor(strip.column, strip.slot);
        continue;
      }
      for (size_t k = 0; k < kWideStrip; ++k) {
        values[s * kWideStrip + k] *= factor(strip.column, strip.slot + k);
      }
    }
  }

  // Calls visit(column, slot, value) for each entry of one node, zeros included.
  template <class Visit>
  void for_each(size_t node, const Visit& visit) {
    for (size_t s = start[node]; s < start[node + 1]; ++s) {
      const Strip strip = strips[s];
      if (width == 1) {
        visit(strip.column, strip.slot, values[s]);
        continue;
      }
      IPP_UNROLL for (size_t k = 0; k < kWideStrip; ++k) {
        visit(strip.column, strip.slot + k, values[s * kWideStrip + k]);
      }
    }
  }
};

// Makes the profiles of one chunk: ProfileSource::fill(), or something derived from it.
using Fill = std::function<void(size_t chunk, Profiles& profiles)>;

// What is done to each entry, in learning and in projection alike, in this order.
struct Reweighting {
  bool square_root = false;
  Span<const double> column_scale;  // empty for none
};

// Rows of an index: those listed (counted from 1), or all of them.
struct Rows {
  Span<const int> listed;
  size_t count = 0;

  size_t operator[](size_t i) const {
    return listed.empty() ? i : static_cast<size_t>(listed[i]) - 1;
  }
};

// Everything that defines the profiles. The rows are cut into chunks whose profiles fit in cache,
// and a chunk is the unit of parallel work.
class ProfileSource {
 public:
  // With `dense`, chunks leave room for a value at every slot for each pair.
  ProfileSource(const Index& index, Rows rows, Sampling sampling, Reweighting reweighting,
                bool dense = false);

  // Cuts the rows where another source with as many cuts its own.
  void share_chunks(const ProfileSource& other);

  const Index& index() const { return index_; }
  const Rows& rows() const { return rows_; }
  const Sampling& sampling() const { return sampling_; }
  const Reweighting& reweighting() const { return reweighting_; }

  size_t chunks() const { return chunk_start_.size() - 1; }
  size_t chunk_start(size_t chunk) const { return chunk_start_[chunk]; }
  size_t entries() const { return chunk_entry_.back(); }
  size_t entries(size_t chunk) const { return chunk_entry_[chunk + 1] - chunk_entry_[chunk]; }

  // Replaces `profiles` with those of one chunk. Given `first_slots`, which has room for the
  // chunk's entries, it notes there the first slot that each reaches.
  void fill(size_t chunk, Profiles& profiles, ShortSlot* first_slots = nullptr) const;

  // The same in loose form: every event has strips of its own, which add up to the profiles. That
  // serves wherever only sums are taken, and is several times quicker to make. It is for instants
  // alone.
  void fill_loose(size_t chunk, Profiles& profiles, const ShortSlot* first_slots) const;

  // About how many strips the loose form has.
  size_t loose_strips(size_t chunk) const { return entries(chunk) * strips_per_entry_; }

 private:
  template <class AddRow>
  void fill_rows(size_t chunk, Profiles& profiles, const AddRow& add) const;

  Index index_;
  Rows rows_;
  Sampling sampling_;
  Reweighting reweighting_;
  size_t width_;
  size_t strips_per_entry_;
  std::vector<size_t> chunk_start_{0};
  std::vector<size_t> chunk_entry_{0};
};

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_PROFILES_H_
