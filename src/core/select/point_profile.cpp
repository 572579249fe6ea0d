#include "point_profile.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

namespace ipp {

PointProfile::PointProfile(const Index& index, const std::vector<Component>& components,
                           Reweighting reweighting, Transform transform)
    : index_(index),
      components_(components),
      reweighting_(reweighting),
      transform_(std::move(transform)),
      lanes_((components.size() + kComponentsAtOnce - 1) / kComponentsAtOnce * kComponentsAtOnce),
      fields_(kFields * lanes_),
      slots_(components.size()) {
  require(reweighting.column_scale.empty() || reweighting.column_scale.size == index.columns,
          "The degrees do not match the nodes.");
  for (size_t k = 0; k < components.size(); ++k) {
    const Shape shape = components[k].sampling.shape();
    field(kPerBandwidth)[k] = shape == Shape::kUniform ? 0 : 1 / components[k].sampling.bandwidth();
    field(kLinear)[k] = shape == Shape::kTriangular ? -1 : 0;
    field(kSquare)[k] = shape == Shape::kEpanechnikov ? -1 : shape == Shape::kBiweight ? -2 : 0;
    field(kFourth)[k] = shape == Shape::kBiweight ? 1 : 0;
  }
}

void PointProfile::set_time(size_t time) {
  plain_to_ = std::numeric_limits<double>::infinity();
  plain_from_ = -plain_to_;
  for (size_t k = 0; k < components_.size(); ++k) {
    const Sampling& sampling = components_[k].sampling;
    const size_t slot = static_cast<size_t>(components_[k].slot[time]) - 1;
    require(slot < sampling.slots(), "A time has no slot.");
    slots_[k] = slot;
    field(kCentre)[k] = sampling.centre()[slot];
    field(kLower)[k] = sampling.lower()[slot];
    field(kUpper)[k] = sampling.upper()[slot] + 0.0;  // adding zero turns -0 into +0
    field(kScale)[k] = sampling.scale()[slot];
    centre_ = field(kCentre)[0];
    const double reach = std::min(field(kUpper)[k] - centre_, centre_ - field(kLower)[k]);
    if (sampling.shape() == Shape::kUniform) {
      plain_from_ = std::max(plain_from_, field(kLower)[k]);
      plain_to_ = std::min(plain_to_, field(kUpper)[k]);
    } else if (sampling.shape() != Shape::kEpanechnikov || field(kCentre)[k] != centre_ ||
               reach < sampling.bandwidth() * (1 - 1e-6)) {
      plain_from_ = std::numeric_limits<double>::infinity();
    }
  }
}

template <class Lanes>
inline void PointProfile::add_any(size_t begin, size_t end, size_t lane, Lanes& sum) {
  for (size_t e = begin; e < end; ++e) {
    const double time = index_.time[e];
    Lanes u(field(kCentre) + lane), height(field(kFourth) + lane);
    u += -time;
    u *= Lanes(field(kPerBandwidth) + lane);
    u.abs();
    height *= u;
    height *= u;
    height.add(1, Lanes(field(kSquare) + lane));
    height *= u;
    height.add(1, Lanes(field(kLinear) + lane));
    height *= u;
    height += 1;
    Lanes after(field(kLower) + lane), before(field(kUpper) + lane);
    after.affine(-1, time + 0.0);
    before += -time;
    height.zero_where_negative(after);
    height.zero_where_negative(before);
    sum.add(index_.weight_at(e), height);
  }
}

template <size_t Width>
inline void PointProfile::square_lags(size_t first, size_t last) {
  constexpr size_t kStep = 8;
  if (squares_.size() < last - first) squares_.resize(last - first);
  const double *times = index_.time.data + first, centre = centre_;
  double* squares = squares_.data();
  size_t i = 0;
  for (; i + kStep <= last - first; i += kStep) {
    Pack<kStep, Width> lag(times + i);
    lag += -centre;
    lag *= lag;
    lag.store(squares + i);
  }
  for (; i < last - first; ++i) squares[i] = (times[i] - centre) * (times[i] - centre);
}

// The adaptive estimator's case, in a fraction of the steps.
template <class Lanes>
inline void PointProfile::add_parabolas(size_t begin, size_t end, const double* squares,
                                        size_t lane, Lanes& sum) {
  constexpr double kEdge = 1e-14;  // an event one bandwidth away adds nothing, despite rounding
  Lanes curvature(field(kPerBandwidth) + lane);
  curvature *= curvature;
  curvature *= -1;
  const auto add_all = [&](auto weight) IPP_KERNEL {
    const auto add = [&](size_t i, Lanes& total) IPP_KERNEL {
      Lanes height = curvature;
      height.affine(squares[i], 1 - kEdge);
      height.keep_positive();
      total.add(weight(i), height);
    };
    Lanes odd;  // with two sums, an event need not wait for the one before it
    size_t i = 0;
    for (; i + 1 < end - begin; i += 2) add(i, sum), add(i + 1, odd);
    if (i < end - begin) add(i, sum);
    sum.add(1, odd);
  };
  if (index_.weight.empty()) {
    add_all([](size_t) { return 1.0; });
  } else {
    add_all([weights = &index_.weight[begin]](size_t i) { return weights[i]; });
  }
}

double* PointProfile::add_pair(size_t entry) {
  columns_.push_back(index_.column_at(entry));
  if (values_.size() < pairs() * lanes_) values_.resize(2 * pairs() * lanes_);
  return &values_[(pairs() - 1) * lanes_];
}

void PointProfile::read_instants(size_t row) {
  const auto entries = index_.entries(row);
  with_simd([&](auto width) IPP_KERNEL {
    using Lanes = Pack<kComponentsAtOnce, width>;
    if (plain_from_ <= plain_to_) square_lags<width>(entries.first, entries.second);
    for (size_t begin = entries.first, end = 0; begin < entries.second; begin = end) {
      end = index_.pair_end(begin, entries.second);
      double* values = add_pair(begin);
      const bool plain = plain_from_ <= plain_to_ && index_.time[begin] >= plain_from_ &&
                         index_.time[end - 1] <= plain_to_;
      for (size_t lane = 0; lane < lanes_; lane += kComponentsAtOnce) {
        Lanes sum;
        if (plain) {
          add_parabolas(begin, end, &squares_[begin - entries.first], lane, sum);
        } else {
          add_any(begin, end, lane, sum);
        }
        sum *= Lanes(field(kScale) + lane);
        sum.keep_positive();
        sum.store(values + lane);
      }
    }
  });
}

void PointProfile::read_spells(size_t row) {
  const auto [first, last] = index_.entries(row);
  for (size_t begin = first, end = 0; begin < last; begin = end) {
    end = index_.pair_end(begin, last);
    double* values = add_pair(begin);
    for (size_t k = 0; k < components_.size(); ++k) {
      const double lower = field(kLower)[k], upper = field(kUpper)[k];
      double sum = 0;
      for (size_t e = begin; e < end && index_.time[e] < upper; ++e) {
        if (index_.end[e] <= lower) continue;
        sum += index_.weight_at(e) *
               components_[k].sampling.shape_over(slots_[k], index_.time[e], index_.end[e]);
      }
      values[k] = sum * field(kScale)[k];
    }
  }
}

void PointProfile::read(size_t row) {
  columns_.clear();
  index_.end.empty() ? read_instants(row) : read_spells(row);
  if (transform_) transform_({values_.data(), pairs() * lanes_});
  const Span<const double> scale = reweighting_.column_scale;
  // The roots of zeros are taken too, since a branch on them could not be predicted.
  if (reweighting_.square_root) take_roots(values_.data(), pairs() * lanes_);
  for (size_t pair = 0; pair < pairs() && !scale.empty(); ++pair) {
    for (size_t lane = 0; lane < lanes_; lane += kComponentsAtOnce) {
      Pack<kComponentsAtOnce, 2> x(&values_[pair * lanes_ + lane]);
      x *= scale[columns_[pair]];
      x.store(&values_[pair * lanes_ + lane]);
    }
  }
}

}  // namespace ipp
