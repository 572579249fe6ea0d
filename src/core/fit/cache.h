// What is kept from one product to the next: profiles, as far as a budget allows, and first slots.
#ifndef IPP_CORE_FIT_CACHE_H_
#define IPP_CORE_FIT_CACHE_H_

#include <algorithm>
#include <optional>
#include <vector>

#include "../intensity/profiles.h"

namespace ipp {

// Copies go into slabs of growing size, which large pages can back. One allocation for each chunk
// would spend longer in page faults than the copy saves.
class ProfileStore {
 public:
  template <class View>
  std::optional<View> keep(const View& profiles, size_t budget) {
    if (kept_ + profiles.bytes() > budget) return std::nullopt;
    kept_ += profiles.bytes();
    View copy = profiles;
    copy.start = store(profiles.start, profiles.nodes + 1);
    copy.strips = store(profiles.strips, profiles.size());
    copy.values = store(profiles.values, profiles.size() * profiles.width);
    return copy;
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
  size_t kept_ = 0;    // of profiles
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_CACHE_H_
