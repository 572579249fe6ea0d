// The counts behind dealing items into buckets in parallel, in their original order.
#ifndef IPP_CORE_BASE_DEALER_H_
#define IPP_CORE_BASE_DEALER_H_

#include <utility>
#include <vector>

#include "memory.h"

namespace ipp {

// Each task first counts its items for each bucket in of(task). After lay_out(), the same numbers
// are the places where it writes its next item for each bucket.
class Dealer {
 public:
  Dealer(size_t tasks, size_t buckets)
      : tasks_(tasks), buckets_(buckets), cells_(tasks * buckets) {}

  size_t* of(size_t task) { return &cells_[task * buckets_]; }

  // Returns where each bucket starts, and then the total.
  std::vector<size_t> lay_out() {
    std::vector<size_t> start{0};
    for (size_t bucket = 0, total = 0; bucket < buckets_; ++bucket) {
      for (size_t task = 0; task < tasks_; ++task) total += std::exchange(of(task)[bucket], total);
      start.push_back(total);
    }
    return start;
  }

 private:
  size_t tasks_;
  size_t buckets_;
  std::vector<size_t> cells_;
};

}  // namespace ipp

#endif  // IPP_CORE_BASE_DEALER_H_
