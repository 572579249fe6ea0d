#include "watch.h"

#include <iterator>
#include <utility>

#include "ranks.h"
#include "visits.h"

namespace ipp {
namespace {

constexpr size_t kNodesPerTask = 512;

// Of a node's new partners, this share has nothing to do with its partners' partners.
constexpr double kUnrelated = 0.5;
// Any node may take a new partner this often.
constexpr double kLeastNovelty = 0.02;
// An impostor may also meet this share of a node's usual partners.
constexpr double kOverlap = 0.1;

// What a typical node's evidence loses with each contact, at the least.
constexpr double kLeastDrain = 0.25;
// The evidence that a node keeps after an alert.
constexpr double kDoubt = 1;
// A burst has at least this many times the usual weight.
constexpr double kLeastBurst = 2;

class Watcher {
 public:
  Watcher(const Monitor& monitor, Context& context)
      : monitor_(monitor), context_(context), marks_(context.threads()) {}

  void take_step(int step, const SteppedEvents& events, size_t begin, size_t end) {
    sorter_.gather(monitor_, events, begin, end, visits_);
    each_visit([&](Visit& visit, size_t thread) {
      merge_ends(visit, monitor_.usual_weight);
      compare_partners(visit, marks_[thread]);
    });
    measure_pace();
    measure_novelty();
    each_visit([&](Visit& visit, size_t) { weigh_partners(visit); });
    measure_drift();
    each_visit([&](Visit& visit, size_t) { score(visit); });
    rank_scores(monitor_, visits_);
    if (step > 0) {
      for (const Visit& visit : visits_) raise_alerts(visit, step);
      alerts.active += static_cast<double>(visits_.size());
    }
    each_visit([&](const Visit& visit, size_t) { learn(visit, step); });
    count_popularity();
  }

  Alerts alerts;

 private:
  template <class Work>
  void each_visit(const Work& work) {
    parallel_ranges(context_, visits_.size(), kNodesPerTask,
                    [&](size_t from, size_t to, size_t thread) {
                      for (size_t v = from; v < to; ++v) work(visits_[v], thread);
                    });
  }

  // The chance that a partner taken at random is this node.
  double chance_of(size_t node) const {
    return (monitor_.habits[node].popularity + 1) / (monitor_.network.popularity + 1);
  }

  bool is_evidence(const End& end) const {
    return end.channel == 0 && monitor_.habits[end.partner - 1].steps >= kKnownSteps;
  }

  // `marks` is zero for every node, before and after.
  void compare_partners(Visit& visit, std::vector<float>& marks) const {
    const Habits& habits = monitor_.habits[visit.node];
    if (habits.steps < kKnownSteps || visit.ends[0].channel != 0) return;
    marks.resize(monitor_.habits.size);
    const auto ties_of = [&](size_t node) {
      return Span<const Tie>{monitor_.ties[node].ties.data(), monitor_.ties[node].used()};
    };
    for (const Tie& tie : ties_of(visit.node)) {
      const size_t partner = monitor_.checked(tie.partner);
      marks[partner] = static_cast<float>(tie.usual / (habits.total + 1) / chance_of(partner));
    }
    for (End& end : visit.ends) {
      if (!is_evidence(end)) continue;
      const size_t partner = monitor_.checked(end.partner);
      end.own = marks[partner];
      for (const Tie& tie : ties_of(partner)) {
        end.near += static_cast<double>(marks[monitor_.checked(tie.partner)]) * tie.usual;
      }
      end.near /= monitor_.habits[partner].total + 1;
      visit.tries.contacts += end.part;
      visit.tries.strangers += end.own == 0 ? end.part : 0;
    }
    for (const Tie& tie : ties_of(visit.node)) marks[tie.partner - 1] = 0;
  }

  static double novelty_of(const Habits& habits) {
    return std::max((habits.usual.strangers + 1) / (habits.usual.contacts + 2), kLeastNovelty);
  }

  // The median of some nodes' `values`. Where few are active, it stays near the `usual` value.
  static double typical(std::vector<double> values, double usual) {
    values.insert(values.end(), kUsualNodes, usual);
    const auto middle = values.begin() + static_cast<std::ptrdiff_t>(values.size() / 2);
    std::nth_element(values.begin(), middle, values.end());
    return *middle;
  }

