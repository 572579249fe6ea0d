// The likelihood of the continuous latent position model (Rastelli and Corneli, 2023):
//
//   log lambda_ij(t) = beta - |Z_i(t) - Z_j(t)|^2,  with Z linear between knots.
//
// On one window, with u running from 0 to 1, a pair's difference is (1 - u) a + u b, where a and b
// are its differences at the two knots. Both parts of the likelihood then depend on a and b through
// three moments of u: sums over the events, and integrals against the intensity.
#ifndef IPP_CORE_COMPARE_CLPM_H_
#define IPP_CORE_COMPARE_CLPM_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

namespace ipp {
namespace clpm {

// The moments (1 - u)^2, u (1 - u) and u^2 of a measure on [0, 1].
struct Moments {
  double left, cross, right;

  double mass() const { return left + 2 * cross + right; }
};

// The moments of exp(-q(u)) du, where q(u) = c + 2 b u + s u^2, by the error function. Integration
// by parts gives the higher moments and divides by s, so s must not be small.
inline Moments moments_by_erf(double c, double b, double s) {
  constexpr double kHalfRootPi = 0.88622692545275801365;
  const double root = std::sqrt(s), low = b / root, high = low + root;
  // In a tail both values of erf are near 1, so the difference is taken between complements.
  const double area =
      high < 0 ? std::erfc(-high) - std::erfc(-low) : std::erfc(low) - std::erfc(high);
  const double start = std::exp(-c), end = std::exp(-(c + 2 * b + s));
  const double m0 = std::exp(-std::max(c - low * low, 0.0)) * kHalfRootPi / root * area;
  const double m1 = (start - end - 2 * b * m0) / (2 * s);
  const double m2 = (m0 - end - 2 * b * m1) / (2 * s);
  return {m0 - 2 * m1 + m2, m1 - m2, m2};
}

// The same moments for a pair that barely moves. With v = 2u - 1, the integrand is a constant times
// f(v) = exp(-p v - r v^2 / 2). Since f' = -(p + r v) f, its Taylor coefficients obey
// (k + 1) f_(k+1) = -p f_k - r f_(k-1), and the series is integrated term by term.
inline Moments moments_by_series(double c, double b, double s) {
  const double middle = std::exp(-(c + b + s / 4)), p = b + s / 2, r = s / 2;
  if (middle == 0) return {0, 0, 0};
  double v0 = 0, v1 = 0, v2 = 0, even = 1, odd = -p;
  for (double k = 0; k < 200 && std::abs(even) + std::abs(odd) > 1e-17 * v0; k += 2) {
    const double first = 1 / (k + 1), second = 1 / (k + 2), third = 1 / (k + 3);
    v0 += even * first;
    v1 += odd * third;
    v2 += even * third;
    even = -(p * odd + r * even) * second;
    odd = -(p * even + r * odd) * third;
  }
  const double scale = middle / 4;
  return {scale * (v0 - 2 * v1 + v2), scale * (v0 - v2), scale * (v0 + 2 * v1 + v2)};
}

// Positions laid out as [dimension, node, knot]. A gradient has the same layout.
class Positions {
 public:
  Positions(const double* values, std::size_t d, std::size_t n) : values_(values), d_(d), n_(n) {}

  // The moments of exp(-|Z_i - Z_j|^2) on the window that starts at `knot`.
  Moments closeness(std::size_t i, std::size_t j, std::size_t knot) const {
    double c = 0, b = 0, s = 0;
    for (std::size_t k = 0; k < d_; ++k) {
      const double start = difference(i, j, knot, k);
      const double move = difference(i, j, knot + 1, k) - start;
      c += start * start;
      b += start * move;
      s += move * move;
    }
    return s < 0.1 ? moments_by_series(c, b, s) : moments_by_erf(c, b, s);
  }

  // Returns the integral of |Z_i - Z_j|^2 against a fixed measure with these moments, and adds
  // `factor` times its derivative to `gradient`.
  double add_square(std::size_t i, std::size_t j, std::size_t knot, const Moments& m, double factor,
                    double* gradient) const {
    double total = 0;
    for (std::size_t k = 0; k < d_; ++k) {
      const double a = difference(i, j, knot, k), b = difference(i, j, knot + 1, k);
      const double by_a = m.left * a + m.cross * b, by_b = m.cross * a + m.right * b;
      total += a * by_a + b * by_b;
      gradient[at(i, knot) + k] += 2 * factor * by_a;
      gradient[at(j, knot) + k] -= 2 * factor * by_a;
      gradient[at(i, knot + 1) + k] += 2 * factor * by_b;
      gradient[at(j, knot + 1) + k] -= 2 * factor * by_b;
    }
    return total;
  }

 private:
  std::size_t at(std::size_t i, std::size_t knot) const { return (knot * n_ + i) * d_; }

  double difference(std::size_t i, std::size_t j, std::size_t knot, std::size_t k) const {
    return values_[at(i, knot) + k] - values_[at(j, knot) + k];
  }

  const double* values_;
  std::size_t d_, n_;
};

// One pair's events in the window that starts at `knot`.
struct Meetings {
  std::size_t i, j, knot;
  Moments moments;
};

struct Window {
  std::size_t knot;
  double length;
};

struct Objective {
  double value, beta;
  std::vector<double> gradient;
};

// The log-likelihood at the best beta, less `penalty` times the sum of squared steps of Z.
//
// With W the total weight, S the events' sum of squared distances and I the integral of
// exp(-squared distance) over all pairs, the log-likelihood is W beta - S - exp(beta) I. It is
// largest at beta = log(W / I), so its derivative in Z can be taken with beta held there.
inline Objective objective(const double* z, std::size_t d, std::size_t n, std::size_t knots,
                           const std::vector<Meetings>& meetings,
                           const std::vector<Window>& windows, double penalty) {
  const Positions positions(z, d, n);
  std::vector<double> gradient(d * n * knots, 0.0);
  double integral = 0, weight = 0, cost = 0;
  for (const Window& window : windows) {
    for (std::size_t j = 1; j < n; ++j) {
      for (std::size_t i = 0; i < j; ++i) {
        const Moments m = positions.closeness(i, j, window.knot);
        integral += window.length * m.mass();
        positions.add_square(i, j, window.knot, m, window.length, gradient.data());
      }
    }
  }
  integral = std::max(integral, 1e-200);  // A wild trial step may part every pair.
  for (const Meetings& pair : meetings) weight += pair.moments.mass();
  for (double& slope : gradient) slope *= weight / integral;
  for (const Meetings& pair : meetings) {
    cost += positions.add_square(pair.i, pair.j, pair.knot, pair.moments, -1, gradient.data());
  }
  for (std::size_t k = d * n; k < gradient.size(); ++k) {
    const double step = z[k] - z[k - d * n];
    cost += penalty * step * step;
    gradient[k] -= 2 * penalty * step;
    gradient[k - d * n] += 2 * penalty * step;
  }
  const double beta = std::log(weight / integral);
  return {weight * (beta - 1) - cost, beta, gradient};
}

}  // namespace clpm
}  // namespace ipp

#endif  // IPP_CORE_COMPARE_CLPM_H_
