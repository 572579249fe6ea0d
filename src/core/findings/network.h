// Contacts laid out for a test. See contacts-network.R.
#ifndef IPP_CORE_FINDINGS_NETWORK_H_
#define IPP_CORE_FINDINGS_NETWORK_H_

#include <algorithm>
#include <cstdint>
#include <vector>

#include "../base/memory.h"
#include "../base/simd.h"

namespace ipp {

// The number of a node, a pair or a contact, counted from 0.
using Id = std::uint32_t;

// A number from R, which counts from 1.
IPP_KERNEL inline Id checked(int number, size_t count) {
  const Id id = static_cast<Id>(number) - 1;
  require(id < count, "The contacts are damaged: a number is out of range.");
  return id;
}

struct Ends {
  Id first, second;
};

// Pair p joins the nodes first[p] and second[p].
struct Pairs {
  Span<const int> first, second;
  size_t nodes = 0;

  size_t size() const { return first.size; }
  Ends operator[](size_t p) const { return {checked(first[p], nodes), checked(second[p], nodes)}; }
};

// A tie is a pair in one layer. It joins two targets, each of which is a node in that layer.
struct Ties {
  Pairs targets;
  Span<const int> node, layer;  // of each target
};

constexpr size_t kTestBuckets = 256;

struct Network {
  Pairs pairs;
  Span<const int> pair_bucket;  // from 0
  Ties ties;                    // empty without layers
  // For each contact, in time order. `reversed` is 1 if the pair's second node is the sender, and
  // is empty if the network is undirected.
  Span<const int> pair, tie, cell, reversed, unit, bucket;
  Span<const double> time, value, weight;
  bool by_pairs = false;       // whether pairs are independent
  bool timed_buckets = false;  // whether buckets follow each other in time

  bool has_layers() const { return ties.targets.size() > 0; }

  void check() const {
    const auto fit = [&](auto... x) { return ((x.size == pair.size) && ...); };
    require(fit(tie, cell, unit, bucket, time, value, weight) &&
                (reversed.empty() || fit(reversed)) && pairs.second.size == pairs.size() &&
                pair_bucket.size == pairs.size() &&
                ties.targets.second.size == ties.targets.size() &&
                ties.node.size == ties.targets.nodes && ties.layer.size == ties.targets.nodes,
            "The contacts are damaged: their fields differ in length.");
  }
};

// A vector for each node, such that nodes with the same company have like vectors.
struct NodeVectors {
  Span<const double> values;
  size_t length = 0;

  Span<const double> operator[](size_t node) const {
    require((node + 1) * length <= values.size, "The vectors do not match the nodes.");
    return {values.data + node * length, length};
  }
};

// The most numbers in such a vector. See partner_vectors() in R.
constexpr size_t kLikeness = 12;

// Sums over cells, cuts and vectors are taken four numbers at a time.
constexpr size_t kQuad = 4;

inline size_t whole_quads(size_t count) { return (count + kQuad - 1) / kQuad * kQuad; }

template <size_t N, size_t Width>
using Quads = Pack<N, std::min(Width, kQuad)>;

// Gives numbers from 0 to keys, in the order in which they are met.
class Numbering {
 public:
  void restart(size_t keys) {
    for (const Id key : keys_) number_[key] = kNone;
    keys_.clear();
    number_.resize(keys, kNone);
  }

  Id operator()(Id key) {
    if (number_[key] == kNone) {
      number_[key] = static_cast<Id>(keys_.size());
      keys_.push_back(key);
    }
    return number_[key];
  }

  const std::vector<Id>& keys() const { return keys_; }
  size_t size() const { return keys_.size(); }

 private:
  static constexpr Id kNone = UINT32_MAX;

  std::vector<Id> number_, keys_;
};

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_NETWORK_H_
