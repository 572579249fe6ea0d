#include "displacements.h"

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <numeric>

#include "../base/scramble.h"

namespace ipp {
namespace {

// A displacement is mostly among kinds of partner. This share of it is among single partners, which
// are noisier, but show a move between like groups.
constexpr double kPartnerShare = 0.3;

// A displacement is shrunk by v / (v + this), where v is a quarter for each partner that could be
// on either side.
constexpr double kPrior = 5;

// In a search, a displacement is also shrunk near the ends of the log, where it is noisiest, and if
// it is no single step. The second factor is a half where the squared step is this many times the
// wander.
constexpr double kStepPrior = 0.75;

// A partner has moved far further if its displacement is this many times as large.
constexpr double kFurther = 1.25;

// A smaller displacement than this is an error of rounding, or of the fit of the activities.
constexpr double kLeastDisplacement = 0.01;

constexpr size_t kMaxLanes = 3 * kQuad, kClasses = 64, kAhead = 24;

double balance(double share) { return 4 * share * (1 - share); }

// 1 minus a cosine.
double apart(double square, double size) { return 2 * square / std::max(square + size, DBL_MIN); }

}  // namespace

Displacements::Displacements(const Network& network, const LogLinear& model,
                             const DisplacementSettings& settings, Context& context)
    : network_(network),
      model_(model),
      settings_(settings),
      cuts_(model.cuts.size()),
      lanes_(whole_quads(cuts_)),
      share_(lanes_ * model.rows()),
      slope_(share_.size()),
      widening_(lanes_ * kClasses, std::sqrt(settings.margin)),
      vectors_(kLikeness * network.pairs.nodes) {
  require(lanes_ <= kMaxLanes && settings.own_share.size == cuts_ * settings.nodes.size &&
              settings.vectors.length <= kLikeness,
          "The settings do not match the contacts.");
  for (size_t node = 0; node < network.pairs.nodes; ++node) {
    std::copy_n(settings.vectors[node].data, settings.vectors.length, &vectors_[node * kLikeness]);
  }
  for (const Id pair : model.pairs()) ends_.push_back(network.pairs[pair]);
  parallel_for(context, 2, [&](size_t job, size_t) {
    if (job == 0) return group_contacts();
    list_partners();
    for (size_t r = 0; r < model.rows(); ++r) {
      const double size = std::nearbyint(2 * std::log2(std::max(model.total[r], 1.0)));
      class_.push_back(static_cast<std::uint8_t>(std::min(size, kClasses - 1.0)));
      for (size_t k = 0; k < cuts_; ++k) {
        const double share = share_[r * lanes_ + k] = model.share(r, k);
        slope_[r * lanes_ + k] = model.total[r] * share * (1 - share);
      }
    }
  });
  refit_.prepare({ends_.data(), ends_.size()}, {slope_.data(), slope_.size()}, lanes_,
                 network.pairs.nodes);

  // A size is what a residual would be if all contacts were on one side.
  Room room;
  room.residuals.resize(share_.size());
  const auto sizes = [&](size_t, size_t) { return room.residuals.data(); };
  for (size_t i = 0; i < share_.size(); ++i)
    room.residuals[i] = std::sqrt(share_[i] * (1 - share_[i]));
  square_shifts(sizes, variance_, context);
  if (network.has_layers()) {
    for (size_t tie = 0; tie < tie_row_.size(); ++tie) {
      for (size_t k = 0; k < lanes_; ++k) {
        room.ties.push_back(tie_total_[tie] * room.residuals[tie_row_[tie] * lanes_ + k]);
      }
    }
    square_mixes(room, mix_sizes_);
  }
  for (size_t r = 0; r < model.rows(); ++r) {
    for (size_t k = 0; k < lanes_; ++k) room.residuals[r * lanes_ + k] *= model.total[r];
  }
  square_shifts(sizes, sizes_, context);
  if (settings.least_dispersion > 0) measure_dispersion(context);
}

void Displacements::group_contacts() {
  const bool layered = network_.has_layers();
  const size_t ties = layered ? network_.ties.targets.size() : model_.rows();
  const auto tie_of = [&](size_t e) {
    return layered ? checked(network_.tie[model_.start + e], ties) : model_.row[e];
  };
  tie_start_.assign(ties + 2, 0);
  for (size_t e = 0; e < model_.row.size(); ++e) ++tie_start_[tie_of(e) + 2];
  std::partial_sum(tie_start_.begin(), tie_start_.end(), tie_start_.begin());
  contacts_.resize(model_.row.size());
  for (size_t e = 0; e < model_.row.size(); ++e) {
    const auto unit = static_cast<Id>(network_.unit[model_.start + e]);
    contacts_[tie_start_[tie_of(e) + 1]++] = {unit, model_.value[e]};
  }
  tie_start_.pop_back();
  if (!layered) return;
  tie_row_.resize(ties);
  tie_total_.resize(ties);
  tie_after_.resize(ties * cuts_);
  for (size_t e = 0; e < model_.row.size(); ++e) {
    tie_row_[tie_of(e)] = model_.row[e];
    tie_total_[tie_of(e)] += model_.value[e];
    for (size_t k = 0; k < cuts_ && e >= model_.cuts[k]; ++k) {
      tie_after_[tie_of(e) * cuts_ + k] += model_.value[e];
    }
  }
}

void Displacements::list_partners() {
  partner_start_.assign(network_.pairs.nodes + 2, 0);
  for (const auto [i, j] : ends_) ++partner_start_[i + 2], ++partner_start_[j + 2];
  std::partial_sum(partner_start_.begin(), partner_start_.end(), partner_start_.begin());
  partners_.resize(2 * ends_.size() + kAhead);
  for (Id r = 0; r < ends_.size(); ++r) {
    const auto [i, j] = ends_[r];
    partners_[partner_start_[i + 1]++] = {r, j};
    partners_[partner_start_[j + 1]++] = {r, i};
  }
}

// Pairs wander by themselves, as when replies are slow. So a draw's residuals are widened by the
// factor by which the log's squared residuals exceed those of chance, among pairs with about as
// many contacts. Each class is drawn towards 1 by some pairs' worth.
void Displacements::measure_dispersion(Context& context) {
  std::vector<std::vector<double>> squares(3, std::vector<double>(widening_.size(), kPrior));
  parallel_for(context, squares.size(), [&](size_t draw, size_t) {
    Room room;
    find_residuals(draw, room);
    for (size_t r = 0; r < model_.rows(); ++r) {
      for (size_t k = 0; k < cuts_; ++k) {
        squares[draw][class_[r] * lanes_ + k] += std::pow(room.residuals[r * lanes_ + k], 2);
      }
    }
  });
  for (size_t i = 0; i < widening_.size(); ++i) {
    const double ratio = 2 * squares[0][i] / (squares[1][i] + squares[2][i]);
    widening_[i] *= std::sqrt(std::max(ratio, settings_.least_dispersion));
  }
}

// The residuals of the rows, after a new fit of the activities. With layers, also what each tie has
// beyond its share of its pair's.
void Displacements::find_residuals(size_t draw, Room& room) const {
  const bool layered = network_.has_layers();
  const size_t ties = tie_start_.size() - 1;
  const double* totals = (layered ? tie_total_ : model_.total).data();
  const double* after = (layered ? tie_after_ : model_.after).data();
  std::vector<double>& residuals = layered ? room.ties : room.residuals;
  residuals.resize(ties * lanes_);
  const std::uint64_t salt = scramble(draw);
  with_simd([&](auto width) IPP_KERNEL {
    using Quad = Quads<kQuad, width>;
    for (size_t tie = 0; tie < ties; ++tie) {
      const double* share = &share_[(layered ? tie_row_[tie] : tie) * lanes_];
      double* residual = &residuals[tie * lanes_];
      for (size_t k = 0; k < lanes_; k += kQuad) {
        Quad expected(share + k);
        expected *= -totals[tie];
        expected.store(residual + k);
      }
      for (size_t k = 0; k < cuts_ && draw == 0; ++k) residual[k] += after[tie * cuts_ + k];
      for (size_t e = tie_start_[tie]; e < tie_start_[tie + 1] && draw > 0; ++e) {
        const double time = std::abs(noise(contacts_[e].unit ^ salt));
        for (size_t k = 0; k < lanes_; k += kQuad) {
          Quad lead(share + k), value;
          lead += -time;
          value += contacts_[e].value;
          value.zero_where_negative(lead);
          value.add_to(residual + k);
        }
      }
    }
  });
  if (layered) {
    room.residuals.assign(share_.size(), 0);
    const auto for_each_lane = [&](const auto& visit) {
      for (size_t tie = 0; tie < ties; ++tie) {
        const double mix = totals[tie] / model_.total[tie_row_[tie]];
        for (size_t k = 0; k < cuts_; ++k) {
          visit(room.ties[tie * lanes_ + k], room.residuals[tie_row_[tie] * lanes_ + k], mix);
        }
      }
    };
    for_each_lane([](double own, double& whole, double) { whole += own; });
    for_each_lane([](double& own, double whole, double mix) { own -= mix * whole; });
  }
  refit_.apply(room.residuals.data(), kRefitSweeps, room.work);
}

// For each node: its squared shift at each cut, then the same if no two partners were alike, and
// last its *wander*. That is the sum of the squared differences between the residuals of adjacent
// slices, which are the second differences of the shifts. values(node, thread) gives the rows'.
template <class Values>
void Displacements::square_shifts(const Values& values, std::vector<double>& squares,
                                  Context& context) const {
  constexpr size_t kNodesPerTask = 256, kPitch = kMaxLanes + 2;
  const size_t size = 2 * lanes_ + 1;
  squares.assign(size * settings_.nodes.size, 0);
  const auto add_up = [&](size_t i, size_t thread, auto width) IPP_KERNEL {
    using Quad = Quads<kQuad, width>;
    const Id node = checked(settings_.nodes[i], network_.pairs.nodes);
    const double* value = values(node, thread);
    double* result = &squares[i * size];
    double shifts[kLikeness][kPitch] = {};  // with none at the two ends
    for (size_t k = 0; k < lanes_; k += kQuad) {
      Quad sums[kLikeness], singly, together;
      for (size_t e = partner_start_[node]; e < partner_start_[node + 1]; ++e) {
        if (k == 0) {
          const Partner coming = partners_[e + kAhead];
          __builtin_prefetch(value + coming.row * lanes_);
          __builtin_prefetch(value + (coming.row + 1) * lanes_ - 1);
          __builtin_prefetch(&vectors_[coming.node * kLikeness]);
          __builtin_prefetch(&vectors_[(coming.node + 1) * kLikeness - 1]);
        }
        const Quad own(value + partners_[e].row * lanes_ + k);
        const double* vector = &vectors_[partners_[e].node * kLikeness];
        IPP_UNROLL for (size_t d = 0; d < kLikeness; ++d) sums[d].add(vector[d], own);
        singly.add_product(own, own);
      }
      IPP_UNROLL for (size_t d = 0; d < kLikeness; ++d) {
        together.add_product(sums[d], sums[d]);
        sums[d].store(shifts[d] + 1 + k);
      }
      together.store(result + k);
      singly.store(result + lanes_ + k);
    }
    double wander = 0;
    for (const double* shift : shifts) {
      for (size_t k = 0; k < cuts_; ++k)
        wander += std::pow(shift[k] - 2 * shift[k + 1] + shift[k + 2], 2);
    }
    result[2 * lanes_] = wander;
  };
  parallel_ranges(context, settings_.nodes.size, kNodesPerTask,
                  [&](size_t begin, size_t end, size_t thread) {
                    with_simd([&](auto width) IPP_KERNEL {
                      for (size_t i = begin; i < end; ++i) add_up(i, thread, width);
                    });
                  });
}

// The squared shifts [lane, node] in the mix of every node of the network, from the ties' values.
void Displacements::square_mixes(Room& room, std::vector<double>& squares) const {
  const Ties& ties = network_.ties;
  room.targets.assign(ties.targets.nodes * lanes_, 0);
  for (size_t tie = 0; tie < ties.targets.size(); ++tie) {
    for (const Id target : {ties.targets[tie].first, ties.targets[tie].second}) {
      for (size_t k = 0; k < cuts_; ++k)
        room.targets[target * lanes_ + k] += room.ties[tie * lanes_ + k];
    }
  }
  squares.assign(network_.pairs.nodes * lanes_, 0);
  for (size_t target = 0; target < ties.targets.nodes; ++target) {
    const Id node = checked(ties.node[target], network_.pairs.nodes);
    for (size_t k = 0; k < cuts_; ++k) {
      squares[node * lanes_ + k] += std::pow(room.targets[target * lanes_ + k], 2);
    }
  }
}

// From a room's squared shifts, and its ties' residuals, to the displacements.
void Displacements::conclude(Room& room, bool is_drawn, double* displacements) const {
  std::vector<double>& mixes = room.work;
  if (network_.has_layers()) {
    for (size_t tie = 0; tie < tie_row_.size() && is_drawn; ++tie) {
      for (size_t k = 0; k < cuts_; ++k) {
        room.ties[tie * lanes_ + k] *= widening_[class_[tie_row_[tie]] * lanes_ + k];
      }
    }
    square_mixes(room, mixes);
  }
  for (size_t i = 0, at = 0; i < settings_.nodes.size; ++i, at += 2 * lanes_ + 1) {
    const double *square = &room.squares[at], *size = &sizes_[at];
    for (size_t k = 0; k < cuts_; ++k) {
      double part = (1 - kPartnerShare) * apart(square[k], size[k]) +
                    kPartnerShare * apart(square[lanes_ + k], size[lanes_ + k]);
      if (cuts_ > 1) {
        const double step = square[k] / std::max(balance(settings_.own_share[i * cuts_ + k]), 1e-9);
        part *= step / std::max(step + kStepPrior * square[2 * lanes_], 1e-300) *
                balance(static_cast<double>(k + 1) / static_cast<double>(cuts_ + 1));
      }
      if (network_.has_layers()) {
        const size_t own = static_cast<size_t>(settings_.nodes[i] - 1) * lanes_ + k;
        part = 1 - (1 - part) * (1 - apart(mixes[own], mix_sizes_[own]));
      }
      const double variance = variance_[at + lanes_ + k];
      *displacements++ =
          std::max(kLeastDisplacement, std::sqrt(2 * part * variance / (variance + kPrior)));
    }
  }
}

void Displacements::displacement(size_t draw, Room& room, double* displacements,
                                 Context& context) const {
  find_residuals(draw, room);
  for (size_t r = 0; r < model_.rows() && draw > 0; ++r) {
    for (size_t k = 0; k < lanes_; k += kQuad) {
      Quads<kQuad, 2> residual(&room.residuals[r * lanes_ + k]);
      residual *= Quads<kQuad, 2>(&widening_[class_[r] * lanes_ + k]);
      residual.store(&room.residuals[r * lanes_ + k]);
    }
  }
  square_shifts([&](size_t, size_t) { return room.residuals.data(); }, room.squares, context);
  conclude(room, draw > 0, displacements);
}

void Displacements::own_displacements(Span<const double> furthest, double* displacements,
                                      Context& context) const {
  require(furthest.size == network_.pairs.nodes, "The displacements do not match the nodes.");
  Room room;
  find_residuals(0, room);
  // What is left of a node's residuals is centred again. Each thread writes a node's over its own
  // copy of them all.
  std::vector<std::vector<double>> copies(context.threads());
  const auto kept = [&](size_t node, size_t thread) {
    copies[thread].resize(share_.size());
    const auto for_each_lane = [&](const auto& visit) {
      for (size_t e = partner_start_[node]; e < partner_start_[node + 1]; ++e) {
        const double keep = furthest[partners_[e].node] <= kFurther * furthest[node];
        for (size_t k = 0; k < cuts_; ++k) visit(partners_[e].row * lanes_ + k, k, keep);
      }
    };
    double sum[kMaxLanes] = {}, whole[kMaxLanes] = {};
    for_each_lane([&](size_t at, size_t k, double keep) {
      sum[k] += keep * room.residuals[at];
      whole[k] += keep * slope_[at];
    });
    for_each_lane([&](size_t at, size_t k, double keep) {
      const double centre = whole[k] > 0 ? slope_[at] / whole[k] * sum[k] : 0;
      copies[thread][at] = keep > 0 ? room.residuals[at] - centre : 0;
    });
    return copies[thread].data();
  };
  square_shifts(kept, room.squares, context);
  conclude(room, false, displacements);
}

}  // namespace ipp
