// What a monitor knows of one node. It has a fixed size, however long the log. See ?ipp_monitor.
// The structs are all doubles or all ints, so that R can hold them.
#ifndef IPP_CORE_MONITOR_HABITS_H_
#define IPP_CORE_MONITOR_HABITS_H_

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>

namespace ipp {

// What is odd becomes usual once it has lasted for so many of a node's active steps.
constexpr double kSettlingSteps = 7;

// How busy a node is in its active steps: the `mean` and the sum of `squares` of the square root of
// its count, and the mean `weight` of its events.
struct Pace {
  static constexpr double kMemory = 60;
  // The variance of the root of a Poisson count, which counts as so many steps.
  static constexpr double kVariance = 0.25, kPriorSteps = 4;
  // A step counts for no more than this score, so that one burst does not hide the next.
  static constexpr double kMostScore = 3;

  double spread() const {
    return std::sqrt((squares + kPriorSteps * kVariance) / (steps - 1 + kPriorSteps) *
                     (1 + 1 / steps));
  }

  void learn(double root, double amount) {
    const double most = steps < 2 ? root : mean + kMostScore * spread();
    odd_steps = root > most ? odd_steps + 1 : 0;
    if (odd_steps >= kSettlingSteps) {
      *this = {};
    } else if (root > most) {
      amount *= (most / root) * (most / root);
      root = most;
    }
    if (steps >= kMemory) squares *= 1 - 1 / kMemory;
    steps = std::min(steps + 1, kMemory);
    const double gap = root - mean;
    mean += gap / steps;
    squares += gap * (root - mean);
    weight += (amount - weight) / steps;
  }

  double steps, mean, squares, weight, odd_steps;
};

// A node's contacts, and how many of them were with `strangers`.
struct Tries {
  double contacts, strangers;
};

struct Habits {
  double steps;       // in which it was active
  double popularity;  // the contacts that others have had with it
  double total;       // of its usual ties
  double evidence;    // that its company has changed, as a CUSUM (Page, 1954)
  double held_steps;  // for which it has had some evidence, and so has learned nothing
  Tries usual, held;
  std::array<Pace, 2> pace;          // in each channel
  std::array<double, 3> is_alerted;  // by each test, in its last active step
};

// The steps in which a node met a `partner`, who counts from 1: those that are `usual`, and those
// that are `held` back while its company is in doubt.
struct Tie {
  int partner, usual, held;
};

// A node's strongest ties. Those in use come first.
struct Ties {
  static constexpr size_t kSize = 64;
  // Counts are halved when they sum to more, so that old company fades.
  static constexpr double kMemory = 1000;

  size_t used() const {
    const auto is_used = [](const Tie& tie) { return tie.partner > 0; };
    return std::partition_point(ties.begin(), ties.end(), is_used) - ties.begin();
  }

  // A new partner takes a free place, or else that of the weakest tie.
  void hold(int partner, Habits& habits) {
    Tie* weakest = ties.data();
    for (Tie& tie : ties) {
      if (tie.partner == partner) {
        ++tie.held;
        return;
      }
      if (tie.partner <= 0 || tie.usual + tie.held < weakest->usual + weakest->held) weakest = &tie;
      if (tie.partner <= 0) break;
    }
    habits.total -= weakest->usual;
    *weakest = {partner, 0, 1};
  }

  // Makes what was held usual. If the node `has_changed`, its old company counts for no more.
  void settle(Habits& habits, bool has_changed) {
    double kept = habits.total > kMemory ? 0.5 : 1;
    if (has_changed) kept = std::min(kept, habits.held.contacts / (habits.total + 1));
    habits.total = 0;
    for (Tie& tie : ties) {
      if (tie.partner <= 0) break;
      if (kept < 1) tie.usual = static_cast<int>(std::ceil(kept * tie.usual));
      tie.usual += tie.held;
      tie.held = 0;
      habits.total += tie.usual;
    }
    habits.usual = {kept * habits.usual.contacts + habits.held.contacts,
                    kept * habits.usual.strangers + habits.held.strangers};
    habits.held = {};
    habits.evidence = habits.held_steps = 0;
  }

  std::array<Tie, kSize> ties;
};

// A node's latest active steps, in a ring. Each has the `step`, and the two kinds' p-values as
// 1 - 100 log10(p), with that of company in the high half of `evidence`.
struct Trail {
  static constexpr size_t kSize = 32;
  struct Mark {
    int step, evidence;
  };

  static int code_of(double p_value) {
    return static_cast<int>(std::min(1.5 - 100 * std::log10(p_value), 30000.0));
  }

  std::array<Mark, kSize> marks;
};

}  // namespace ipp

#endif  // IPP_CORE_MONITOR_HABITS_H_
