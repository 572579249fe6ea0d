// Do the residuals of different pairs tell the same story? One pair's residual may be a single
// conversation. A change of company moves a node's residuals with all the partners of one kind.
//
// The pairs are split in two halves. A node's *shift* in a half is the sum of its residuals there,
// each times the partner's vector. It predicts the node's residuals in the other half. The vectors
// are learned without the times of the predicted half, so a prediction knows nothing of what it
// predicts. This is cross-fitting (Chernozhukov et al., 2018).
#ifndef IPP_CORE_FINDINGS_CROSS_FIT_H_
#define IPP_CORE_FINDINGS_CROSS_FIT_H_

#include <array>
#include <vector>

#include "log_linear.h"

namespace ipp {

// What may change: whom nodes choose, the shares that the layers have of a pair's events, or how
// busy nodes are.
enum class Change { kCompany, kMix, kActivity };

// What is predicted: the residuals of some rows, which are pairs or, for the mix, ties.
struct PredictedRows {
  struct Node {
    Id vector;  // the node whose vector it has
    Id layer;   // only nodes of one layer are pooled
    bool counts;
  };

  Change change = Change::kCompany;
  std::vector<Node> nodes;
  std::vector<Ends> ends;
  std::vector<std::uint8_t> bucket;  // each bit of it halves the rows
  std::vector<double> total, variance;

  size_t size() const { return ends.size(); }
};

// The ways of predicting a residual. The first takes each node's own shift. The second pools the
// shifts of like nodes, and so sees a change in whole groups far sooner. The third favours the
// longest shifts, and so sees a change in a few nodes. The last is for span_test.cpp.
enum Way { kByNode, kByKind, kByFew, kByPair };
using Prediction = std::array<double, kQuad>;

class CrossFit {
 public:
  // Halves the rows by one `bit` of their buckets. Each half predicts with its own `vectors`. If
  // they are `folded`, the predictions are for other units than the residuals are of. The halves
  // then have the same vectors, and both may say how long a shift is.
  void prepare(const PredictedRows& rows, size_t bit, const std::array<NodeVectors, 2>& vectors,
               bool folded, Context& context);

  // Adds to each row's `predictions` what the other half's `residuals` give.
  void predict(const double* residuals, Prediction* predictions, Context& context);

  // The product of the two halves' shifts, over what it would be if all contacts were on one side.
  // Each node counts by its number of partners, and not by how busy it is with them.
  double ratio(const double* residuals, Context& context);

 private:
  struct alignas(64) Half {
    // Its rows, without those whose side is certain, which say nothing.
    std::vector<Id> row;
    std::vector<Ends> ends;
    std::vector<double> slope, value, other;
    Refit<1> refit;
    // For each node.
    std::vector<double> variance, sum, work;
    std::vector<double> records;  // its vector, its shift, and a sum like that of the `other`
    std::vector<std::array<double, 2>> inner;  // for each row, the prediction from each end
  };

  template <class Job>
  void for_halves(Context& context, const Job& job);
  void take(Half& half, const double* residuals) const;
  template <size_t N>
  void add_shifts(Half& half, const NodeVectors& vectors) const;
  template <size_t N>
  void pool(Half& half) const;
  template <size_t N>
  void predict_half(size_t h, Prediction* predictions);

  const PredictedRows* rows_ = nullptr;
  std::array<NodeVectors, 2> vectors_;
  bool folded_ = false;
  std::vector<double> counts_, weight_;  // for each node; both are 0 if it does not count
  std::array<Half, 2> halves_;
};

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_CROSS_FIT_H_
