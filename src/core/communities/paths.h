// Each node's path of labels through some slices of time, under a block model.
//
// A node picks a partner from its own community g with one chance, and otherwise from everybody, in
// proportion to activity either way. So a contact within g adds a `reward` to the log-likelihood,
// which is the larger the smaller g is. A change of label has a price, as in a hidden Markov model
// (Matias and Miele, 2017), and each node's best path is found by Viterbi's recursion.
#ifndef IPP_CORE_COMMUNITIES_PATHS_H_
#define IPP_CORE_COMMUNITIES_PATHS_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "../base/simd.h"
#include "../base/threads.h"

namespace ipp {

// Node i has the entries from offset[i] up to offset[i + 1]. Partners and slices count from 1.
struct SlicedPartners {
  Span<const int> offset, partner, slice;
  Span<const double> weight;
};

// A matrix [slice, node] of labels from 1 to `count`, or 0 where none is known.
class Labels {
 public:
  Labels(Span<int> values, size_t slices, size_t count)
      : values_(values), slices_(slices), count_(count) {
    require(slices > 0 && values.size % slices == 0 &&
                std::all_of(values.begin(), values.end(),
                            [=](int label) { return static_cast<size_t>(label) <= count; }),
            "The labels are damaged.");
  }

  size_t nodes() const { return values_.size / slices_; }
  size_t slices() const { return slices_; }
  size_t count() const { return count_; }
  int* path(size_t node) const { return &values_[node * slices_]; }

  // Calls visit(slice, partner's label, weight) for each of a node's entries, both from 0.
  template <class Visit>
  void for_each_partner(const SlicedPartners& partners, size_t node, const Visit& visit) const {
    require(node + 1 < partners.offset.size, "The contacts are damaged: a node is out of range.");
    const auto end = static_cast<size_t>(partners.offset[node + 1]);
    constexpr size_t kAhead = 16;
    const size_t size =
        std::min({partners.partner.size, partners.slice.size, partners.weight.size});
    require(end <= size, "The contacts are damaged: an offset is out of range.");
    for (auto e = static_cast<size_t>(partners.offset[node]); e < end; ++e) {
      const size_t coming = std::min(e + kAhead, size - 1);
      const size_t place = static_cast<size_t>(partners.partner[coming] - 1) * slices_ +
                           static_cast<size_t>(partners.slice[coming] - 1);
      __builtin_prefetch(values_.data + std::min(place, values_.size));
      const auto slice = static_cast<size_t>(partners.slice[e]) - 1;
      const auto partner = static_cast<size_t>(partners.partner[e]) - 1;
      require(slice < slices_ && partner < nodes(), "The contacts are damaged: an entry is wrong.");
      const int label = path(partner)[slice];
      if (label > 0) visit(slice, static_cast<size_t>(label) - 1, partners.weight[e]);
    }
  }

