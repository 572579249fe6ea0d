#include "cross_fit.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ipp {
namespace {

// A node counts by the inverse of its variance, plus this: that of four pairs. So a busy node does
// not speak for the network, and one with hardly any partners says little.
constexpr double kPriorVariance = 1;

// A node's fitted activity makes its residuals sum to zero, which would tie its two halves
// together. For company, centring within each half undoes that, in so many sweeps.
constexpr int kSweeps = 6;

// Calls run(n), where n is the length of the vectors as a constant. For the mix they end with a
// 1, since a node may change its mix with all its partners.
template <class Run>
void with_length(Change change, const Run& run) {
  if (change == Change::kMix) return run(std::integral_constant<size_t, kLikeness + kQuad>());
  run(std::integral_constant<size_t, kLikeness>());
}

// Calls visit(k, first record, second record) for each row, and fetches those ahead of use.
template <size_t N, class Visit>
IPP_KERNEL inline void for_each_row(const std::vector<Ends>& rows, double* records,
                                    const Visit& visit) {
  constexpr size_t kAhead = 4, kLine = 8;
  const Ends* ends = rows.data();
  for (size_t k = 0, count = rows.size(); k < count; ++k) {
    const Ends coming = ends[std::min(k + kAhead, count - 1)];
    IPP_UNROLL for (size_t at = 0; at < 3 * N; at += kLine) {
      __builtin_prefetch(records + 3 * N * coming.first + at);
      __builtin_prefetch(records + 3 * N * coming.second + at);
    }
    visit(k, records + 3 * N * ends[k].first, records + 3 * N * ends[k].second);
  }
}

void sum_by_node(const std::vector<Ends>& ends, const std::vector<double>& values, size_t nodes,
                 std::vector<double>& sums) {
  sums.assign(nodes, 0);
  for_each_in_quarters(ends.size(),
                       [sum = sums.data(), end = ends.data(), value = values.data()](size_t k) {
                         const double own = value[k];
                         sum[end[k].first] += own;
                         sum[end[k].second] += own;
                       });
}

}  // namespace

template <class Job>
void CrossFit::for_halves(Context& context, const Job& job) {
  parallel_for(context, 2, [&](size_t h, size_t) { job(h, halves_[h]); });
}

void CrossFit::prepare(const PredictedRows& rows, size_t bit,
                       const std::array<NodeVectors, 2>& vectors, bool folded, Context& context) {
  require(std::max(vectors[0].length, vectors[1].length) <= kLikeness, "The vectors are too long.");
  rows_ = &rows;
  vectors_ = vectors;
  folded_ = folded;
  const size_t nodes = rows.nodes.size();
  counts_.resize(nodes);
  for (size_t i = 0; i < nodes; ++i) counts_[i] = rows.nodes[i].counts;
  for_halves(context, [&](size_t h, Half& half) {
    half.row.resize(rows.size() + 1);
    size_t count = 0;
    for (Id r = 0; r < rows.size(); ++r) {
      half.row[count] = r;
      count += static_cast<size_t>((size_t{rows.bucket[r]} >> bit & 1) == h) &
               static_cast<size_t>(rows.total[r] * rows.variance[r] > 0);
    }
    half.row.resize(count);
    half.ends.resize(count);
    for (auto* values : {&half.slope, &half.value, &half.other}) values->resize(count);
    for (size_t k = 0; k < count; ++k) {
      half.ends[k] = rows.ends[half.row[k]];
      half.value[k] = rows.variance[half.row[k]];
      half.slope[k] = rows.total[half.row[k]] * half.value[k];
    }
    sum_by_node(half.ends, half.value, nodes, half.variance);
    if (rows.change != Change::kCompany) return;
    half.refit.prepare({half.ends.data(), count}, {half.slope.data(), count}, 1, nodes,
                       {counts_.data(), nodes});
  });
  weight_.resize(nodes);
  for (size_t i = 0; i < nodes; ++i) {
    weight_[i] = counts_[i] / (halves_[0].variance[i] + halves_[1].variance[i] + kPriorVariance);
  }
}

