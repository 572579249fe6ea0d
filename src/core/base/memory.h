// Views of memory that others own, and large buffers of our own.
#ifndef IPP_CORE_BASE_MEMORY_H_
#define IPP_CORE_BASE_MEMORY_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <stdexcept>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ipp {

using std::size_t;

template <class T>
struct Span {
  T* data = nullptr;
  size_t size = 0;

  T& operator[](size_t i) const { return data[i]; }
  bool empty() const { return size == 0; }
  T* begin() const { return data; }
  T* end() const { return data + size; }
};

// The core trusts no array that it is given, since a saved object may have been edited.
inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

constexpr size_t kLargePage = size_t{1} << 21;

// Asks for large pages under memory that is about to be filled. They save most page faults, and
// most address-translation misses in random access. It is a hint, so failure is ignored.
inline void prefer_large_pages([[maybe_unused]] void* data, [[maybe_unused]] size_t bytes) {
#if defined(__linux__) && defined(MADV_HUGEPAGE)
  constexpr size_t kPage = 4096;
  if (bytes >= kLargePage && std::align(kPage, kPage, data, bytes) != nullptr) {
    madvise(data, bytes / kPage * kPage, MADV_HUGEPAGE);
  }
#endif
}

// An uninitialised array that starts on a cache line. Pages that stay untouched cost nothing.
template <class T>
class Buffer {
 public:
  Buffer() = default;
  explicit Buffer(size_t size, size_t alignment = 64) : size_(size) {
    if (size > (SIZE_MAX - alignment) / sizeof(T)) throw std::bad_alloc();
    size_t space = size * sizeof(T) + alignment;
    storage_.reset(::operator new(space));
    void* start = storage_.get();
    data_ = static_cast<T*>(std::align(alignment, size * sizeof(T), start, space));
  }

  // A buffer that will be filled from end to end.
  static Buffer dense(size_t size) {
    if (size < kLargePage / sizeof(T)) return Buffer(size);
    Buffer buffer(size, kLargePage);
    prefer_large_pages(buffer.data_, size * sizeof(T));
    return buffer;
  }

  T* data() const { return data_; }
  size_t size() const { return size_; }
  T& operator[](size_t i) const { return data_[i]; }

 private:
  struct Release {
    void operator()(void* storage) const { ::operator delete(storage); }
  };
  std::unique_ptr<void, Release> storage_;
  T* data_ = nullptr;
  size_t size_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_BASE_MEMORY_H_
