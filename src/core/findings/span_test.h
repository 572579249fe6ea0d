// Do independent parts of a span agree on a change? See log_linear.h for the null of unchanged
// company, and cross_fit.h for the predictions. The mix is tested given each pair's totals.
#ifndef IPP_CORE_FINDINGS_SPAN_TEST_H_
#define IPP_CORE_FINDINGS_SPAN_TEST_H_

#include <array>
#include <vector>

#include "cross_fit.h"

namespace ipp {

struct SpanSettings {
  std::array<NodeVectors, 2> vectors;
  Span<const int> focus;       // for each node, 1 if its shift counts
  double variance_factor = 1;  // by which the variance of chance is raised
  bool few_pairs = false;      // whether they are too few to vouch for each other
};

// For one way of predicting: the sum in each bucket of the residuals times their predictions. The
// buckets make two independent sets, and each has Student's statistic for the mean 0 (Ibragimov and
// Mueller, 2010).
struct Statistic {
  std::array<double, kTestBuckets> buckets;
  std::array<double, 2> t, degrees;
};

// The tests of one span of two sides after another.
class SpanTest {
 public:
  SpanTest(const Network& network, const SpanSettings& settings, Context& context);

  void fit(Span<const int> span) {
    model_.fit(network_, span, true, context_);
    rows_.ends.clear();
  }

  // The rest is about this change in the span that was last fitted.
  void ask(Change change);

  std::vector<Statistic> statistics();

  // The ratio |x - y|^2 / |x + y|^2 of the nodes' company x before and y after, without noise.
  double ratio();

  // The position at which the change is likeliest, by the CUSUM statistic (Page, 1954). The
  // statistic's variance is taken to be that of a `narrowest` share at least, or the few contacts
  // at an end would win by luck.
  size_t best_cut(double narrowest);

 private:
  using BucketSums = std::array<Prediction, kTestBuckets>;

  // The contacts of one of the independent parts.
  struct Fold {
    std::vector<double> total, residual;  // of each row
    std::vector<Prediction> predictions;
    double whole = 0, mean = 0;  // of the values, and the residual for each unit of them
  };

  const std::vector<Id>& row() const { return rows_.change == Change::kMix ? tie_ : model_.row; }
  size_t ways() const;
  double share(size_t contact) const { return share_[model_.row[contact]]; }
  double residual(size_t contact) const;
  void lay_out_ties();
  void number_nodes();
  void add_buckets(BucketSums& sums, BucketSums& least) const;
  void split_buckets();
  void add_residuals(size_t folds);
  void centre_folds();
  void predict(size_t folds);
  template <class Value>
  void keep_mix(const Value& value, bool is_residual);

  const Network& network_;
  const SpanSettings& settings_;
  Context& context_;
  LogLinear model_;
  std::vector<double> share_;  // of each of the model's rows that the null expects after the cut
  PredictedRows rows_;
  Numbering nodes_, ties_;
  std::vector<Id> tie_, pair_of_tie_;  // of each contact, and the model's row of each
  std::vector<double> mix_;            // each tie's share of its pair
  std::array<std::uint8_t, kTestBuckets> set_of_bucket_{};
  std::array<Fold, 2> folds_;
  CrossFit cross_fit_;
  std::vector<double> scratch_, work_;
};

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_SPAN_TEST_H_