// Sets a half's values and their sums. For company, a sum is over that of the node's slopes.
void CrossFit::take(Half& half, const double* residuals) const {
  for (size_t k = 0; k < half.row.size(); ++k) half.value[k] = residuals[half.row[k]];
  sum_by_node(half.ends, half.value, counts_.size(), half.sum);
  if (rows_->change == Change::kActivity) return;
  for (size_t i = 0; i < half.sum.size(); ++i) {
    const double whole = rows_->change == Change::kCompany ? half.refit.whole()[i] : 0;
    half.sum[i] = whole > 0 ? half.sum[i] / whole : 0;
  }
}

template <size_t N>
void CrossFit::add_shifts(Half& half, const NodeVectors& vectors) const {
  half.records.assign(3 * N * counts_.size(), 0);
  for (size_t i = 0; i < counts_.size(); ++i) {
    const Span<const double> vector = vectors[rows_->nodes[i].vector];
    if (N > kLikeness) half.records[3 * N * i + kLikeness] = 1;
    std::copy(vector.begin(), vector.end(), &half.records[3 * N * i]);
  }
  with_simd([&](auto width) IPP_KERNEL {
    using Vector = Quads<N, width>;
    for_each_row<N>(half.ends, half.records.data(), [&](size_t k, double* a, double* b) IPP_KERNEL {
      const double value = half.value[k], slope = half.slope[k], other = half.other[k];
      const auto add = [&](double* record, const Vector& vector, Id node) IPP_KERNEL {
        Vector shift(record + N), sum(record + 2 * N);
        shift.add(value - slope * half.sum[node], vector);
        sum.add(other, vector);
        shift.store(record + N);
        sum.store(record + 2 * N);
      };
      add(a, Vector(b), half.ends[k].first);
      add(b, Vector(a), half.ends[k].second);
    });
  });
}

// Replaces each node's last sum with those of all nodes, each times its likeness to that one.
template <size_t N>
void CrossFit::pool(Half& half) const {
  const auto& nodes = rows_->nodes;
  Id layers = 0;
  for (const auto& node : nodes) layers = std::max(layers, node.layer + 1);
  std::vector<double> moments(layers * N * N);
  with_simd([&](auto width) IPP_KERNEL {
    using Vector = Quads<N, width>;
    for (size_t i = 0; i < nodes.size(); ++i) {
      if (!nodes[i].counts || half.variance[i] == 0) continue;
      const double* record = &half.records[3 * N * i];
      for (size_t k = 0; k < N; ++k) {
        Vector term(record + 2 * N);
        term *= record[k];
        term.add_to(&moments[(nodes[i].layer * N + k) * N]);
      }
    }
    for (size_t i = 0; i < nodes.size(); ++i) {
      double* record = &half.records[3 * N * i];
      Vector pooled;
      for (size_t k = 0; k < N && nodes[i].counts; ++k) {
        pooled.add(record[k], Vector(&moments[(nodes[i].layer * N + k) * N]));
      }
      pooled.store(record + 2 * N);
    }
  });
}

