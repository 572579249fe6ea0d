// What is kept from one product to the next: profiles, tiles and first slots.
#ifndef IPP_CORE_FIT_CACHE_H_
#define IPP_CORE_FIT_CACHE_H_

#include <algorithm>
#include <vector>

#include "../intensity/profiles.h"

namespace ipp {

// Everything goes into slabs of growing size, which large pages can back. One allocation for each
// chunk would spend longer in page faults than keeping it saves.
class ProfileStore {
 public:
  // Uninitialised room, which lasts as long as the store.
  template <class T>
  T* allocate(size_t count) {
    constexpr size_t kMaxSlab = size_t{1} << 25;
    const size_t bytes = (count * sizeof(T) + 63) / 64 * 64;
    if (slabs_.empty() || used_ + bytes > slabs_.back().size()) {
      slabs_.push_back(Buffer<char>::dense(std::max(bytes, std::min(4 * stored_, kMaxSlab))));
      used_ = 0;
    }
    T* room = reinterpret_cast<T*>(slabs_.back().data() + used_);
    used_ += bytes;
    stored_ += bytes;
    return room;
  }

  template <class T>
  const T* copy(const T* source, size_t count) {
    T* room = allocate<T>(count);
    std::uninitialized_copy_n(source, count, room);
    return room;
  }

  ProfileView copy(ProfileView profiles) {
    profiles.start = copy(profiles.start, profiles.nodes + 1);
    profiles.strips = copy(profiles.strips, profiles.size());
    profiles.values = copy(profiles.values, profiles.size() * profiles.width);
    return profiles;
  }

 private:
  std::vector<Buffer<char>> slabs_;
  size_t used_ = 0;    // of the last slab
  size_t stored_ = 0;  // in all slabs
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_CACHE_H_
