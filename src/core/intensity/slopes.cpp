#include "slopes.h"

#include "support.h"

namespace ipp {

void fill_slopes(const ProfileSource& source, Span<const double> scale_rate, size_t chunk,
                 Profiles& profiles) {
  const Index& index = source.index();
  const Sampling& sampling = source.sampling();
  require(scale_rate.size == sampling.slots(), "The edge correction does not match the times.");
  fill_by_support(source, chunk, profiles, [&](const Support& support) {
    double height = 0, slope = 0;
    for (size_t e = support.begin; e < support.end; ++e) {
      const double u = kernel_argument(sampling, support.slot, index.time[e]);
      height += index.weight_at(e) * sampling.shape_at(u);
      slope += index.weight_at(e) * sampling.shape_slope_at(u);
    }
    const double scale = sampling.scale()[support.slot];
    return scale * (slope / sampling.bandwidth() + height * scale_rate[support.slot]) *
           sensitivity(source.reweighting(), support.column, scale * height);
  });
}

}  // namespace ipp
