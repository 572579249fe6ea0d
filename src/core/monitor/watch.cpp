#include "watch.h"

#include <iterator>
#include <tuple>
#include <utility>

namespace ipp {
namespace {

constexpr size_t kNodesPerTask = 512;

// A node is judged, and is evidence about others, once it has been active in so many steps.
constexpr double kKnownSteps = 2;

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
// So many nodes that do as usual are counted in with those that are active.
constexpr size_t kUsualNodes = 3;

constexpr double kFairlyRare = 0.1;

// A burst has at least this many times the usual weight.
constexpr double kLeastBurst = 2;

// The scores of about the last third of the steps are kept, and of at most so many steps unless it
// takes more to hold this many alerts' worth.
constexpr double kScoreSteps = 100, kScoreAlerts = 50;

// One end of an event. Once merged, it is all of a node's events with one partner in a channel.
struct End {
  int node, channel, partner;
  double time, weight;
  double part = 1;  // what it counts for, since a crowd is not so many separate choices
  double own = 0;   // how much likelier than chance the partner is by the node's own ties
  double near = 0;  // and by those of its partners
};

// One node in one step.
struct Visit {
  size_t node;
  Span<End> ends;
  std::array<double, 2> count{}, weight{};
  Tries tries{};
  double company = 0;  // this step's own evidence
  std::array<double, kTests> score{}, p_value{1, 1, 1};
  std::array<bool, kTests> is_tested{};
};

class Watcher {
 public:
  Watcher(const Monitor& monitor, Context& context)
      : monitor_(monitor), context_(context), marks_(context.threads()) {}

