// Events in time order, with a number for each pair that occurs in them.
#ifndef IPP_CORE_FORECAST_LOG_H_
#define IPP_CORE_FORECAST_LOG_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "../base/memory.h"

namespace ipp::forecast {

// Nodes are numbered from 1. Node 0 is the newcomer: it has no events, and stands for all the
// nodes that have had none so far.
constexpr size_t kNewcomer = 0;

// Pairs and times, as events or as questions.
struct Rows {
  Span<const int> from, to;
  Span<const double> time;

  size_t size() const { return time.size; }
  size_t sender(size_t row) const { return static_cast<size_t>(from[row]); }
  size_t receiver(size_t row) const { return static_cast<size_t>(to[row]); }

  void check(size_t nodes) const {
    require(from.size == size() && to.size == size() && size() < INT32_MAX,
            "The events are damaged: their fields differ in length.");
    for (size_t row = 0; row < size(); ++row) {
      require(sender(row) <= nodes && receiver(row) <= nodes,
              "The events are damaged: a node is out of range.");
      require(std::isfinite(time[row]) && (row == 0 || time[row - 1] <= time[row]),
              "The events are damaged: their times are not finite and in order.");
    }
  }
};

enum class Network { kUndirected, kDirected, kBipartite };

// Each kind of pair has its own curves.
enum Kind : std::uint8_t { kMet, kStrangers, kWithNewcomer };
constexpr size_t kKinds = 3;

class Log : public Rows {
 public:
  // `second_set` marks, from node 1 on, the second set of a bipartite network.
  Log(const Rows& events, Network network, Span<const int> second_set)
      : Rows(events), network_(network), second_set_(second_set), pair_(size()), slots_(16) {
    check(nodes());
    first_time_.assign(nodes() + 1, HUGE_VAL);
    for (size_t event = 0; event < size(); ++event) {
      const size_t i = sender(event), j = receiver(event);
      require(i != j && i != kNewcomer && j != kNewcomer,
              "The events are damaged: one lacks two different nodes.");
      if (2 * pairs() >= slots_.size()) grow();
      Slot& slot = slots_[find_slot(key(i, j))];
      if (slot.pair == 0) {
        slot = {key(i, j), first_meeting_.size()};
        first_meeting_.push_back(time[event]);
      }
      pair_[event] = static_cast<std::uint32_t>(slot.pair);
      for (const size_t node : {i, j}) first_time_[node] = std::min(first_time_[node], time[event]);
    }
  }

  size_t nodes() const { return second_set_.size; }
  size_t pairs() const { return first_meeting_.size() - 1; }
  Network network() const { return network_; }
  bool directed() const { return network_ == Network::kDirected; }
  size_t set_of(size_t node) const { return second_set_[node - 1] != 0 ? 1 : 0; }

  // Pairs have no direction, and are numbered from 1 as they first occur. 0 is any other pair.
  size_t pair(size_t event) const { return pair_[event]; }
  size_t find_pair(size_t i, size_t j) const { return slots_[find_slot(key(i, j))].pair; }

  // Which of a pair's two directions an event from i to j has.
  size_t way(size_t i, size_t j) const { return directed() && i > j ? 1 : 0; }

  bool seen_before(size_t node, double at) const { return first_time_[node] < at; }

  Kind kind(size_t i, size_t j, double at) const {
    if (!seen_before(i, at) || !seen_before(j, at)) return kWithNewcomer;
    return first_meeting_[find_pair(i, j)] < at ? kMet : kStrangers;
  }

  // The end of the run of events that share this one's time.
  size_t end_of_tie(size_t event) const {
    size_t end = event + 1;
    while (end < size() && time[end] == time[event]) ++end;
    return end;
  }

 private:
  struct Slot {
    std::uint64_t key = 0;
    size_t pair = 0;
  };

  static std::uint64_t key(std::uint64_t i, std::uint64_t j) {
    return std::min(i, j) << 32 | std::max(i, j);
  }

  // Open addressing, from a multiplicative hash. The table is at most half full.
  size_t find_slot(std::uint64_t wanted) const {
    const size_t mask = slots_.size() - 1;
    size_t at = ((wanted ^ wanted >> 29) * 0x9E3779B97F4A7C15ULL >> 32) & mask;
    while (slots_[at].pair != 0 && slots_[at].key != wanted) at = (at + 1) & mask;
    return at;
  }

  void grow() {
    std::vector<Slot> old(2 * slots_.size());
    old.swap(slots_);
    for (const Slot& slot : old) {
      if (slot.pair != 0) slots_[find_slot(slot.key)] = slot;
    }
  }

  Network network_;
  Span<const int> second_set_;
  std::vector<std::uint32_t> pair_;
  std::vector<Slot> slots_;
  std::vector<double> first_time_, first_meeting_{HUGE_VAL};
};

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_LOG_H_
