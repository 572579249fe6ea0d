#include "controls.h"

#include <array>
#include <random>
#include <utility>

namespace ipp::forecast {
namespace {

// A memory is a number of latest events.
constexpr size_t kMemories = 5;
constexpr std::array<size_t, kMemories> kMemory{8, 64, 512, 4096, SIZE_MAX};

// The chances of a remembered event's pair, and of a pair that has met. Otherwise the two ends are
// drawn apart: the newcomer, any node seen so far, or an end of a remembered event.
constexpr double kRepeat = 0.35, kKnownPair = 0.2;
constexpr double kNew = 0.05, kAnyNode = 0.35;

using Counts = std::array<std::uint32_t, kMemories>;

class Sampler {
 public:
  explicit Sampler(const Log& log)
      : log_(log), by_pair_(log.pairs() + 1), by_node_(log.nodes() + 1) {}

  void advance(double time) {
    for (; done_ < log_.size() && log_.time[done_] < time; ++done_) {
      if (by_pair_[log_.pair(done_)].back() == 0) first_events_.push_back(done_);
      for (const size_t end : {0, 1}) {
        const size_t node = end_of(done_, end);
        if (by_node_[node].back() == 0) seen_[set_of(end)].push_back(node);
      }
      for (size_t m = 0; m < kMemories; ++m) {
        count(done_, m, 1);
        if (done_ >= kMemory[m]) count(done_ - kMemory[m], m, UINT32_MAX);  // wraps round to -1
      }
    }
    require(done_ > 0, "A control needs an earlier event.");
  }

  std::pair<size_t, size_t> draw() {
    const double u = uniform();
    if (u >= kRepeat + kKnownPair) {
      const size_t i = draw_node(0);
      return {i, draw_node(1)};
    }
    const size_t event = u < kRepeat ? draw_event() : first_events_[below(first_events_.size())];
    const size_t end = draw_end(0);
    return {end_of(event, end), end_of(event, 1 - end)};
  }

  double chance(size_t i, size_t j) const {
    if (i == j && i != kNewcomer) return 0;
    const Counts& counts = by_pair_[log_.find_pair(i, j)];
    const double known = counts.back() > 0 ? 1 / static_cast<double>(first_events_.size()) : 0;
    const double ordered = (kRepeat * remembered(counts) + kKnownPair * known) / ways() +
                           (1 - kRepeat - kKnownPair) * node_chance(i, 0) * node_chance(j, 1);
    return log_.network() == Network::kUndirected && i != j ? 2 * ordered : ordered;
  }

 private:
  bool bipartite() const { return log_.network() == Network::kBipartite; }
  double ways() const { return bipartite() ? 1 : 2; }
  size_t set_of(size_t end) const { return bipartite() ? end : 0; }
  size_t end_of(size_t event, size_t end) const {
    return end == 0 ? log_.sender(event) : log_.receiver(event);
  }

  void count(size_t event, size_t memory, std::uint32_t step) {
    by_pair_[log_.pair(event)][memory] += step;
    for (const size_t end : {0, 1}) by_node_[end_of(event, end)][memory] += step;
  }

  // The standard fixes this generator's output, but not that of its distributions.
  double uniform() { return static_cast<double>(random_() >> 11) * 0x1p-53; }
  size_t below(size_t n) { return random_() % n; }

  size_t draw_end(size_t end) { return bipartite() ? end : below(2); }
  size_t draw_event() { return done_ - 1 - below(std::min(done_, kMemory[below(kMemories)])); }

  size_t draw_node(size_t end) {
    const double u = uniform();
    if (u < kNew) return kNewcomer;
    const std::vector<size_t>& seen = seen_[set_of(end)];
    if (u < kNew + kAnyNode) return seen[below(seen.size())];
    const size_t event = draw_event();
    return end_of(event, draw_end(end));
  }

  // The chance that draw_event() gives one of the events counted.
  double remembered(const Counts& counts) const {
    double sum = 0;
    for (size_t m = 0; m < kMemories; ++m) {
      sum += counts[m] / static_cast<double>(std::min(done_, kMemory[m]));
    }
    return sum / kMemories;
  }

  double node_chance(size_t node, size_t end) const {
    if (node == kNewcomer) return kNew;
    return kAnyNode / static_cast<double>(seen_[set_of(end)].size()) +
           (1 - kNew - kAnyNode) * remembered(by_node_[node]) / ways();
  }

  const Log& log_;
  size_t done_ = 0;
  std::vector<Counts> by_pair_, by_node_;
  std::vector<size_t> first_events_;
  std::array<std::vector<size_t>, 2> seen_;
  std::mt19937_64 random_;
};

}  // namespace

std::vector<double> draw_controls(const Log& log, Span<int> from, Span<int> to,
                                  Span<const double> time, Context& context) {
  const Rows rows{{from.data, from.size}, {to.data, to.size}, time};
  rows.check(log.nodes());
  Sampler sampler(log);
  std::vector<double> chances(rows.size());
  for (size_t row = 0; row < rows.size(); ++row) {
    if (row % 4096 == 0) context.poll();
    sampler.advance(time[row]);
    if (from[row] == 0 && to[row] == 0) {
      const auto [i, j] = sampler.draw();
      from[row] = static_cast<int>(i);
      to[row] = static_cast<int>(j);
    }
    const auto known = [&](size_t node) {
      return log.seen_before(node, time[row]) ? node : kNewcomer;
    };
    chances[row] = sampler.chance(known(rows.sender(row)), known(rows.receiver(row)));
  }
  return chances;
}

}  // namespace ipp::forecast