  void take_step(int step, const SteppedEvents& events, size_t begin, size_t end) {
    gather(events, begin, end);
    each_visit([&](Visit& visit, size_t thread) {
      merge_ends(visit);
      compare_partners(visit, marks_[thread]);
    });
    measure_pace();
    measure_novelty();
    each_visit([&](Visit& visit, size_t) { weigh_partners(visit); });
    measure_drift();
    const std::array<Tail, kTests> tails{Tail(monitor_.network.scores[0]),
                                         Tail(monitor_.network.scores[1]),
                                         Tail(monitor_.network.scores[2])};
    each_visit([&](Visit& visit, size_t) { judge(visit, tails); });
    allow_for_unrest();
    if (step > 0) {
      for (const Visit& visit : visits_) raise_alerts(visit, step);
      alerts.active += static_cast<double>(visits_.size());
    }
    keep_scores(tails);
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

  size_t checked(int node) const {
    require(node > 0 && static_cast<size_t>(node) <= monitor_.habits.size,
            "The monitor is damaged: a node is out of range.");
    return static_cast<size_t>(node) - 1;
  }

  // The ends of a step's events by node, in a counting sort over the nodes that occur.
  void gather(const SteppedEvents& events, size_t begin, size_t end) {
    next_.resize(monitor_.habits.size);
    nodes_.clear();
    for (size_t e = begin; e < end; ++e) {
      for (const int node : {events.from[e], events.to[e]}) {
        if (next_[checked(node)]++ == 0) nodes_.push_back(checked(node));
      }
    }
    std::sort(nodes_.begin(), nodes_.end());
    ends_.resize(2 * (end - begin));
    visits_.clear();
    size_t first = 0;
    for (const size_t node : nodes_) {
      visits_.push_back({node, {ends_.data() + first, next_[node]}});
      first += std::exchange(next_[node], first);
    }
    for (size_t e = begin; e < end; ++e) {
      const int from = events.from[e], to = events.to[e];
      const double weight = events.weight.empty() ? 1 : events.weight[e];
      ends_[next_[from - 1]++] = {from, 0, to, events.time[e], weight};
      ends_[next_[to - 1]++] = {to, monitor_.is_directed ? 1 : 0, from, events.time[e], weight};
    }
    for (const size_t node : nodes_) next_[node] = 0;
  }

  // Leaves one end for each partner. The sorts leave nothing to the order of the rows.
  void merge_ends(Visit& visit) const {
    End *first = visit.ends.begin(), *last = visit.ends.end();
    std::sort(first, last, [](const End& a, const End& b) {
      return std::tie(a.channel, a.time, a.partner, a.weight) <
             std::tie(b.channel, b.time, b.partner, b.weight);
    });
    for (End *moment = first, *e = first; moment < last; moment = e) {
      double crowd = 0;
      for (; e < last && e->channel == moment->channel && e->time == moment->time; ++e) {
        crowd += e == moment || e->partner != e[-1].partner;
      }
      for (End* own = moment; own < e; ++own) {
        own->part = 1 / std::sqrt(crowd);
        visit.count[own->channel] += own->part * own->weight / monitor_.usual_weight;
        visit.weight[own->channel] += own->weight;
      }
    }
    std::sort(first, last, [](const End& a, const End& b) {
      return std::tie(a.channel, a.partner, a.time, a.weight) <
             std::tie(b.channel, b.partner, b.time, b.weight);
    });
    End* kept = first;
    for (const End* e = first + 1; e < last; ++e) {
      if (e->channel == kept->channel && e->partner == kept->partner) {
        kept->weight += e->weight;
        kept->part = std::max(kept->part, e->part);
      } else {
        *++kept = *e;
      }
    }
    visit.ends.size = static_cast<size_t>(kept + 1 - first);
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
      const size_t partner = checked(tie.partner);
      marks[partner] = static_cast<float>(tie.usual / (habits.total + 1) / chance_of(partner));
    }
    for (End& end : visit.ends) {
      if (!is_evidence(end)) continue;
      const size_t partner = checked(end.partner);
      end.own = marks[partner];
      for (const Tie& tie : ties_of(partner)) {
        end.near += static_cast<double>(marks[checked(tie.partner)]) * tie.usual;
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

  // The share of the level that a test gets.
  double share_of(size_t test) const {
    constexpr std::array<double, kTests> kDirected{0.6, 0.3, 0.1}, kOthers{0.6, 0.4, 0};
    return (monitor_.is_directed ? kDirected : kOthers)[test];
  }

  void weigh_partners(Visit& visit) const {
    visit.is_tested[kCompany] = visit.tries.contacts > 0;
    for (const End& end : visit.ends) {
      if (!visit.is_tested[kCompany] || !is_evidence(end)) continue;
      const double ratio = likeliness(end, monitor_.habits[visit.node]);
      visit.company += end.part * std::log(kOverlap + (1 - kOverlap) / ratio);
    }
  }

  void judge(Visit& visit, const std::array<Tail, kTests>& tails) const {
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
    for (size_t test = 0; test < kTests; ++test) {
      if (!visit.is_tested[test]) continue;
      visit.p_value[test] = tails[test].p_value(visit.score[test]);
    }
  }

  // Where clearly too many nodes have fairly rare scores, the whole log is unlike its past. The
  // p-values are then raised by the square of that excess, as the far tail of a wider law would be.
  // They are also raised by any excess of past alerts, and scaled to each test's share of the
  // level.
  void allow_for_unrest() {
    const double expected = kFairlyRare * static_cast<double>(visits_.size());
    for (size_t test = 0; test < kTests; ++test) {
      PastScores& past = monitor_.network.scores[test];
      double rare = 0;
      for (const Visit& visit : visits_) rare += visit.p_value[test] <= kFairlyRare;
      const double excess = std::max((rare - std::sqrt(expected) - kUsualNodes) / expected, 1.0);
      const double optimism = std::max(past.alerts / (past.allowed + kUsualNodes), 1.0);
      for (Visit& visit : visits_) {
        if (!visit.is_tested[test]) continue;
        const double p_value = visit.p_value[test] * excess * excess / share_of(test);
        past.alerts +=
            p_value <= monitor_.level && monitor_.habits[visit.node].is_alerted[test] == 0;
        visit.p_value[test] = std::min(p_value * optimism, 1.0);
      }
    }
  }

  void raise_alerts(const Visit& visit, int step) {
    const Habits& habits = monitor_.habits[visit.node];
    if (visit.p_value[kCompany] <= monitor_.level) {
      const auto is_odd = [&](const End& e) { return is_evidence(e) && likeliness(e, habits) < 1; };
      double share = 0;
      for (const End& end : visit.ends) {
        if (is_odd(end)) share += likeliness(end, habits) * chance_of(checked(end.partner));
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

  // An alert that only repeats the last one counts as just rare enough, so that one long attack
  // does not fill the tail and hide itself.
  void keep_scores(const std::array<Tail, kTests>& tails) {
    for (size_t test = 0; test < kTests; ++test) {
      const auto is_tested = [&](const Visit& visit) { return visit.is_tested[test]; };
      if (std::none_of(visits_.begin(), visits_.end(), is_tested)) continue;
      PastScores& past = monitor_.network.scores[test];
      const double level = monitor_.level * share_of(test);
      const bool has_enough = tails[test].size() * level > kScoreAlerts;
      const double fading = std::max(2 / (++past.steps + 2), has_enough ? 1 / kScoreSteps : 0);
      for (double& count : past.count) count *= 1 - fading;
      past.alerts *= 1 - fading;
      past.allowed = (1 - fading) * (past.allowed + level * static_cast<double>(visits_.size()));
      const size_t rare = tails[test].first_rare(level);
      for (const Visit& visit : visits_) {
        // The level is for any known node that is active, though it may only have received.
        if (monitor_.habits[visit.node].steps < kKnownSteps) continue;
        if (!is_tested(visit)) {
          ++past.count[0];
          continue;
        }
        const bool is_alert = visit.p_value[test] <= monitor_.level;
        const bool was_alert =
            std::exchange(monitor_.habits[visit.node].is_alerted[test], is_alert) != 0;
        const size_t bin = PastScores::bin_of(visit.score[test]);
        ++past.count[is_alert && was_alert ? std::min(bin, rare) : bin];
      }
    }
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
  std::vector<size_t> next_, nodes_;
  std::vector<End> ends_;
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
