// One node's profile at one time, under many estimators at once.
#ifndef IPP_CORE_SELECT_POINT_PROFILE_H_
#define IPP_CORE_SELECT_POINT_PROFILE_H_

#include <functional>
#include <vector>

#include "../base/simd.h"
#include "../intensity/profiles.h"

namespace ipp {

// Estimators at the same times. Time b has the slot slot[b] (from 1) of the sampling.
struct Component {
  Sampling sampling;
  Span<const int> slot;
};

// Changes intensities in place. It may call R, so it is used on the calling thread alone.
using Transform = std::function<void(Span<double>)>;

constexpr size_t kComponentsAtOnce = 4;  // as many as one adaptive estimator has

class PointProfile {
 public:
  PointProfile(const Index& index, const std::vector<Component>& components,
               Reweighting reweighting, Transform transform);

  void set_time(size_t time);

  // Replaces the entries with those of a row, at the time that was set.
  void read(size_t row);

  size_t pairs() const { return columns_.size(); }
  std::uint32_t column(size_t pair) const { return columns_[pair]; }
  // One for each component, and then zeros up to a multiple of kComponentsAtOnce.
  const double* entries(size_t pair) const { return &values_[pair * lanes_]; }

 private:
  // What is held for each component. Every kernel is scale * (1 + a |u| + b u^2 + c u^4).
  enum Field { kCentre, kLower, kUpper, kScale, kPerBandwidth, kLinear, kSquare, kFourth, kFields };
  double* field(Field name) { return &fields_[name * lanes_]; }

  // Appends the pair of an entry, and gives the room for its intensities.
  double* add_pair(size_t entry);

  // These append the intensities of each pair of a row.
  void read_instants(size_t row);
  void read_spells(size_t row);

  // These sum one pair's instants under the components from `lane` on, before scaling.
  template <class Lanes>
  IPP_KERNEL void add_any(size_t begin, size_t end, size_t lane, Lanes& sum);
  template <class Lanes>
  IPP_KERNEL void add_parabolas(size_t begin, size_t end, const double* squares, size_t lane,
                                Lanes& sum);

  // Fills `squares_` with each entry's squared distance from `centre_`.
  template <size_t Width>
  IPP_KERNEL void square_lags(size_t first, size_t last);

  const Index& index_;
  const std::vector<Component>& components_;
  Reweighting reweighting_;
  Transform transform_;
  size_t lanes_;
  std::vector<double> fields_;
  std::vector<size_t> slots_;  // of each component, at the time that was set
  // Between these times every component is flat, or a whole parabola about `centre_`.
  double plain_from_ = 0, plain_to_ = 0, centre_ = 0;
  std::vector<std::uint32_t> columns_;
  std::vector<double> values_, squares_;  // these only ever grow
};

}  // namespace ipp

#endif  // IPP_CORE_SELECT_POINT_PROFILE_H_
