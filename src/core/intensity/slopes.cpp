#include "slopes.h"

#include "support.h"

namespace ipp {
namespace {

// The derivative with respect to the kernel's argument. Under the integral over a spell, only the
// shape at its two ends is left.
double entry_slope(const Index& index, size_t entry, const Sampling& sampling, size_t slot) {
  const double u = kernel_argument(sampling, slot, index.time[entry]);
  if (index.end.empty()) return sampling.shape_slope_at(u);
  const auto shape = [&](double x) { return std::abs(x) < 1 ? sampling.shape_at(x) : 0; };
  return sampling.bandwidth() *
         (shape(u) - shape(kernel_argument(sampling, slot, index.end[entry])));
}

}  // namespace

void fill_slopes(const ProfileSource& source, Span<const double> scale_rate, size_t chunk,
                 Profiles& profiles) {
  const Index& index = source.index();
  const Sampling& sampling = source.sampling();
  require(scale_rate.size == sampling.slots(), "The edge correction does not match the times.");
  fill_by_support(source, chunk, profiles, [&](const Support& support) {
    double height = 0, slope = 0;
    for (size_t e = support.begin; e < support.end; ++e) {
      height += entry_height(index, e, sampling, support.slot);
      slope += index.weight_at(e) * entry_slope(index, e, sampling, support.slot);
    }
    const double scale = sampling.scale()[support.slot];
    return scale * (slope / sampling.bandwidth() + height * scale_rate[support.slot]) *
           sensitivity(source.reweighting(), support.column, scale * height);
  });
}

}  // namespace ipp
