// Trajectories that use the past alone, updated event by event.
//
// A node's position is X_i(t) = U' Lambda_i(t), where U is the latest basis that was learned from
// events before t. For the *recent* position, Lambda has a one-sided exponential kernel. For the
// *lasting* one it is the square root of the pair's count, so the n-th event has weight
// sqrt(n) - sqrt(n - 1). A node's *company* is the sum, with those weights, of the directions that
// its partners had when it met them. The recent position is used for its direction
// alone, so it is not decayed between events.
#ifndef IPP_CORE_FORECAST_POSITIONS_H_
#define IPP_CORE_FORECAST_POSITIONS_H_

#include <array>

#include "log.h"

namespace ipp::forecast {

constexpr size_t kDimension = 24;

// U', with a column for each of the first nodes. It was learned from the events up to `time`.
struct PastBasis {
  double time;
  Span<const double> values;
};

class Positions {
 public:
  static constexpr size_t kPairTerms = 2, kEndTerms = 4;

  // `scale` is the decay time of the recent position.
  Positions(const Log& log, const std::vector<PastBasis>& bases, double scale)
      : log_(log), bases_(bases), scale_(scale) {}

  void advance(double time);

  // The cosines between the lasting positions, and between the recent ones.
  void describe_pair(size_t i, size_t j, double* out) const;

  // How far i's positions point at j's row of the basis, how like i's company j is, and the log of
  // the pair's count as the subspace has it, (X_i . U_j)^2, times `pace`.
  void describe_end(size_t i, size_t j, double pace, double* out) const;

 private:
  using Vector = std::array<double, kDimension>;
  struct Track {
    Vector value{};
    double inverse_length = 0;

    void add(double keep, double weight, const double* step);
    double cosine(const Track& other) const;
  };
  struct Node {
    Track lasting, recent, company, row;
    double last = -HUGE_VAL;
  };

  void restart();
  void absorb(size_t begin, size_t end);

  const Log& log_;
  const std::vector<PastBasis>& bases_;
  double scale_;
  size_t learned_ = 0, done_ = 0;
  std::vector<Node> nodes_;
  std::vector<double> meetings_, weights_;
};

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_POSITIONS_H_
