#include "variances.h"

#include <algorithm>

#include "support.h"

namespace ipp {
namespace {

double square(double x) { return x * x; }

// The delta method fails for the root of a few events. The jackknife does not: it takes the slope
// of the root over the loss of one burst, whose size is the variance over the intensity.
double reweighted_variance(const Reweighting& reweighting, size_t column, double intensity,
                           double variance) {
  if (reweighting.square_root && intensity > 0) {
    const double rest = std::max(0.0, intensity - variance / intensity);
    intensity = square((std::sqrt(intensity) + std::sqrt(rest)) / 2);
  }
  return variance * square(sensitivity(reweighting, column, intensity));
}

}  // namespace

void TimeBlocks::check(size_t slots) const {
  require(offset.size == slots + 1 && offset[0] == 0 &&
              std::is_sorted(offset.begin(), offset.end()) &&
              static_cast<size_t>(offset[slots]) == end.size && mass.size == end.size &&
              link.size == end.size,
          "The blocks of time do not match the times.");
}

void fill_variances(const ProfileSource& source, const TimeBlocks& blocks, size_t chunk,
                    Profiles& profiles) {
  const Index& index = source.index();
  const Sampling& sampling = source.sampling();
  fill_by_support(source, chunk, profiles, [&](const Support& support) {
    const auto last = static_cast<size_t>(blocks.offset[support.slot + 1]);
    double intensity = 0, variance = 0, previous = 0, link = 0, since = -kEndOfTime;
    size_t e = support.begin;
    for (auto b = static_cast<size_t>(blocks.offset[support.slot]); b < last; ++b) {
      double sum = 0, squares = 0;
      const auto add = [&](double height) {
        const double term = sampling.scale()[support.slot] * height;
        sum += term;
        squares += term * term;
      };
      double until = kEndOfTime;
      if (b + 1 < last) until = blocks.end[b];
      for (; e < support.end && index.end_at(e) <= until; ++e) {
        add(entry_height(index, e, sampling, support.slot, since));
      }
      // Spells that outlast the block, and any that they overlap.
      for (size_t k = e; k < support.end && index.time[k] < until; ++k) {
        add(entry_height(index, k, sampling, support.slot, since, until));
      }
      since = until;
      const double level = sum == 0 ? 0 : sum / blocks.mass[b];
      variance += link * square(level - previous) + (blocks.link[b] < 0 ? squares : 0);
      intensity += sum;
      previous = level;
      link = std::max(0.0, blocks.link[b]);
    }
    return reweighted_variance(source.reweighting(), support.column, intensity, variance);
  });
}

void fill_variances(const Mixture& mixture, const std::vector<TimeBlocks>& blocks, size_t chunk,
                    Profiles& profiles) {
  mixture.fill(chunk, profiles, [&](size_t k, size_t, Profiles& variances) {
    fill_variances(mixture.component(k), blocks[k], chunk, variances);
  });
}

}  // namespace ipp
