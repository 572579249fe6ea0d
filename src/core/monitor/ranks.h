// From the scores of a step to p-values that hold the level.
#ifndef IPP_CORE_MONITOR_RANKS_H_
#define IPP_CORE_MONITOR_RANKS_H_

#include "visits.h"

namespace ipp {

constexpr double kFairlyRare = 0.1;

// The scores of about the last third of the steps are kept, and of at most so many steps unless it
// takes more to hold this many alerts' worth.
constexpr double kScoreSteps = 100, kScoreAlerts = 50;

// The share of the level that a test gets.
inline double share_of(const Monitor& monitor, size_t test) {
  constexpr std::array<double, kTests> kDirected{0.6, 0.3, 0.1}, kOthers{0.6, 0.4, 0};
  return (monitor.is_directed ? kDirected : kOthers)[test];
}

// Where clearly too many nodes have fairly rare scores, the whole log is unlike its past. The
// p-values are then raised by the square of that excess, as the far tail of a wider law would be.
// They are also raised by any excess of past alerts, and scaled to each test's share of the
// level.
inline void allow_for_unrest(const Monitor& monitor, std::vector<Visit>& visits) {
  const double expected = kFairlyRare * static_cast<double>(visits.size());
  for (size_t test = 0; test < kTests; ++test) {
    PastScores& past = monitor.network.scores[test];
    double rare = 0;
    for (const Visit& visit : visits) rare += visit.p_value[test] <= kFairlyRare;
    const double excess = std::max((rare - std::sqrt(expected) - kUsualNodes) / expected, 1.0);
    const double optimism = std::max(past.alerts / (past.allowed + kUsualNodes), 1.0);
    for (Visit& visit : visits) {
      if (!visit.is_tested[test]) continue;
      const double p_value = visit.p_value[test] * excess * excess / share_of(monitor, test);
      past.alerts += p_value <= monitor.level && monitor.habits[visit.node].is_alerted[test] == 0;
      visit.p_value[test] = std::min(p_value * optimism, 1.0);
    }
  }
}

// An alert that only repeats the last one counts as just rare enough, so that one long attack
// does not fill the tail and hide itself.
inline void keep_scores(const Monitor& monitor, const std::vector<Visit>& visits,
                        const std::array<Tail, kTests>& tails) {
  for (size_t test = 0; test < kTests; ++test) {
    const auto is_tested = [&](const Visit& visit) { return visit.is_tested[test]; };
    if (std::none_of(visits.begin(), visits.end(), is_tested)) continue;
    PastScores& past = monitor.network.scores[test];
    const double level = monitor.level * share_of(monitor, test);
    const bool has_enough = tails[test].size() * level > kScoreAlerts;
    const double fading = std::max(2 / (++past.steps + 2), has_enough ? 1 / kScoreSteps : 0);
    for (double& count : past.count) count *= 1 - fading;
    past.alerts *= 1 - fading;
    past.allowed = (1 - fading) * (past.allowed + level * static_cast<double>(visits.size()));
    const size_t rare = tails[test].first_rare(level);
    for (const Visit& visit : visits) {
      // The level is for any known node that is active, though it may only have received.
      if (monitor.habits[visit.node].steps < kKnownSteps) continue;
      if (!is_tested(visit)) {
        ++past.count[0];
        continue;
      }
      const bool is_alert = visit.p_value[test] <= monitor.level;
      const bool was_alert =
          std::exchange(monitor.habits[visit.node].is_alerted[test], is_alert) != 0;
      const size_t bin = PastScores::bin_of(visit.score[test]);
      ++past.count[is_alert && was_alert ? std::min(bin, rare) : bin];
    }
  }
}

// Gives the visits their p-values, and adds their scores to the past ones.
inline void rank_scores(const Monitor& monitor, std::vector<Visit>& visits) {
  const auto& past = monitor.network.scores;
  const std::array<Tail, kTests> tails{Tail(past[0]), Tail(past[1]), Tail(past[2])};
  for (Visit& visit : visits) {
    for (size_t test = 0; test < kTests; ++test) {
      if (visit.is_tested[test]) visit.p_value[test] = tails[test].p_value(visit.score[test]);
    }
  }
  allow_for_unrest(monitor, visits);
  keep_scores(monitor, visits, tails);
}

}  // namespace ipp

#endif  // IPP_CORE_MONITOR_RANKS_H_