// Predicts the rows of half h from the records of the other.
template <size_t N>
void CrossFit::predict_half(size_t h, Prediction* predictions) {
  Half& half = halves_[h];
  double* records = halves_[1 - h].records.data();
  const bool centre = rows_->change == Change::kCompany;
  const size_t nodes = counts_.size(), count = half.row.size();
  half.inner.resize(count);
  std::vector<double>& mean = half.sum;
  std::vector<double>& length = half.work;
  mean.assign(nodes, 0);
  length.resize(nodes);
  with_simd([&](auto width) IPP_KERNEL {
    using Vector = Quads<N, width>;
    for_each_row<N>(half.ends, records, [&](size_t k, double* a, double* b) IPP_KERNEL {
      Vector first(a + N), second(b + N), pooled(a + 2 * N);
      first *= Vector(b);
      second *= Vector(a);
      pooled *= Vector(b);
      pooled.add_product(Vector(b + 2 * N), Vector(a));
      half.inner[k] = {first.sum(), second.sum()};
      half.other[k] = pooled.sum();
      mean[half.ends[k].first] += half.slope[k] * half.inner[k][0];
      mean[half.ends[k].second] += half.slope[k] * half.inner[k][1];
    });
    for (size_t i = 0; i < nodes; ++i) {
      const double whole = centre ? half.refit.whole()[i] : 0;
      mean[i] = whole > 0 ? mean[i] / whole : 0;
      Vector shift(records + 3 * N * i + N);
      if (folded_) shift.add(1, Vector(&half.records[3 * N * i + N]));
      shift *= shift;
      length[i] = weight_[i] * shift.sum();
    }
  });
  for (size_t k = 0; k < count; ++k) {
    const auto [i, j] = half.ends[k];
    const double first = weight_[i] * (half.inner[k][0] - mean[i]);
    const double second = weight_[j] * (half.inner[k][1] - mean[j]);
    Prediction& prediction = predictions[half.row[k]];
    prediction[kByNode] += first + second;
    prediction[kByFew] += first * length[i] + second * length[j];
    half.other[k] *= half.slope[k];
  }
  if (centre) half.refit.apply(half.other.data(), kSweeps, half.work);
  for (size_t k = 0; k < count; ++k) {
    predictions[half.row[k]][kByKind] += half.other[k] / half.slope[k];
  }
}

void CrossFit::predict(const double* residuals, Prediction* predictions, Context& context) {
  if (rows_->change == Change::kActivity) {  // all partners are alike, so a shift is a plain sum
    for_halves(context, [&](size_t, Half& half) { take(half, residuals); });
    return for_halves(context, [&](size_t h, Half& half) {
      const std::vector<double>& shift = halves_[1 - h].sum;
      for (size_t k = 0; k < half.row.size(); ++k) {
        const auto [i, j] = half.ends[k];
        predictions[half.row[k]][kByNode] += weight_[i] * shift[i] + weight_[j] * shift[j];
      }
    });
  }
  with_length(rows_->change, [&](auto n) {
    for_halves(context, [&](size_t h, Half& half) {
      take(half, residuals);
      half.other = half.value;
      if (rows_->change == Change::kCompany)
        half.refit.apply(half.other.data(), kSweeps, half.work);
      add_shifts<n>(half, vectors_[h]);
      pool<n>(half);
    });
    for_halves(context, [&](size_t h, Half&) { predict_half<n>(h, predictions); });
  });
}

double CrossFit::ratio(const double* residuals, Context& context) {
  for_halves(context, [&](size_t, Half& half) {
    take(half, residuals);
    for (size_t k = 0; k < half.row.size(); ++k) {
      half.other[k] = rows_->total[half.row[k]] * std::sqrt(rows_->variance[half.row[k]]);
    }
    sum_by_node(half.ends, half.other, counts_.size(), half.work);
  });
  const Half &a = halves_[0], &b = halves_[1];
  std::array<double, 2> products{};  // of the shifts, and of their sizes
  with_length(rows_->change, [&](auto n) {
    for (const NodeVectors& vectors : vectors_) {
      for_halves(context, [&](size_t, Half& half) { add_shifts<n>(half, vectors); });
      for (size_t i = 0; i < counts_.size(); ++i) {
        if (a.work[i] + b.work[i] == 0) continue;
        const double scale = (a.variance[i] + b.variance[i]) / (a.work[i] + b.work[i]);
        for (size_t part = 0, at = 3 * n * i + n; part < 2; ++part, at += n) {
          products[part] += weight_[i] * scale * scale * dot<n>(&a.records[at], &b.records[at]);
        }
      }
    }
  });
  return products[1] > 0 ? std::clamp(products[0] / products[1], 0.0, 1.0) : 0;
}

}  // namespace ipp
