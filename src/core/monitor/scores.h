// How rare is a score, among those that all nodes have had? This is a conformal p-value (Vovk,
// Gammerman and Shafer, 2005), from a histogram that forgets.
#ifndef IPP_CORE_MONITOR_SCORES_H_
#define IPP_CORE_MONITOR_SCORES_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace ipp {

// It is all doubles, so that R can hold it.
struct PastScores {
  // Bins are of equal width in log(1 + score). The first also has every score below 0.
  static constexpr size_t kBins = 1024;
  static constexpr double kBinsPerUnit = 128;

  static size_t bin_of(double score) {
    const double bin = score > 0 ? std::ceil(kBinsPerUnit * std::log1p(score)) : 0;
    return static_cast<size_t>(std::min<double>(bin, kBins - 1));
  }
  static double top_of(size_t bin) { return std::expm1(static_cast<double>(bin) / kBinsPerUnit); }

  double steps;
  // The alerts that these ranks alone would have raised, and how many the level `allowed`. Their
  // ratio corrects the level, in the spirit of Gibbs and Candes (2021).
  double alerts, allowed;
  std::array<double, kBins> count;
};

// The upper tail of some past scores, as it stands.
class Tail {
 public:
  explicit Tail(const PastScores& past) {
    double sum = 0, moment = 0;
    for (size_t bin = PastScores::kBins; bin-- > 0;) {
      if (sum < kTop) {
        const double taken = std::min(past.count[bin], kTop - sum);
        moment += taken * PastScores::top_of(bin);
        excess_ = moment - (sum + taken) * PastScores::top_of(bin);
      }
      if (sum < 1) last_ = bin;
      at_least_[bin] = sum += past.count[bin];
    }
  }

  double size() const { return at_least_[0]; }

  // Past the greatest score, ranks say no more. The tail then goes on as an exponential one would,
  // with its scale unknown and learned from the top scores, which gives a Lomax distribution.
  double p_value(double score) const {
    if (!(score > 0) || size() < kTop) return 1;
    const double rank = (1 + at_least_[PastScores::bin_of(score)]) / (1 + size());
    const double beyond = std::max(score - PastScores::top_of(last_), 0.0);
    return rank * std::pow(1 + beyond / std::max(excess_, kTop * kLeastScale), -kTop);
  }

  // The lowest bin whose scores are rare at a `level`.
  size_t first_rare(double level) const {
    size_t bin = 0;
    while (bin < last_ && (1 + at_least_[bin]) > level * (1 + size())) ++bin;
    return bin;
  }

 private:
  static constexpr double kTop = 10;
  // A score is a log-likelihood ratio or a standard score, whose tail falls no faster than this.
  static constexpr double kLeastScale = 0.5;

  std::array<double, PastScores::kBins> at_least_{};
  size_t last_ = 0;    // the bin of the greatest score
  double excess_ = 0;  // of the top scores over the least of them, summed
};

}  // namespace ipp

#endif  // IPP_CORE_MONITOR_SCORES_H_