  // How much busier than usual the typical node is.
  void measure_pace() {
    for (size_t channel = 0; channel < 2; ++channel) {
      std::vector<double> ratios;
      for (const Visit& visit : visits_) {
        const Pace& pace = monitor_.habits[visit.node].pace[channel];
        if (visit.count[channel] > 0 && pace.mean > 0) {
          ratios.push_back(std::sqrt(visit.count[channel]) / pace.mean);
        }
      }
      busier_[channel] = typical(std::move(ratios), 1);
    }
  }

  // How much readier than usual the nodes are to meet strangers.
  void measure_novelty() {
    double strangers = kUsualNodes, usual = kUsualNodes;
    for (const Visit& visit : visits_) {
      if (visit.tries.contacts == 0) continue;
      strangers += visit.tries.strangers / visit.tries.contacts;
      usual += novelty_of(monitor_.habits[visit.node]);
    }
    readier_ = std::max(strangers / usual, 1.0);
  }

  // Evidence must drain away from a typical node, even in a log that the model suits badly.
  void measure_drift() {
    std::vector<double> means;
    for (const Visit& visit : visits_) {
      if (visit.tries.contacts > 0) means.push_back(visit.company / visit.tries.contacts);
    }
    drift_ = std::max(typical(std::move(means), -kLeastDrain) + kLeastDrain, 0.0);
  }

  // How much likelier a partner is for a node than for one that chooses at random.
  double likeliness(const End& end, const Habits& habits) const {
    const double novelty = std::min(novelty_of(habits) * readier_, 1.0);
    return (1 - novelty) * end.own + novelty * (kUnrelated + (1 - kUnrelated) * end.near);
  }

  void weigh_partners(Visit& visit) const {
    visit.is_tested[kCompany] = visit.tries.contacts > 0;
    for (const End& end : visit.ends) {
      if (!visit.is_tested[kCompany] || !is_evidence(end)) continue;
      const double ratio = likeliness(end, monitor_.habits[visit.node]);
      visit.company += end.part * std::log(kOverlap + (1 - kOverlap) / ratio);
    }
  }

  void score(Visit& visit) const {
    const Habits& habits = monitor_.habits[visit.node];
    visit.company -= drift_ * visit.tries.contacts;
    // A step that is as usual raises no alert, whatever came before it.
    visit.score[kCompany] = visit.company > 0 ? habits.evidence + visit.company : 0;
    for (size_t channel = 0; channel < 2; ++channel) {
      const Pace& pace = habits.pace[channel];
      visit.is_tested[kBurst + channel] = visit.count[channel] > 0 && pace.steps >= kKnownSteps;
      if (!visit.is_tested[kBurst + channel]) continue;
      const double excess = std::sqrt(visit.count[channel]) - busier_[channel] * pace.mean;
      visit.score[kBurst + channel] = excess / pace.spread() / std::max(busier_[channel], 1.0);
    }
  }

  void raise_alerts(const Visit& visit, int step) {
    const Habits& habits = monitor_.habits[visit.node];
    if (visit.p_value[kCompany] <= monitor_.level) {
      const auto is_odd = [&](const End& e) { return is_evidence(e) && likeliness(e, habits) < 1; };
      double share = 0;
      for (const End& end : visit.ends) {
        if (is_odd(end))
          share += likeliness(end, habits) * chance_of(monitor_.checked(end.partner));
      }
      add_alert(visit, step, kCompany, share * visit.weight[0], is_odd);
    }
    const int channel = visit.p_value[kBurstIn] < visit.p_value[kBurst] ? 1 : 0;
    const double usual = habits.pace[channel].weight * busier_[channel] * busier_[channel];
    if (visit.p_value[kBurst + channel] <= monitor_.level &&
        visit.weight[channel] >= kLeastBurst * usual) {
      add_alert(visit, step, kBurst + channel, usual,
                [&](const End& end) { return end.channel == channel; });
    }
  }

