// The adaptive estimator: a mixture of profiles p_1, p_2, ... at ever wider smoothing, the
// components, with weights that follow each node's data at each time.
//
// Write s_k for the sum of the entries of p_k, and n_k for its number of partners. Each component
// takes n_k / (n_k + m) of the share that the narrower ones have left, and the last takes the rest.
// With these shares a_k, the mixture is
//
//   (sum of a_k s_k) * (sum of a_k p_k / s_k).
//
// The second factor is a hierarchical Dirichlet estimate of how the node divides its attention.
#ifndef IPP_CORE_INTENSITY_MIXTURE_H_
#define IPP_CORE_INTENSITY_MIXTURE_H_

#include <algorithm>
#include <cmath>
#include <functional>
#include <vector>

#include "profiles.h"

namespace ipp {

// What one partner adds to n_k, from its entries in that component and the next. It fades to 0 as
// the partner leaves the kernel, so the mixture is continuous in time, and it has no unit.
inline double presence(double entry, double wider) {
  const double size = std::abs(entry);
  return size / std::max({size, std::abs(wider), 1e-300});
}

// The sums s_k and n_k of one component, and the multiple of p_k that is in the mixture.
struct ComponentSums {
  double total = 0;
  double partners = 0;
  double weight = 0;
};

// Sets the weights of `count` components, narrowest first, that lie `stride` apart. `prior` is m.
inline void weigh_components(ComponentSums* components, size_t count, size_t stride, double prior) {
  double left = 1, total = 0;
  for (size_t k = 0; k < count; ++k) {
    ComponentSums& component = components[k * stride];
    const double share =
        k + 1 == count ? left : left * component.partners / (component.partners + prior);
    left -= share;
    total += share * component.total;
    component.weight = component.total > 0 ? share / component.total : 0;
  }
  for (size_t k = 0; k < count; ++k) components[k * stride].weight *= total;
}

class Mixture {
 public:
  // Makes the variances of one component's profiles in a chunk.
  using ComponentFill = std::function<void(size_t component, size_t chunk, Profiles& profiles)>;

  // The components have the rows and slots of `whole`. One with a single slot is constant in time.
  Mixture(const ProfileSource& whole, std::vector<ProfileSource> components, double prior);

  size_t size() const { return components_.size(); }
  const ProfileSource& component(size_t k) const { return components_[k]; }

  // The mixture of the components' profiles or, given their `variances`, its variance at those
  // weights.
  void fill(size_t chunk, Profiles& mixture, const ComponentFill& variances = nullptr) const;

 private:
  std::vector<ProfileSource> components_;
  size_t slots_;
  double prior_;
};

}  // namespace ipp

#endif  // IPP_CORE_INTENSITY_MIXTURE_H_
