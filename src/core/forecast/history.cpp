#include "history.h"

namespace ipp::forecast {
namespace {

constexpr double kFullTurn = 6.283185307179586;

// Among a node's measures, the place of its level at the third scale.
constexpr size_t kNodeLevel = 4;

double log_count(double count) { return std::log(0.5 + count); }

}  // namespace

History::History(const Log& log, const Clock& clock, const std::vector<PastBasis>& bases)
    : log_(log),
      clock_(clock),
      positions_(log, bases, clock.scale[1]),
      pairs_(log.pairs() + 1),
      nodes_(log.nodes() + 1) {}

void History::advance(double time) {
  if (time == now_) return;
  positions_.advance(time);
  while (done_ < log_.size() && log_.time[done_] < time) {
    const size_t end = log_.end_of_tie(done_);
    absorb(done_, end);
    done_ = end;
  }
  set_time(time);
  const double elapsed = std::max(time - clock_.origin, clock_.scale[0]);
  for (size_t k = 0; k < kScales; ++k) boost_[k] = -1 / std::expm1(-elapsed / clock_.scale[k]);
  pace_ = clock_.span / elapsed;
  network_ = {level(all_, 2), level(all_, 3), rhythm(all_), level(arrivals_, 2),
              level(arrivals_, 3)};
  describe_pair(Pair(), 0, unmet_.data());
  described_ = {};
}

void History::set_time(double time) {
  now_ = time;
  const double turns = (clock_.wall_time(time) - clock_.origin) / clock_.period;
  const bool periodic = std::isfinite(clock_.period) && std::isfinite(turns);
  turn_ = periodic ? std::polar(1.0, kFullTurn * std::fmod(turns, 1.0)) : 0;
}

// Takes in the events of one time. Their order does not matter.
void History::absorb(size_t begin, size_t end) {
  set_time(log_.time[begin]);
  for (size_t event = begin; event < end; ++event) {
    const size_t i = log_.sender(event), j = log_.receiver(event);
    Pair& pair = pairs_[log_.pair(event)];
    for (const size_t id : {i, j}) {
      Node& node = nodes_[id];
      if (node.count() == 0) {
        add(arrivals_);
        node.first = now_;
        seen_[log_.set_of(id)].push_back(id);
      }
      if (pair.count() == 0) {
        add(node.contacts);
        node.links.push_back(
            {static_cast<std::uint32_t>(i + j - id), static_cast<std::uint32_t>(log_.pair(event))});
      }
    }
    add(pair.way[log_.way(i, j)]);
    add(nodes_[i].role[0]);
    add(nodes_[j].role[log_.directed() ? 1 : 0]);
    add(all_);
  }
  for (size_t event = begin; event < end; ++event) {
    const size_t i = log_.sender(event), j = log_.receiver(event);
    pairs_[log_.pair(event)].mark = {nodes_[std::min(i, j)].count(),
                                     nodes_[std::max(i, j)].count()};
  }
}

void History::add(Stream& stream) const {
  if (now_ > stream.last) {
    double keep = 0;
    for (size_t k = 0; k < kScales; ++k) {
      keep = std::exp((stream.last - now_) / clock_.scale[k]);
      stream.level[k] *= keep;
    }
    stream.phase *= keep;
    stream.previous = stream.last;
    stream.last = now_;
  }
  for (double& sum : stream.level) sum += 1;
  stream.phase += turn_;
  stream.count += 1;
}

// The log of the time since an event, in spans. "Never" counts as two spans.
double History::wait(double since) const {
  return std::log(std::min((now_ - since + 0.01 * clock_.scale[0]) / clock_.span, 2.0));
}

// The log of the number of events under one kernel. What has decayed below rounding is skipped.
double History::level(const Stream& stream, size_t scale) const {
  constexpr double kFloor = 0.05;
  const double exponent = (stream.last - now_) / clock_.scale[scale];
  if (exponent < -60) return std::log(kFloor);
  return std::log(kFloor + stream.level[scale] * std::exp(exponent) * boost_[scale]);
}

// Near 1 if the stream's events come at this point of the rhythm, and near -1 if opposite it. A few
// events say little, so they give a value near 0.
double History::rhythm(const Stream& stream) const {
  return (stream.phase.real() * turn_.real() + stream.phase.imag() * turn_.imag()) /
         (stream.level.back() + 3);
}

double* History::describe_pair(const Pair& pair, size_t way, double* out) const {
  const Stream &own = pair.way[way], &back = pair.way[1 - way];
  const std::array<double, kPairTerms> measures{wait(own.last),
                                                wait(own.previous),
                                                level(own, 0),
                                                level(own, 1),
                                                level(own, 2),
                                                level(own, 3),
                                                log_count(pace_ * own.count),
                                                rhythm(own),
                                                wait(back.last),
                                                level(back, 0),
                                                level(back, 2),
                                                log_count(pace_ * back.count),
                                                log_.directed() ? wait(pair.last()) : 0};
  return std::copy(measures.begin(), measures.end(), out);
}

// Partners in common: each counts less the more partners it has, or the longer ago either node met
// it. This alone takes more than constant time: one step for each partner of the node with fewer.
double* History::describe_shared(size_t i, size_t j, double* out) const {
  double lasting = 0, recent = 0;
  if (nodes_[i].links.size() > nodes_[j].links.size()) std::swap(i, j);
  if (log_.network() != Network::kBipartite) {
    for (const Link& link : nodes_[i].links) {
      const Pair& other = pairs_[log_.find_pair(link.partner, j)];
      if (other.count() == 0) continue;
      lasting += 1 / nodes_[link.partner].contacts.count;
      const double ago = now_ - std::min(other.last(), pairs_[link.pair].last());
      recent += clock_.scale[0] / (clock_.scale[0] + ago);
    }
  }
  *out++ = std::log(0.005 + lasting);
  *out++ = std::log(clock_.scale[0] / clock_.span + recent);
  return out;
}

void History::describe_node(const Node& node, size_t role, double* out) const {
  const Stream &own = node.role[role], &other = node.role[1 - role], &contacts = node.contacts;
  const double novelty = log_count(contacts.count) - log_count(node.count());
  const double balance = log_.directed() ? log_count(own.count) - log_count(other.count) : 0;
  const std::array<double, kNodeTerms> measures{wait(own.last),
                                                wait(own.previous),
                                                level(own, 0),
                                                level(own, 1),
                                                level(own, 2),
                                                level(own, 3),
                                                rhythm(own),
                                                wait(other.last),
                                                level(other, 0),
                                                level(other, 1),
                                                balance,
                                                wait(contacts.last),
                                                level(contacts, 0),
                                                level(contacts, 2),
                                                level(contacts, 3),
                                                log_count(contacts.count),
                                                novelty,
                                                wait(node.first),
                                                log_.directed() ? wait(node.last()) : 0};
  std::copy(measures.begin(), measures.end(), out);
}

// Node i as the sender (end 0) or the receiver (end 1), and how it stands to j.
double* History::describe_end(size_t end, size_t i, size_t j, const Pair& pair, double pair_level,
                              double* out) {
  Described& own = described_[end];
  if (own.node != i) describe_node(nodes_[i], log_.directed() ? end : 0, own.measures.data());
  own.node = i;
  out = std::copy(own.measures.begin(), own.measures.end(), out);
  *out++ = std::log(1 + nodes_[i].count() - pair.mark[i > j ? 1 : 0]);
  *out++ = pair_level - own.measures[kNodeLevel];
  positions_.describe_end(i, j, pace_, out);
  return out + Positions::kEndTerms;
}

void History::describe(size_t i, size_t j, double* out) {
  const Pair& pair = pairs_[log_.find_pair(i, j)];
  const size_t way = log_.way(i, j);
  const bool undirected = log_.network() == Network::kUndirected;
  out = std::copy(network_.begin(), network_.end(), out);
  out = pair.count() > 0 ? describe_pair(pair, way, out)
                         : std::copy(unmet_.begin(), unmet_.end(), out);
  out = describe_shared(std::min(i, j), std::max(i, j), out);
  positions_.describe_pair(std::min(i, j), std::max(i, j), out);
  const double pair_level = level(pair.way[way], 2);
  double* const sender = out + Positions::kPairTerms;
  double* const receiver = describe_end(0, i, j, pair, pair_level, sender);
  describe_end(1, j, i, pair, pair_level, receiver);

  // Without direction, the two ends give way to the lower and the higher of each measure.
  for (size_t k = 0; undirected && k < kEndTerms; ++k) {
    const double lower = std::min(sender[k], receiver[k]);
    receiver[k] = std::max(sender[k], receiver[k]);
    sender[k] = lower;
  }
}

}  // namespace ipp::forecast