  template <class Counts>
  void add_alert(const Visit& visit, int step, size_t test, double expected, const Counts& counts) {
    std::vector<End> counted;
    std::copy_if(visit.ends.begin(), visit.ends.end(), std::back_inserter(counted), counts);
    std::stable_sort(counted.begin(), counted.end(),
                     [](const End& a, const End& b) { return a.weight > b.weight; });
    double observed = 0;
    for (const End& end : counted) {
      alerts.partner.push_back(end.partner);
      observed += end.weight;
    }
    alerts.node.push_back(static_cast<int>(visit.node + 1));
    alerts.step.push_back(step);
    alerts.test.push_back(static_cast<int>(test + 1));
    alerts.carried.push_back(test == kCompany && monitor_.habits[visit.node].evidence > 0);
    alerts.partners.push_back(static_cast<int>(counted.size()));
    alerts.observed.push_back(observed);
    alerts.expected.push_back(expected);
    alerts.total.push_back(visit.weight[test == kBurstIn]);
    alerts.p_value.push_back(visit.p_value[test]);
  }

  void learn(const Visit& visit, int step) const {
    Habits& habits = monitor_.habits[visit.node];
    Ties& ties = monitor_.ties[visit.node];
    for (const End& end : visit.ends) ties.hold(end.partner, habits);
    habits.held.contacts += visit.tries.contacts;
    habits.held.strangers += visit.tries.strangers;
    if (visit.is_tested[kCompany]) {
      habits.evidence = habits.evidence / (visit.company > 0 ? 1 : 2) + visit.company;
    }
    const bool is_alert = visit.p_value[kCompany] <= monitor_.level;
    if (habits.evidence <= 0 || ++habits.held_steps >= kSettlingSteps) {
      ties.settle(habits, is_alert);
    }
    // The next alert needs mostly new evidence, but the node stays in doubt.
    if (is_alert) habits.evidence = std::min(habits.evidence, kDoubt);
    for (size_t channel = 0; channel < 2; ++channel) {
      if (visit.count[channel] == 0) continue;
      const double busier = busier_[channel];
      habits.pace[channel].learn(std::sqrt(visit.count[channel]) / busier,
                                 visit.weight[channel] / (busier * busier));
    }
    const double burst = std::min(visit.p_value[kBurst], visit.p_value[kBurstIn]);
    monitor_.trails[visit.node].marks[static_cast<size_t>(habits.steps++) % Trail::kSize] = {
        step, Trail::code_of(visit.p_value[kCompany]) << 16 | Trail::code_of(burst)};
  }

  void count_popularity() {
    double& total = monitor_.network.popularity;
    for (const Visit& visit : visits_) {
      monitor_.habits[visit.node].popularity += static_cast<double>(visit.ends.size);
      total += static_cast<double>(visit.ends.size);
      monitor_.network.nodes += monitor_.habits[visit.node].steps == 1;
    }
    if (total > Ties::kMemory * monitor_.network.nodes) {
      for (Habits& habits : monitor_.habits) habits.popularity /= 2;
      total /= 2;
    }
  }

  const Monitor& monitor_;
  Context& context_;
  std::vector<std::vector<float>> marks_;  // for each thread and node
  VisitSorter sorter_;
  std::vector<Visit> visits_;
  std::array<double, 2> busier_{};  // on the scale of square roots
  double readier_ = 1, drift_ = 0;
};

}  // namespace

Alerts watch(const Monitor& monitor, const SteppedEvents& events, Context& context) {
  const size_t count = events.time.size;
  require(events.from.size == count && events.to.size == count && events.step.size == count &&
              (events.weight.empty() || events.weight.size == count),
          "The events are damaged: their fields differ in length.");
  require(monitor.ties.size == monitor.habits.size && monitor.trails.size == monitor.habits.size,
          "The monitor is damaged: its fields differ in length.");
  Watcher watcher(monitor, context);
  for (size_t begin = 0, end = 0; begin < count; begin = end) {
    while (end < count && events.step[end] == events.step[begin]) ++end;
    watcher.take_step(events.step[begin], events, begin, end);
    context.set_progress(static_cast<double>(end) / static_cast<double>(count));
    context.poll();
  }
  return std::move(watcher.alerts);
}

}  // namespace ipp
