// What is kept from one product to the next: profiles, tiles and first slots.
#ifndef IPP_CORE_FIT_CACHE_H_
#define IPP_CORE_FIT_CACHE_H_

#include <algorithm>
#include <vector>

#include "../intensity/profiles.h"
#include "tiles.h"

namespace ipp {

// Copies go into slabs of growing size, which large pages can back. One allocation for each chunk
// would spend longer in page faults than the copy saves.
class ProfileStore {
 public:
  // The bytes of profiles and tiles kept so far.
  size_t kept() const { return kept_; }

  template <class Number>
  BasicProfileView<Number> keep(BasicProfileView<Number> profiles) {
    kept_ += profiles.bytes();
    profiles.start = store(profiles.start, profiles.nodes + 1);
    profiles.strips = store(profiles.strips, profiles.size());
    profiles.values = store(profiles.values, profiles.size() * profiles.width);
    return profiles;
  }

  RoughChunk keep(const RoughChunk& chunk) {
    TileView tiles = chunk.tiles;
    kept_ += tiles.bytes();
    tiles.start = store(tiles.start, tiles.nodes + 1);
    tiles.partners = store(tiles.partners, tiles.start[tiles.nodes]);
    tiles.values = store(tiles.values, tiles.value_count);
    return {tiles, keep(chunk.profiles)};
  }

  // These are a sixth the size of the index entries that they describe, and are not counted.
  const ShortSlot* keep(const std::vector<ShortSlot>& first_slots) {
    return store(first_slots.data(), first_slots.size());
  }

 private:
  template <class T>
  const T* store(const T* source, size_t count) {
    constexpr size_t kMaxSlab = size_t{1} << 25;
    const size_t bytes = (count * sizeof(T) + 63) / 64 * 64;
    if (slabs_.empty() || used_ + bytes > slabs_.back().size()) {
      slabs_.push_back(Buffer<char>::dense(std::max(bytes, std::min(4 * stored_, kMaxSlab))));
      used_ = 0;
    }
    T* target = reinterpret_cast<T*>(slabs_.back().data() + used_);
    used_ += bytes;
    stored_ += bytes;
    std::uninitialized_copy_n(source, count, target);
    return target;
  }

  std::vector<Buffer<char>> slabs_;
  size_t used_ = 0;    // of the last slab
  size_t stored_ = 0;  // in all slabs
  size_t kept_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_CACHE_H_
