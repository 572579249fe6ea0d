// Finds a time's place among sorted times, nearly always without a search.
#ifndef IPP_CORE_BASE_FINDER_H_
#define IPP_CORE_BASE_FINDER_H_

#include <algorithm>
#include <cstdint>
#include <utility>
#include <vector>

#include "memory.h"
#include "simd.h"

namespace ipp {

// It cuts the times' range into equal parts, and keeps a table of the first time in each.
class TimeFinder {
 public:
  // `times` holds `count` finite times in order, fewer than 2^30, and then at least one infinity.
  TimeFinder(std::vector<double> times, size_t count)
      : times_(std::move(times)), first_(count + std::min<size_t>(3 * count, 4096) + 2) {
    last_part_ = static_cast<double>(first_.size() - 2);
    const double extent = count == 0 ? 0 : times_[count - 1] - times_[0];
    if (extent > 0) parts_per_unit_ = last_part_ / extent;
    origin_ = times_[0];
    // part_of() never decreases, so a time in an earlier part is before any in this one.
    for (size_t part = 0, at = 0; part < first_.size(); ++part) {
      while (at < count && part_of(times_[at]) < part) ++at;
      first_[part] = static_cast<std::uint32_t>(at);
    }
  }

  const double* times() const { return times_.data(); }

  // How many of the times are before this one.
  IPP_KERNEL size_t count_before(double time) const {
    const size_t part = part_of(time);
    size_t at = first_[part];
    at += static_cast<size_t>(times_[at] < time);
    for (size_t end = first_[part + 1]; times_[at] < time;) {
      const size_t middle = (at + end) / 2;
      if (times_[middle] < time) {
        at = middle + 1;
      } else {
        end = middle;
      }
    }
    return at;
  }

 private:
  IPP_KERNEL size_t part_of(double time) const {
    const double position = (time - origin_) * parts_per_unit_;
    return static_cast<std::uint32_t>(std::min(last_part_, std::max(0.0, position)));
  }

  std::vector<double> times_;
  std::vector<std::uint32_t> first_;
  double origin_ = 0, parts_per_unit_ = 0, last_part_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_BASE_FINDER_H_
