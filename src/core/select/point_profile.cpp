#include "point_profile.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "../linalg/panel.h"

namespace ipp {

PointProfile::PointProfile(const Index& index, const std::vector<Rung>& rungs,
                           Reweighting reweighting, Transform transform)
    : index_(index),
      rungs_(rungs),
      reweighting_(reweighting),
      transform_(std::move(transform)),
      lanes_(panels_for(rungs.size()) * kLanes),
      fields_(kFields * lanes_),
      slots_(rungs.size()) {
  require(reweighting.column_scale.empty() || reweighting.column_scale.size == index.columns,
          "The degrees do not match the nodes.");
  for (size_t k = 0; k < rungs.size(); ++k) {
    const Shape shape = rungs[k].sampling.shape();
    field(kPerBandwidth)[k] = shape == Shape::kUniform ? 0 : 1 / rungs[k].sampling.bandwidth();
    field(kLinear)[k] = shape == Shape::kTriangular ? -1 : 0;
    field(kSquare)[k] = shape == Shape::kEpanechnikov ? -1 : shape == Shape::kBiweight ? -2 : 0;
    field(kFourth)[k] = shape == Shape::kBiweight ? 1 : 0;
  }
}

void PointProfile::set_time(size_t time) {
  plain_to_ = std::numeric_limits<double>::infinity();
  plain_from_ = -plain_to_;
  for (size_t k = 0; k < rungs_.size(); ++k) {
    const Sampling& sampling = rungs_[k].sampling;
    const size_t slot = static_cast<size_t>(rungs_[k].slot[time]) - 1;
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

// The adaptive estimator's case, in a quarter of the steps.
template <class Lanes>
inline void PointProfile::add_parabolas(size_t begin, size_t end, size_t lane, Lanes& sum) {
  constexpr double kEdge = 1e-14;  // an event one bandwidth away adds nothing, despite rounding
  Lanes curvature(field(kPerBandwidth) + lane);
  curvature *= curvature;
  const auto add = [&, centre = centre_](double time, double weight) IPP_KERNEL {
    Lanes height = curvature;
    height.affine((centre - time) * (time - centre), 1 - kEdge);
    height.zero_where_negative(height);
    sum.add(weight, height);
  };
  const double *times = index_.time.data, *weights = index_.weight.data;
  if (index_.weight.empty()) {
    for (size_t e = begin; e < end; ++e) add(times[e], 1);
  } else {
    for (size_t e = begin; e < end; ++e) add(times[e], weights[e]);
  }
}

void PointProfile::read_instants(size_t row) {
  const auto entries = index_.entries(row);
  with_simd([&](auto width) IPP_KERNEL {
    using Lanes = Pack<kLanes, width>;
    for (size_t begin = entries.first, end = 0; begin < entries.second; begin = end) {
      end = index_.pair_end(begin, entries.second);
      columns_.push_back(index_.column_at(begin));
      values_.resize(values_.size() + lanes_);
      for (size_t lane = 0; lane < lanes_; lane += kLanes) {
        Lanes sum;
        if (index_.time[begin] >= plain_from_ && index_.time[end - 1] <= plain_to_) {
          add_parabolas(begin, end, lane, sum);
        } else {
          add_any(begin, end, lane, sum);
        }
        sum *= Lanes(field(kScale) + lane);
        sum.zero_where_negative(sum);
        sum.store(&values_[values_.size() - lanes_ + lane]);
      }
    }
  });
}

void PointProfile::read_spells(size_t row) {
  const auto [first, last] = index_.entries(row);
  for (size_t begin = first, end = 0; begin < last; begin = end) {
    end = index_.pair_end(begin, last);
    columns_.push_back(index_.column_at(begin));
    values_.resize(values_.size() + lanes_);
    for (size_t k = 0; k < rungs_.size(); ++k) {
      const double lower = field(kLower)[k], upper = field(kUpper)[k];
      double sum = 0;
      for (size_t e = begin; e < end && index_.time[e] < upper; ++e) {
        if (index_.end[e] <= lower) continue;
        sum += index_.weight_at(e) *
               rungs_[k].sampling.shape_over(slots_[k], index_.time[e], index_.end[e]);
      }
      values_[values_.size() - lanes_ + k] = sum * field(kScale)[k];
    }
  }
}

void PointProfile::read(size_t row) {
  columns_.clear();
  values_.clear();
  index_.end.empty() ? read_instants(row) : read_spells(row);
  if (transform_) transform_({values_.data(), values_.size()});
  const Span<const double> scale = reweighting_.column_scale;
  for (size_t pair = 0; pair < pairs(); ++pair) {
    const double factor = scale.empty() ? 1 : scale[columns_[pair]];
    double* x = &values_[pair * lanes_];
    for (size_t k = 0; k < rungs_.size(); ++k) {
      if (x[k] != 0) x[k] = factor * (reweighting_.square_root ? std::sqrt(x[k]) : x[k]);
    }
  }
}

}  // namespace ipp
