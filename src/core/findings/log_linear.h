// The log-linear model with no three-way interaction, for the contacts of pair (i, j) in cell t:
//
//   mean = a(i, t) a(j, t) w(i, j).
//
// Any activities a are allowed, and the preferences w are fixed. It is fitted by iterative
// proportional fitting (Deming and Stephan, 1940; Bishop, Fienberg and Holland, 1975, chapter 3).
// In a directed network a node has one activity as a sender and another as a receiver.
#ifndef IPP_CORE_FINDINGS_LOG_LINEAR_H_
#define IPP_CORE_FINDINGS_LOG_LINEAR_H_

#include <vector>

#include "../base/threads.h"
#include "network.h"

namespace ipp {

// The model of the contacts in a span. Each pair that has contacts there is a *row*. One object can
// fit one span after another, and keeps its memory.
class LogLinear {
 public:
  // `span` has the position at which it starts, its cuts, and its end. With `standardise`, each
  // pair's values are scaled so that their squares sum to 1. The model still holds, and one long
  // contact can no longer outweigh all others. Without it, the contacts count by their weights.
  void fit(const Network& network, Span<const int> span, bool standardise, Context& context);

  size_t rows() const { return total.size(); }
  const std::vector<Id>& pairs() const { return pairs_; }

  // The share of a row's total that the model expects after a cut.
  double share(size_t r, size_t cut = 0) const {
    return std::min(expected[r * cuts.size() + cut] / total[r], 1.0);
  }

  // The sum over each cell of the rows' `scores`, each times the row's mean there.
  std::vector<double> cell_scores(const std::vector<double>& scores) const;

  size_t start = 0;                     // of the span
  std::vector<size_t> cuts;             // these count the span's contacts before each cut,
  std::vector<size_t> cell_start;       // and before each cell and the end
  std::vector<Id> row;                  // of each contact
  std::vector<double> value;            // of each contact
  std::vector<double> total;            // of each row
  std::vector<double> after, expected;  // [cut, row]; `expected` is the model's value of `after`

 private:
  // A pair in one direction. Its ends are vertices: a node, as a sender or as a receiver.
  struct Arc {
    Id tail, head;
    double total;
  };

  size_t row_of_arc(size_t arc) const { return arc >> (ways_ - 1); }
  void number_rows(Span<const int> pair, size_t count);
  void read(const Network& network, Span<const int> span, bool standardise);
  void add_margins();
  void link_vertices();
  template <size_t Width>
  IPP_KERNEL inline double sweep(size_t begin, size_t end);
  template <class Visit>
  void for_each_mean(const Visit& visit) const;

  std::vector<Id> pairs_;
  Id ways_ = 1;  // the arcs of a row
  const int* reversed_ = nullptr;
  Numbering vertices_;
  std::vector<Arc> arcs_;
  size_t stride_ = 0;                       // the cells, in whole quads
  std::vector<double> margins_, activity_;  // [cell, vertex]
  // Each arc as seen from both of its ends. Vertex v has those from offset_[v] to offset_[v + 1].
  std::vector<size_t> offset_;
  std::vector<Id> other_;
  std::vector<double> link_total_, preference_;
};

// Takes from each row's `values` what a new fit of its nodes' activities would. An activity moves a
// row's mean by its `slope`. Each sweep takes away about half of what is left of the nodes' sums.
// A row has `lanes` values that are treated apart, and that is a multiple of N.
template <size_t N>
class Refit {
 public:
  // The activities of the nodes that are not `free` stay as they are. If that is empty, all are.
  void prepare(Span<const Ends> ends, Span<const double> slope, size_t lanes, size_t nodes,
               Span<const double> free = {}) {
    ends_ = ends;
    slope_ = slope;
    lanes_ = lanes;
    whole_.assign(nodes * lanes, 0);
    for_each_in_quarters(ends.size, [=, whole = whole_.data()](size_t r) {
      for (size_t k = 0; k < (N == 1 ? 1 : lanes); ++k) {
        whole[ends[r].first * lanes + k] += slope[r * lanes + k];
        whole[ends[r].second * lanes + k] += slope[r * lanes + k];
      }
    });
    for (size_t i = 0; i < whole_.size() && !free.empty(); ++i) whole_[i] *= free[i / lanes] > 0;
  }

  // The sum of the slopes of each free node.
  const std::vector<double>& whole() const { return whole_; }

  // `work` is room for the nodes' sums and steps, which lie side by side.
  void apply(double* values, int sweeps, std::vector<double>& work) const {
    work.assign(2 * whole_.size(), 0);
    for (int sweep = 0; sweep <= sweeps; ++sweep) {
      for (size_t i = 0, at = 0; i < whole_.size() && sweep > 0; at += N) {
        for (size_t k = 0; k < N; ++k, ++i, ++at) {
          work[at + N] = whole_[i] > 0 ? -work[at] / whole_[i] / 2 : 0;
          work[at] = 0;
        }
      }
      with_simd([&](auto width) IPP_KERNEL { step<width>(values, work.data()); });
    }
  }

 private:
  template <size_t Width>
  IPP_KERNEL void step(double* values, double* work) const {
    constexpr size_t kAhead = 8;
    const size_t lanes = N == 1 ? 1 : lanes_, count = ends_.size;
    const Ends* ends = ends_.data;
    const double* slope = slope_.data;
    const auto visit = [=](size_t r) IPP_KERNEL {
      double *a = work + 2 * lanes * ends[r].first, *b = work + 2 * lanes * ends[r].second;
      if constexpr (N == 1) {
        const double value = values[r] += slope[r] * (a[1] + b[1]);
        *a += value;
        *b += value;
      } else {
        const Ends coming = ends[std::min(r + kAhead, count - 1)];
        for (size_t k = 0; k < lanes; k += N, a += 2 * N, b += 2 * N) {
          __builtin_prefetch(work + 2 * (lanes * coming.first + k));
          __builtin_prefetch(work + 2 * (lanes * coming.second + k));
          Quads<N, Width> value(values + r * lanes + k), move(a + N);
          move.add(1, Quads<N, Width>(b + N));
          value.add_product(move, Quads<N, Width>(slope + r * lanes + k));
          value.store(values + r * lanes + k);
          value.add_to(a);
          value.add_to(b);
        }
      }
    };
    N == 1 ? for_each_in_quarters(count, visit) : for_each_in_halves(0, count, visit);
  }

  Span<const Ends> ends_;
  Span<const double> slope_;
  size_t lanes_ = 0;
  std::vector<double> whole_;
};

// So many sweeps stand for a new fit.
constexpr int kRefitSweeps = 4;

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_LOG_LINEAR_H_
