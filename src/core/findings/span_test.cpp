#include "span_test.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

namespace ipp {
namespace {

// Unless pairs are independent, a prediction must also come from other units than it predicts. That
// leaves it a quarter of the contacts, so a small network's pairs are halved in several ways.
constexpr size_t kMaxHalvings = 4, kHalvedContacts = 100000;

// A smaller variance than this is rounding error.
constexpr double kLeastVariance = 1e-18;

// Twice the median of the buckets of some contacts.
size_t twice_median(const int* begin, const int* end) {
  std::array<size_t, kTestBuckets> passed{};
  for (const int* bucket = begin; bucket < end; ++bucket) ++passed[checked(*bucket, kTestBuckets)];
  std::partial_sum(passed.begin(), passed.end(), passed.begin());
  const auto at = [&](size_t rank) {
    return static_cast<size_t>(std::upper_bound(passed.begin(), passed.end(), rank) -
                               passed.begin());
  };
  return at((passed.back() - 1) / 2) + at(passed.back() / 2);
}

// Student's statistic of some buckets, and its degrees of freedom. Rare outcomes may not show in
// their spread, so the model's variance is the `least`. Either is raised by a `factor`.
std::pair<double, double> student(const std::vector<double>& sums, double least, double factor) {
  const auto count = static_cast<double>(sums.size());
  if (count < 2) return {0, 1};
  const double total = std::accumulate(sums.begin(), sums.end(), 0.0);
  double squares = 0;
  for (const double sum : sums) squares += std::pow(sum - total / count, 2);
  return {total / std::sqrt(factor * std::max(squares * count / (count - 1), least)), count - 1};
}

}  // namespace

SpanTest::SpanTest(const Network& network, const SpanSettings& settings, Context& context)
    : network_(network), settings_(settings), context_(context) {
  require(settings.focus.size == network.pairs.nodes, "The focus does not match the nodes.");
}

size_t SpanTest::ways() const {
  if (rows_.change != Change::kCompany) return rows_.change == Change::kMix ? 2 : 1;
  return settings_.few_pairs && !network_.by_pairs ? 4 : 3;
}

inline double SpanTest::residual(size_t contact) const {
  return model_.value[contact] * ((contact >= model_.cuts[0]) - share(contact));
}

void SpanTest::ask(Change change) {
  const auto sum = [](const auto& x) { return std::accumulate(x.begin(), x.end(), 0.0); };
  share_.resize(model_.rows());
  if (change == Change::kActivity) {
    std::fill(share_.begin(), share_.end(), sum(model_.after) / sum(model_.total));
  } else {
    for (size_t r = 0; r < share_.size(); ++r) share_[r] = model_.share(r);
  }
  if (change == Change::kMix || rows_.change == Change::kMix) rows_.ends.clear();
  rows_.change = change;
  if (change == Change::kMix) {
    lay_out_ties();
  } else {
    rows_.total = model_.total;
    rows_.variance.resize(share_.size());
    for (size_t r = 0; r < share_.size(); ++r) rows_.variance[r] = share_[r] * (1 - share_[r]);
  }
  if (rows_.ends.empty()) number_nodes();
  context_.poll();
}

void SpanTest::number_nodes() {
  const bool is_mix = rows_.change == Change::kMix;
  const Pairs& pairs = is_mix ? network_.ties.targets : network_.pairs;
  const std::vector<Id>& keys = is_mix ? ties_.keys() : model_.pairs();
  rows_.ends.resize(keys.size());
  rows_.bucket.resize(keys.size());
  for (size_t r = 0; r < keys.size(); ++r) {
    rows_.ends[r] = pairs[keys[r]];
    const Id pair = model_.pairs()[is_mix ? pair_of_tie_[r] : r];
    rows_.bucket[r] = static_cast<std::uint8_t>(network_.pair_bucket[pair]);
  }
  nodes_.restart(pairs.nodes);
  for (Ends& ends : rows_.ends) ends = {nodes_(ends.first), nodes_(ends.second)};
  rows_.nodes.clear();
  for (const Id key : nodes_.keys()) {
    const Id node = is_mix ? checked(network_.ties.node[key], network_.pairs.nodes) : key;
    const Id layer = is_mix ? checked(network_.ties.layer[key], INT32_MAX) : 0;
    rows_.nodes.push_back({node, layer, settings_.focus[node] != 0});
  }
}

// For the mix, each node in each layer stands for a node, and each tie for a pair.
void SpanTest::lay_out_ties() {
  const size_t count = network_.ties.targets.size();
  ties_.restart(count);
  tie_.resize(model_.row.size());
  pair_of_tie_.clear();
  mix_.clear();
  for (size_t e = 0; e < tie_.size(); ++e) {
    tie_[e] = ties_(checked(network_.tie[model_.start + e], count));
    if (tie_[e] == mix_.size()) {
      pair_of_tie_.push_back(model_.row[e]);
      mix_.push_back(0);
    }
    mix_[tie_[e]] += model_.value[e];
  }
  rows_.total = rows_.variance = mix_;
  for (size_t r = 0; r < mix_.size(); ++r) {
    const Id pair = pair_of_tie_[r];
    mix_[r] /= model_.total[pair];
    rows_.total[r] /= std::sqrt(mix_[r]);
    rows_.variance[r] = mix_[r] * (share_[pair] * (1 - share_[pair]));
  }
}

// Keeps of each tie's value(r) only what differs between the layers of its pair.
template <class Value>
void SpanTest::keep_mix(const Value& value, bool is_residual) {
  if (rows_.change != Change::kMix) return;
  work_.assign(model_.rows(), 0);
  for (size_t r = 0; r < mix_.size(); ++r) {
    work_[pair_of_tie_[r]] += value(r) * (is_residual ? 1 : mix_[r]);
  }
  for (size_t r = 0; r < mix_.size(); ++r) {
    value(r) -= work_[pair_of_tie_[r]] * (is_residual ? mix_[r] : 1);
  }
}

// Buckets that follow each other in time spill over into the next, so their two sets are long runs:
// the far and the near half of each side.
void SpanTest::split_buckets() {
  for (size_t bucket = 0; bucket < kTestBuckets; ++bucket) set_of_bucket_[bucket] = bucket % 2;
  if (!network_.timed_buckets) return;
  const int *buckets = network_.bucket.data + model_.start, *cut = buckets + model_.cuts[0];
  const size_t early = twice_median(buckets, cut),
               late = twice_median(cut, buckets + model_.row.size());
  for (size_t bucket = 0; bucket < kTestBuckets; ++bucket)
    set_of_bucket_[bucket] = 2 * bucket >= early && 2 * bucket <= late;
}

// Adds up each row's residuals, in one fold or in one for each set of buckets.
void SpanTest::add_residuals(size_t folds) {
  for (size_t f = 0; f < folds; ++f) {
    folds_[f].residual.assign(rows_.size(), 0);
    folds_[f].total.assign(folds == 1 ? 0 : rows_.size(), 0);
    folds_[f].mean = 0;
  }
  if (folds == 1 && rows_.change != Change::kMix) {
    for (size_t r = 0; r < rows_.size(); ++r) {
      folds_[0].residual[r] = model_.after[r] - model_.total[r] * share_[r];
    }
    return;
  }
  const std::vector<Id>& rows = row();
  for (size_t e = 0; e < rows.size(); ++e) {
    Fold& fold =
        folds_[folds == 1
                   ? 0
                   : set_of_bucket_[checked(network_.bucket[model_.start + e], kTestBuckets)]];
    fold.residual[rows[e]] += residual(e);
    if (folds > 1) fold.total[rows[e]] += model_.value[e];
  }
}

// A fold may have more than its share on one side, so its residuals are centred. And the fitted
// activities tie the folds together: a node with a gathering on each side would seem to turn from
// one to the other. So a fold predicts only with what its own activities leave.
void SpanTest::centre_folds() {
  Refit<1> refit;
  scratch_.resize(rows_.size());
  for (Fold& fold : folds_) {
    fold.whole = std::max(std::accumulate(fold.total.begin(), fold.total.end(), 0.0), DBL_MIN);
    fold.mean = std::accumulate(fold.residual.begin(), fold.residual.end(), 0.0) / fold.whole;
    for (size_t r = 0; r < rows_.size(); ++r) {
      fold.residual[r] -= fold.total[r] * fold.mean;
      scratch_[r] = fold.total[r] * rows_.variance[r];
    }
    if (rows_.change != Change::kCompany) continue;
    refit.prepare({rows_.ends.data(), rows_.size()}, {scratch_.data(), rows_.size()}, 1,
                  rows_.nodes.size());
    refit.apply(fold.residual.data(), kRefitSweeps, work_);
  }
}

// Sets the predictions of each of so many folds: from the other one, if there are two.
void SpanTest::predict(size_t folds) {
  add_residuals(folds);
  if (folds > 1) centre_folds();
  for (size_t f = 0; f < folds; ++f) {
    keep_mix([&](size_t r) -> double& { return folds_[f].residual[r]; }, true);
    folds_[f].predictions.assign(rows_.size(), {});
  }
  const size_t halvings = std::min(kMaxHalvings, (kHalvedContacts - 1) / network_.pair.size + 1);
  for (size_t bit = 0; bit < (folds == 1 ? 1 : halvings); ++bit) {
    cross_fit_.prepare(rows_, bit, settings_.vectors, !network_.by_pairs, context_);
    for (size_t f = 0; f < folds; ++f) {
      cross_fit_.predict(folds_[folds - 1 - f].residual.data(), folds_[f].predictions.data(),
                         context_);
    }
  }
  for (size_t f = 0; f < folds; ++f) {
    Fold& fold = folds_[f];
    // A few pairs can't vouch for each other, so a pair's residual also predicts its other units.
    for (size_t r = 0; r < rows_.size() && ways() > kByPair; ++r) {
      if (!rows_.nodes[rows_.ends[r].first].counts && !rows_.nodes[rows_.ends[r].second].counts) {
        continue;
      }
      fold.predictions[r][kByPair] = folds_[folds - 1 - f].residual[r];
    }
    for (size_t way = 0; way < ways(); ++way) {
      keep_mix([&](size_t r) -> double& { return fold.predictions[r][way]; }, false);
    }
    if (folds == 1) continue;
    Prediction mean{};
    for (size_t r = 0; r < rows_.size(); ++r) {
      for (size_t way = 0; way < kQuad; ++way)
        mean[way] += fold.predictions[r][way] * fold.total[r];
    }
    for (double& sum : mean) sum /= fold.whole;
    for (Prediction& prediction : fold.predictions) {
      for (size_t way = 0; way < kQuad; ++way) prediction[way] -= mean[way];
    }
  }
}

// Adds up in each bucket the residuals times their predictions, and the variances of those terms.
void SpanTest::add_buckets(BucketSums& sums, BucketSums& least) const {
  constexpr size_t kAhead = 16;
  const std::vector<Id>& rows = row();
  const int* buckets = network_.bucket.data + model_.start;
  with_simd([&](auto width) IPP_KERNEL {
    const auto add = [&](size_t bucket, const Prediction& prediction, double left, double variance)
                         IPP_KERNEL {
                           Quads<kQuad, width> term(prediction.data()), square = term;
                           square *= term;
                           square *= variance;
                           term *= left;
                           term.add_to(sums[bucket].data());
                           square.add_to(least[bucket].data());
                         };
    if (network_.by_pairs && rows_.change != Change::kMix) {  // a row's contacts share a bucket
      for (size_t r = 0; r < rows_.size(); ++r) {
        add(rows_.bucket[r], folds_[0].predictions[r], folds_[0].residual[r], rows_.variance[r]);
      }
      return;
    }
    for (size_t e = 0; e < rows.size(); ++e) {
      const Id bucket = checked(buckets[e], kTestBuckets);
      const Fold& fold = folds_[network_.by_pairs ? 0 : set_of_bucket_[bucket]];
      __builtin_prefetch(&fold.predictions[rows[std::min(e + kAhead, rows.size() - 1)]]);
      const double value = model_.value[e];
      add(bucket, fold.predictions[rows[e]], residual(e) - value * fold.mean,
          value * value * share(e) * (1 - share(e)));
    }
  });
}

std::vector<Statistic> SpanTest::statistics() {
  split_buckets();
  predict(network_.by_pairs ? 1 : 2);
  BucketSums sums{}, least{};
  add_buckets(sums, least);
  std::vector<Statistic> result(ways());
  for (size_t way = 0; way < result.size(); ++way) {
    for (size_t set = 0; set < 2; ++set) {
      std::vector<double> own;
      double variance = 0;
      for (size_t bucket = 0; bucket < kTestBuckets; ++bucket) {
        result[way].buckets[bucket] = sums[bucket][way];
        if (set_of_bucket_[bucket] != set) continue;
        variance += least[bucket][way];
        if (least[bucket][way] > kLeastVariance) own.push_back(sums[bucket][way]);
      }
      std::tie(result[way].t[set], result[way].degrees[set]) =
          student(own, variance, settings_.variance_factor);
    }
  }
  return result;
}

double SpanTest::ratio() {
  add_residuals(1);
  std::vector<double>& residuals = folds_[0].residual;
  keep_mix([&](size_t r) -> double& { return residuals[r]; }, true);
  cross_fit_.prepare(rows_, 0, settings_.vectors, !network_.by_pairs, context_);
  const double shared = cross_fit_.ratio(residuals.data(), context_);
  double excess = 0, most = 0;
  for (size_t r = 0; r < rows_.size() && ways() > kByPair; ++r) {
    if (rows_.nodes[rows_.ends[r].first].counts || rows_.nodes[rows_.ends[r].second].counts) {
      excess += residuals[r] * residuals[r] - rows_.variance[r];
      most += rows_.total[r] * rows_.total[r] * rows_.variance[r];
    }
  }
  return most > 0 ? std::max(shared, std::min(excess / most, 1.0)) : shared;
}

size_t SpanTest::best_cut(double narrowest) {
  const std::vector<Statistic> all = statistics();
  const auto clearest = std::max_element(all.begin(), all.end(), [](const auto& a, const auto& b) {
    return a.t[0] + a.t[1] < b.t[0] + b.t[1];
  });
  if (!network_.by_pairs) predict(1);
  std::vector<double>& scores = work_;
  scores.resize(rows_.size());
  for (size_t r = 0; r < scores.size(); ++r) {
    scores[r] = folds_[0].predictions[r][static_cast<size_t>(clearest - all.begin())];
  }

  // A contact's term is how it is predicted to change, less what the null expects in its cell.
  const bool by_cell = rows_.change == Change::kCompany;
  const std::vector<Id>& rows = row();
  const std::vector<double>& value = model_.value;
  const std::vector<size_t> starts =
      by_cell ? model_.cell_start : std::vector{size_t{0}, rows.size()};
  std::vector<double> usual = by_cell ? model_.cell_scores(scores) : std::vector{0.0};
  for (size_t e = 0; e < rows.size() && !by_cell; ++e) usual[0] += value[e] * scores[rows[e]];
  std::vector<double>& terms = scratch_;
  terms.resize(rows.size());
  double sum = 0, squares = 0;
  for (size_t cell = 0; cell + 1 < starts.size(); ++cell) {
    usual[cell] /=
        std::accumulate(value.data() + starts[cell], value.data() + starts[cell + 1], 0.0);
    for (size_t e = starts[cell]; e < starts[cell + 1]; ++e) {
      terms[e] = value[e] * (scores[rows[e]] - usual[cell]);
      sum += terms[e];
      squares += terms[e] * terms[e];
    }
  }

  // A change may come at any time, so of the cuts that fit about equally, a long gap is the
  // likeliest.
  const double* time = network_.time.data + model_.start;
  size_t best = model_.cuts[0];
  double top = -HUGE_VAL, sum_before = 0, squares_before = 0;
  for (size_t e = 1; e < rows.size(); ++e) {
    sum_before += terms[e - 1];
    squares_before += terms[e - 1] * terms[e - 1];
    if (time[e] == time[e - 1]) continue;
    const double part = squares_before / squares, lead = std::max(part * sum - sum_before, 0.0);
    const double merit = lead * lead / std::max(part * (1 - part), narrowest) / squares / 2 +
                         std::log(time[e] - time[e - 1]);
    if (merit > top) best = e, top = merit;
  }
  return model_.start + best;
}

}  // namespace ipp
