#include "episodes.h"

#include <algorithm>
#include <cmath>

namespace ipp {
namespace {

// A burst must have more than this many times the usual odds of being in a unit, beyond doubt. In a
// large log a far smaller rise stands above chance, and means little.
constexpr double kFar = 2;

// The factor by which that raises a usual share.
double far_factor(double share) { return kFar / (1 + (kFar - 1) * share); }

// Removing episodes sharpens the usual share, which can show more. This many rounds settle it.
constexpr int kRounds = 3;

// One time at which a node is in some units.
struct Moment {
  size_t begin, end;  // of all the units that start then
  size_t quiet;       // the first unit that starts once all of the node's so far have ended
  double before;      // the node's units at earlier times
};

// The moments from `first` to `last`, or the gap before `first`.
struct Stretch {
  Episode episode;
  size_t first, last;
  double count;

  double exposure() const { return static_cast<double>(episode.end - episode.begin); }
};

// Calls visit(first, last) for runs of moments. Their lengths grow by a quarter, and their starts
// are an eighth of a length apart, so there are about a dozen for each moment.
template <class Visit>
void for_each_run(size_t moments, const Visit& visit) {
  for (size_t length = 1; length <= moments; length += 1 + length / 4) {
    for (size_t first = 0; first + length <= moments; first += 1 + length / 8) {
      visit(first, first + length - 1);
    }
  }
}

// One node's history, as episodes and a usual rest.
class Account {
 public:
  // `moments` ends with one that stands for the end of the log. The usual share is judged between
  // the node's first and last units.
  Account(size_t node, const std::vector<Moment>& moments, double bar)
      : node_(node),
        moments_(moments),
        size_(moments.size() - 1),
        bar_(bar),
        count_(moments.back().before),
        exposure_(static_cast<double>(moments[size_ - 1].end - moments[0].begin)),
        taken_(2 * size_ + 1) {}

  // Says whether it found any.
  bool take(bool bursts) {
    const size_t before = found_.size();
    for (int round = 0; round < kRounds; ++round) {
      std::vector<Stretch> clear = bursts ? clear_bursts() : clear_absences();
      if (clear.empty()) break;
      std::stable_sort(clear.begin(), clear.end(), [](const Stretch& a, const Stretch& b) {
        return a.episode.evidence > b.episode.evidence;
      });
      for (const Stretch& stretch : clear) remove(stretch);
    }
    return found_.size() > before;
  }

  // The Poisson log-likelihood, less the bar for each episode.
  double merit() const {
    const auto term = [](double count, double exposure) {
      return count > 0 ? count * std::log(count / exposure) : 0;
    };
    double sum = term(count_, exposure_);
    for (const Stretch& stretch : found_) sum += term(stretch.count, stretch.exposure()) - bar_;
    return sum;
  }

  // The episodes, with the time before the first unit and after the last, against what is left.
  std::vector<Episode> conclude() const {
    std::vector<Stretch> all = found_;
    all.insert(all.end(), {gap(0), gap(size_)});
    std::vector<Episode> episodes;
    for (Stretch& stretch : all) {
      stretch.episode.evidence = evidence(stretch, count_, exposure_);
      if (stretch.episode.evidence >= bar_) episodes.push_back(stretch.episode);
    }
    return episodes;
  }

 private:
  Stretch gap(size_t next) const {
    const size_t end = moments_[next].begin, begin = next > 0 ? moments_[next - 1].quiet : 0;
    return {{node_, false, std::min(begin, end), end, 0}, next, next, 0};
  }

  // The log-likelihood ratio of a stretch against the rest, given their total, which is Chernoff's
  // bound on its chance. One unit is left out, since it only marks an end.
  static double evidence(const Stretch& stretch, double rest, double rest_exposure) {
    if (!stretch.episode.is_burst) {
      return (rest - 1) * std::log1p(stretch.exposure() / rest_exposure);
    }
    const double count = stretch.count - 1, total = count + rest;
    const double raised = far_factor(rest / rest_exposure) * stretch.exposure();
    const double share = raised / (raised + rest_exposure);
    if (count <= share * total) return 0;
    return count * std::log(count / (share * total)) +
           (rest > 0 ? rest * std::log(rest / ((1 - share) * total)) : 0);
  }

  // A burst is the exception, so it may not outlast the rest.
  bool is_clear(Stretch& stretch) const {
    const double rest = exposure_ - stretch.exposure();
    if (rest <= 0 || (stretch.episode.is_burst && stretch.exposure() > rest)) return false;
    stretch.episode.evidence = evidence(stretch, count_ - stretch.count, rest);
    return stretch.episode.evidence >= bar_;
  }

  // Gap k has the place 2 k in `taken_`, and moment k the place 2 k + 1.
  std::pair<std::ptrdiff_t, std::ptrdiff_t> places(const Stretch& stretch) const {
    const size_t shift = stretch.episode.is_burst;
    return {2 * stretch.first + shift, 2 * stretch.last + shift + 1};
  }

  bool is_free(const Stretch& stretch) const {
    const auto [begin, end] = places(stretch);
    return std::find(taken_.begin() + begin, taken_.begin() + end, 1) == taken_.begin() + end;
  }

  std::vector<Stretch> clear_absences() const {
    std::vector<Stretch> clear;
    for (size_t next = 1; next < size_; ++next) {
      Stretch stretch = gap(next);
      if (stretch.exposure() > 0 && is_free(stretch) && is_clear(stretch)) clear.push_back(stretch);
    }
    return clear;
  }

