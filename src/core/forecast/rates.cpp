#include "rates.h"

#include <limits>
#include <optional>

namespace ipp::forecast {
namespace {

// A model at one time.
class Forecaster {
 public:
  explicit Forecaster(const Model& model)
      : model_(model), log_(model.past.log), history_(log_, model.past.clock, model.past.bases) {
    for (const Curves& curves : model.curves) curves.check(History::kMeasures);
    require(model.listed <= log_.nodes(), "The model is damaged: it lists too many nodes.");
    for (size_t node = 1; node <= model.listed; ++node) ++waiting_[log_.set_of(node)];
  }

  void advance(double time) {
    now_ = time;
    history_.advance(time);
    for (const size_t set : {0, 1}) {
      for (const auto& seen = history_.seen(set); counted_[set] < seen.size(); ++counted_[set]) {
        if (seen[counted_[set]] <= model_.listed) --waiting_[set];
      }
    }
  }

  // The number of nodes that the newcomer stands for, at one end.
  double newcomers(size_t end) const { return std::max(1.0, waiting_[set_at(end)]); }
  const std::vector<size_t>& receivers() const { return history_.seen(set_at(1)); }
  const History& history() const { return history_; }

  double rate(size_t i, size_t j) {
    std::array<double, History::kMeasures> measures;
    history_.describe(i, j, measures.data());
    const double log_rate = model_.curves[log_.kind(i, j, now_)].log_rate(measures.data());
    const double per_time = std::exp(log_rate) / model_.past.clock.span / pairs_like(i, j);
    return std::clamp(per_time, std::numeric_limits<double>::min(),
                      std::numeric_limits<double>::max());
  }

 private:
  size_t set_at(size_t end) const { return log_.network() == Network::kBipartite ? end : 0; }

  // The number of pairs that share this one's rate.
  double pairs_like(size_t i, size_t j) const {
    const bool new_i = !log_.seen_before(i, now_), new_j = !log_.seen_before(j, now_);
    if (new_i && new_j && log_.network() != Network::kBipartite) {
      return std::max(1.0, newcomers(0) * (newcomers(0) - 1) / (log_.directed() ? 1 : 2));
    }
    return (new_i ? newcomers(0) : 1) * (new_j ? newcomers(1) : 1);
  }

  const Model& model_;
  const Log& log_;
  History history_;
  double now_ = 0;
  std::array<double, 2> waiting_{};
  std::array<size_t, 2> counted_{};
};

// Calls answer(forecaster, begin, end) on ranges of rows. Each thread gets its ranges in order and
// keeps a history of its own, so memory bounds the number of threads.
template <class Answer>
void answer_ranges(const Model& model, const Rows& rows, size_t step, Context& context,
                   const Answer& answer) {
  constexpr size_t kMaxThreads = 8;
  rows.check(model.past.log.nodes());
  std::vector<std::optional<Forecaster>> forecasters(kMaxThreads);
  const size_t ranges = (rows.size() + step - 1) / step;
  const auto work = [&](size_t range, size_t thread) {
    std::optional<Forecaster>& own = forecasters[thread];
    if (!own) own.emplace(model);
    answer(*own, range * step, std::min(rows.size(), (range + 1) * step));
    if (thread == 0) context.set_progress(static_cast<double>(range) / static_cast<double>(ranges));
  };
  parallel_for(context, ranges, work, kMaxThreads);
}

// A possible partner, and the number of nodes that it stands for.
struct Rival {
  size_t node;
  double rate, weight;
};

void list_negatives(Forecaster& forecaster, const Log& log, size_t sender, double time,
                    size_t max_strangers, std::vector<Rival>& rivals) {
  const auto add = [&](size_t node, double weight) {
    rivals.push_back({node, forecaster.rate(sender, node), weight});
  };
  rivals.clear();
  const bool among_newcomers =
      !log.seen_before(sender, time) && log.network() != Network::kBipartite;
  add(kNewcomer, std::max(1.0, forecaster.newcomers(1) - (among_newcomers ? 1 : 0)));
  for (const History::Link& link : forecaster.history().links(sender)) add(link.partner, 1);
  const std::vector<size_t>& nodes = forecaster.receivers();
  const size_t step = 1 + nodes.size() / (max_strangers + 1);
  for (size_t k = step / 2; k < nodes.size(); k += step) {
    if (nodes[k] == sender || log.kind(sender, nodes[k], time) == kMet) continue;
    add(nodes[k], static_cast<double>(step));
  }
}

}  // namespace

void measure(const Past& past, const Rows& rows, std::array<double*, kKinds> out,
             Context& context) {
  History history(past.log, past.clock, past.bases);
  for (size_t row = 0; row < rows.size(); ++row) {
    if (row % 1024 == 0) context.poll();
    const size_t i = rows.sender(row), j = rows.receiver(row);
    double*& next = out[past.log.kind(i, j, rows.time[row])];
    history.advance(rows.time[row]);
    history.describe(i, j, next);
    next += History::kMeasures;
  }
}

std::vector<double> rates(const Model& model, const Rows& rows, Context& context) {
  std::vector<double> result(rows.size());
  answer_ranges(model, rows, 16384, context, [&](Forecaster& forecaster, size_t begin, size_t end) {
    for (size_t row = begin; row < end; ++row) {
      forecaster.advance(rows.time[row]);
      result[row] = forecaster.rate(rows.sender(row), rows.receiver(row));
    }
  });
  return result;
}

std::vector<double> tail_shares(const Model& model, const Rows& rows, size_t max_strangers,
                                Context& context) {
  const Log& log = model.past.log;
  std::vector<double> result(rows.size());
  answer_ranges(model, rows, 64, context, [&](Forecaster& forecaster, size_t begin, size_t end) {
    std::vector<Rival> rivals;
    for (size_t row = begin; row < end; ++row) {
      const size_t i = rows.sender(row), j = rows.receiver(row);
      const double time = rows.time[row];
      if (row == begin || i != rows.sender(row - 1) || time != rows.time[row - 1]) {
        forecaster.advance(time);
        list_negatives(forecaster, log, i, time, max_strangers, rivals);
      }
      // The row's own partner counts exactly once, whether or not it was sampled.
      const size_t partner = log.seen_before(j, time) ? j : kNewcomer;
      const double own = forecaster.rate(i, j);
      double tail = own, total = own;
      for (const Rival& rival : rivals) {
        const double mass = rival.rate * (rival.weight - (rival.node == partner ? 1 : 0));
        total += mass;
        if (rival.rate <= own) tail += mass;
      }
      result[row] = tail / total;
    }
  });
  return result;
}

}  // namespace ipp::forecast