 private:
  Span<int> values_;
  size_t slices_, count_;
};

// Two arrays [label, label, slice]: the weight of the contacts between the labels, and the number
// of nodes that have the first label in the slice before and the second in this one.
struct Flows {
  std::vector<double> contacts, moves;
};

// The nodes are always taken in two parts, so the sums do not depend on the threads.
inline Flows count_flows(const SlicedPartners& partners, const Labels& labels, Context& context) {
  const size_t k = labels.count();
  const std::vector<double> zeros(k * k * labels.slices());
  Flows parts[2] = {{zeros, zeros}, {zeros, zeros}};
  parallel_for(context, 2, [&](size_t part, size_t) {
    Flows& flows = parts[part];
    for (size_t node = part; node < labels.nodes(); node += 2) {
      const int* path = labels.path(node);
      labels.for_each_partner(partners, node, [&](size_t b, size_t label, double weight) {
        if (path[b] > 0) flows.contacts[(b * k + label) * k + path[b] - 1] += weight;
      });
      for (size_t b = 1; b < labels.slices(); ++b) {
        if (path[b] > 0 && path[b - 1] > 0)
          ++flows.moves[(b * k + path[b] - 1) * k + path[b - 1] - 1];
      }
    }
  });
  for (size_t i = 0; i < zeros.size(); ++i) {
    parts[0].contacts[i] += parts[1].contacts[i];
    parts[0].moves[i] += parts[1].moves[i];
  }
  return std::move(parts[0]);
}

// A change of label that costs less than the usual price, as many nodes make it. All count from 0.
struct Move {
  size_t from, to;
  double price;
};

// `reward` is a matrix [label, slice].
struct PathModel {
  Span<const double> reward;
  double price;
  std::vector<std::vector<Move>> moves;  // into each slice
};

// One thread's work on one node after another. It keeps each label's best score in each slice, and
// works out on the way back where that came from.
class PathFinder {
 public:
  void find(const SlicedPartners& partners, const Labels& labels, const PathModel& model,
            size_t node, int* path) {
    constexpr size_t kStep = 4;
    const size_t k = labels.count(), slices = labels.slices(),
                 pitch = (k + kStep - 1) / kStep * kStep;
    score_.assign(pitch * slices, 0);
    arrival_.resize(pitch);
    top_.resize(slices);
    labels.for_each_partner(partners, node, [&](size_t b, size_t label, double weight) {
      score_[b * pitch + label] += weight * model.reward[b * k + label];
    });
    with_simd([&](auto width) IPP_KERNEL {
      using Scores = Pack<kStep, std::min<size_t>(width, kStep)>;
      std::fill(arrival_.begin(), arrival_.end(), 0.0);
      for (size_t b = 0; b < slices; ++b) {
        double* score = &score_[b * pitch];
        std::fill(score + k, score + pitch, -HUGE_VAL);
        Scores top, floor;
        top += -HUGE_VAL;
        for (size_t g = 0; g < pitch; g += kStep) {
          Scores(&arrival_[g]).add_to(score + g);
          top.keep_larger(Scores(score + g));
        }
        top_[b] = top.max();
        floor += top_[b] - model.price;
        for (size_t g = 0; g < pitch; g += kStep) {
          Scores stay(score + g);
          stay.keep_larger(floor);
          stay.store(&arrival_[g]);
        }
        if (b + 1 == slices) break;
        for (const Move& move : model.moves[b + 1]) {
          arrival_[move.to] = std::max(arrival_[move.to], score[move.from] - move.price);
        }
      }
    });
    const auto best_in = [&](size_t b) {
      const double* score = &score_[b * pitch];
      return static_cast<size_t>(std::find(score, score + k - 1, top_[b]) - score);
    };
    for (size_t b = slices - 1, g = best_in(b);; --b) {
      path[b] = static_cast<int>(g + 1);
      if (b == 0) break;
      const double* before = &score_[(b - 1) * pitch];
      const size_t target = g;
      double best = std::max(before[g], top_[b - 1] - model.price);
      if (best > before[g]) g = best_in(b - 1);
      for (const Move& move : model.moves[b]) {
        if (move.to != target || before[move.from] - move.price <= best) continue;
        best = before[move.from] - move.price;
        g = move.from;
      }
    }
  }

 private:
  std::vector<double> score_, arrival_, top_;
};

// Gives each node in `order` (from 1) its best path. The nodes of one batch all see the labels as
// they were before it, so the result does not depend on the threads.
inline void refine_paths(const SlicedPartners& partners, const PathModel& model,
                         Span<const int> order, const Labels& labels, Context& context) {
  constexpr size_t kBatches = 32, kNodesPerTask = 64;
  const size_t slices = labels.slices(), batch = order.size / kBatches + 1;
  require(labels.count() > 0 && model.reward.size == labels.count() * slices &&
              model.moves.size() == slices,
          "The model does not match the labels.");
  std::vector<PathFinder> finders(context.threads());
  std::vector<int> paths(batch * slices);
  for (size_t first = 0; first < order.size; first += batch) {
    const size_t count = std::min(batch, order.size - first);
    const auto node = [&](size_t i) { return static_cast<size_t>(order[first + i]) - 1; };
    parallel_ranges(context, count, kNodesPerTask, [&](size_t begin, size_t end, size_t thread) {
      for (size_t i = begin; i < end; ++i) {
        require(node(i) < labels.nodes(), "The contacts are damaged: a node is out of range.");
        finders[thread].find(partners, labels, model, node(i), &paths[i * slices]);
      }
    });
    for (size_t i = 0; i < count; ++i)
      std::copy_n(&paths[i * slices], slices, labels.path(node(i)));
  }
}

}  // namespace ipp

#endif  // IPP_CORE_COMMUNITIES_PATHS_H_