  std::vector<Stretch> clear_bursts() const {
    std::vector<Stretch> clear;
    const double least = far_factor(count_ / exposure_);  // the rest has a smaller share
    for_each_run(size_, [&](size_t first, size_t last) {
      const size_t begin = moments_[first].begin, end = moments_[last].end;
      const double count = moments_[last + 1].before - moments_[first].before;
      // The evidence is at most count (ratio - 1)^2 / ratio, which spares most runs the logarithms.
      const double usual = least * (count_ - count) * static_cast<double>(end - begin);
      const double scaled = count * (exposure_ - static_cast<double>(end - begin));
      const double excess = std::max(scaled - usual, 0.0);
      if (count * excess * excess <= bar_ * scaled * usual) return;
      Stretch stretch{{node_, true, begin, end, 0}, first, last, count};
      if (is_clear(stretch) && is_free(stretch)) clear.push_back(stretch);
    });
    return clear;
  }

  void remove(Stretch stretch) {
    if (!is_free(stretch) || !is_clear(stretch)) return;
    const auto [begin, end] = places(stretch);
    std::fill(taken_.begin() + begin, taken_.begin() + end, 1);
    count_ -= stretch.count;
    exposure_ -= stretch.exposure();
    found_.push_back(stretch);
  }

  size_t node_;
  const std::vector<Moment>& moments_;
  size_t size_;
  double bar_, count_, exposure_;
  std::vector<char> taken_;
  std::vector<Stretch> found_;
};

// A node that works shifts has absences, and one that is in the news for a week has a burst. Either
// could be told the other way round, so both orders are tried, and the likelier is kept.
std::vector<Episode> episodes_of(size_t node, const std::vector<Moment>& moments, double bar) {
  Account bursts_first(node, moments, bar);
  const bool has_bursts = bursts_first.take(true);
  if (!has_bursts) {
    if (bursts_first.take(false)) bursts_first.take(true);
    return bursts_first.conclude();
  }
  bursts_first.take(false);
  Account absences_first(node, moments, bar);
  if (!absences_first.take(false)) return bursts_first.conclude();
  absences_first.take(true);
  return (bursts_first.merit() > absences_first.merit() ? bursts_first : absences_first).conclude();
}

// As std::upper_bound(), for an answer that is probably near `begin`.
const double* first_after(const double* begin, const double* end, double time) {
  std::ptrdiff_t reach = 1;
  while (reach < end - begin && begin[reach] <= time) reach *= 2;
  return std::upper_bound(begin, begin + std::min(reach, end - begin), time);
}

std::vector<std::vector<Moment>> moments_of(const Attendance& present, Span<const int> wanted) {
  const auto& start = present.start;
  std::vector<std::vector<Moment>> moments(present.nodes);
  std::vector<double> counts(present.nodes);
  for (size_t begin = 0, end = 0, e = 0; begin < start.size; begin = end) {
    for (++end; end < start.size && start[end] == start[begin];) ++end;
    for (; e < present.unit.size && static_cast<size_t>(present.unit[e]) <= end; ++e) {
      const auto node = static_cast<size_t>(present.node[e]) - 1;
      require(node < present.nodes, "The contacts are damaged: a node is out of range.");
      if (wanted[node] == 0) continue;
      const double* later = start.begin() + end;
      if (present.end[e] > start[begin]) later = first_after(later, start.end(), present.end[e]);
      auto& own = moments[node];
      if (own.empty() || own.back().begin != begin) {
        own.push_back({begin, end, own.empty() ? 0 : own.back().quiet, counts[node]});
      }
      own.back().quiet = std::max(own.back().quiet, static_cast<size_t>(later - start.begin()));
      ++counts[node];
    }
  }
  for (size_t node = 0; node < present.nodes; ++node) {
    if (counts[node] > 0) moments[node].push_back({start.size, start.size, 0, counts[node]});
  }
  return moments;
}

}  // namespace

std::vector<Episode> find_episodes(const Attendance& present, Span<const int> wanted,
                                   double dispersion, double least, Context& context) {
  require(present.unit.size == present.node.size && present.end.size == present.node.size &&
              wanted.size == present.nodes,
          "The contacts are damaged: their fields differ in length.");
  const auto moments = moments_of(present, wanted);
  size_t runs = 1;  // and gaps, for Bonferroni's bound
  for (const auto& own : moments) {
    runs += own.size();
    if (!own.empty()) for_each_run(own.size() - 1, [&](size_t, size_t) { ++runs; });
  }
  const auto tests = static_cast<double>(runs);
  const double bar = dispersion * (least + std::log(tests));
  std::vector<std::vector<Episode>> found(present.nodes);
  constexpr size_t kNodesPerTask = 16;
  parallel_ranges(context, present.nodes, kNodesPerTask, [&](size_t begin, size_t end, size_t) {
    for (size_t node = begin; node < end; ++node) {
      if (!moments[node].empty()) found[node] = episodes_of(node, moments[node], bar);
    }
  });
  std::vector<Episode> episodes;
  for (const auto& own : found) episodes.insert(episodes.end(), own.begin(), own.end());
  for (Episode& episode : episodes) {
    episode.evidence = episode.evidence / dispersion - std::log(tests);
  }
  return episodes;
}

}  // namespace ipp
