// What the past says about a pair, as a fixed list of measures.
//
// The history moves forward through the log, and holds only the events strictly before its time.
// Taking in an event costs constant time. Every measure is free of the unit and origin of time.
// R/forecast-terms.R names the measures, in the order in which they are written here.
#ifndef IPP_CORE_FORECAST_HISTORY_H_
#define IPP_CORE_FORECAST_HISTORY_H_

#include <complex>

#include "positions.h"

namespace ipp::forecast {

constexpr size_t kScales = 4;

struct Clock {
  double origin, span;
  double period;                      // of the log's rhythm, or infinite
  std::array<double, kScales> scale;  // the kernels' decay times, shortest first
  // A rhythm follows the wall clock, which is ahead by offset[k] from the time change[k] on.
  Span<const double> change, offset;

  double wall_time(double time) const {
    const auto past = std::upper_bound(change.begin(), change.end(), time) - change.begin();
    return past > 0 ? time + offset[static_cast<size_t>(past - 1)] : time;
  }
};

class History {
 public:
  static constexpr size_t kNetworkTerms = 5, kPairTerms = 13, kSharedTerms = 2, kNodeTerms = 19;
  static constexpr size_t kEndTerms = kNodeTerms + 2 + Positions::kEndTerms;
  static constexpr size_t kMeasures =
      kNetworkTerms + kPairTerms + kSharedTerms + Positions::kPairTerms + 2 * kEndTerms;

  struct Link {
    std::uint32_t partner, pair;
  };

  History(const Log& log, const Clock& clock, const std::vector<PastBasis>& bases);

  // Times must not fall from one call to the next.
  void advance(double time);

  // Writes kMeasures numbers for an event from i to j, now.
  void describe(size_t i, size_t j, double* out);

  // The nodes of one set that have had an event, in order of arrival.
  const std::vector<size_t>& seen(size_t set) const { return seen_[set]; }
  const std::vector<Link>& links(size_t node) const { return nodes_[node].links; }

 private:
  // A series of events. `level` and `phase` are sums under the kernels, as of `last`.
  struct Stream {
    double count = 0, last = -HUGE_VAL, previous = -HUGE_VAL;
    std::array<double, kScales> level{};
    std::complex<double> phase;
  };
  struct Pair {
    std::array<Stream, 2> way;
    std::array<double, 2> mark{};  // its nodes' counts just after its last event, lower node first

    double count() const { return way[0].count + way[1].count; }
    double last() const { return std::max(way[0].last, way[1].last); }
  };
  struct Node {
    std::array<Stream, 2> role;  // sent and received. Without direction, only the first is used
    Stream contacts;             // first events with a partner
    double first = -HUGE_VAL;
    std::vector<Link> links;

    double count() const { return role[0].count + role[1].count; }
    double last() const { return std::max(role[0].last, role[1].last); }
  };
  // The last node described at one end, since questions often share a node and a time.
  struct Described {
    size_t node = SIZE_MAX;
    std::array<double, kNodeTerms> measures{};
  };

  void absorb(size_t begin, size_t end);
  void set_time(double time);
  void add(Stream& stream) const;

  double wait(double since) const;
  double level(const Stream& stream, size_t scale) const;
  double rhythm(const Stream& stream) const;

  double* describe_pair(const Pair& pair, size_t way, double* out) const;
  double* describe_shared(size_t i, size_t j, double* out) const;
  void describe_node(const Node& node, size_t role, double* out) const;
  double* describe_end(size_t end, size_t i, size_t j, const Pair& pair, double pair_level,
                       double* out);

  const Log& log_;
  Clock clock_;
  Positions positions_;
  std::vector<Pair> pairs_;
  std::vector<Node> nodes_;
  std::array<std::vector<size_t>, 2> seen_;
  Stream all_, arrivals_;

  size_t done_ = 0;
  double now_ = -HUGE_VAL;
  std::complex<double> turn_;  // where in its rhythm the present is
  // Factors that keep sums steady as the log grows: for the part of each kernel that lies before
  // the first event, and for a count so far as a count in one span.
  std::array<double, kScales> boost_{};
  double pace_ = 1;
  std::array<double, kNetworkTerms> network_{};
  std::array<double, kPairTerms> unmet_{};
  std::array<Described, 2> described_;
};

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_HISTORY_H_
