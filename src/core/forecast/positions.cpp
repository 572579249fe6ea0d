#include "positions.h"

#include "../base/simd.h"

namespace ipp::forecast {
namespace {

// A node outside the subspace has a position of rounding errors, whose direction means nothing.
constexpr double kNegligibleSquare = 1e-8;

}  // namespace

void Positions::Track::add(double keep, double weight, const double* step) {
  Vector sum;
  for (size_t k = 0; k < kDimension; ++k) sum[k] = keep * value[k] + weight * step[k];
  value = sum;
  inverse_length = 1 / std::sqrt(dot<kDimension>(sum.data(), sum.data()) + kNegligibleSquare);
}

double Positions::Track::cosine(const Track& other) const {
  return dot<kDimension>(value.data(), other.value.data()) * inverse_length * other.inverse_length;
}

void Positions::advance(double time) {
  const size_t before = learned_;
  while (learned_ < bases_.size() && bases_[learned_].time < time) ++learned_;
  if (learned_ == 0) return;
  if (learned_ != before) restart();
  while (done_ < log_.size() && log_.time[done_] < time) {
    const size_t end = log_.end_of_tie(done_);
    absorb(done_, end);
    done_ = end;
  }
}

// Under a new basis, the whole past is projected again.
void Positions::restart() {
  const Span<const double> basis = bases_[learned_ - 1].values;
  require(basis.size <= log_.nodes() * kDimension, "The model is damaged: a basis is too long.");
  nodes_.assign(log_.nodes() + 1, Node());
  for (size_t node = 0; node < basis.size / kDimension; ++node) {
    nodes_[node + 1].row.add(0, 1, &basis[node * kDimension]);
  }
  meetings_.assign(log_.pairs() + 1, 0);
  done_ = 0;
}

// Events at one time all see the positions from before it, so their order does not matter.
void Positions::absorb(size_t begin, size_t end) {
  weights_.clear();
  for (size_t event = begin; event < end; ++event) {
    const double n = ++meetings_[log_.pair(event)];
    const double weight = std::sqrt(n) - std::sqrt(n - 1);
    weights_.push_back(weight);
    Node &i = nodes_[log_.sender(event)], &j = nodes_[log_.receiver(event)];
    i.company.add(1, weight * j.lasting.inverse_length, j.lasting.value.data());
    j.company.add(1, weight * i.lasting.inverse_length, i.lasting.value.data());
  }
  for (size_t event = begin; event < end; ++event) {
    const double time = log_.time[event], weight = weights_[event - begin];
    const auto meet = [&](Node& node, const Node& partner) {
      node.lasting.add(1, weight, partner.row.value.data());
      node.recent.add(std::exp((node.last - time) / scale_), 1, partner.row.value.data());
      node.last = time;
    };
    meet(nodes_[log_.sender(event)], nodes_[log_.receiver(event)]);
    meet(nodes_[log_.receiver(event)], nodes_[log_.sender(event)]);
  }
}

void Positions::describe_pair(size_t i, size_t j, double* out) const {
  std::fill_n(out, kPairTerms, 0);
  if (learned_ == 0) return;
  out[0] = nodes_[i].lasting.cosine(nodes_[j].lasting);
  out[1] = nodes_[i].recent.cosine(nodes_[j].recent);
}

void Positions::describe_end(size_t i, size_t j, double pace, double* out) const {
  constexpr double kFewest = 1e-3;
  std::fill_n(out, kEndTerms - 1, 0);
  out[3] = std::log(kFewest);
  if (learned_ == 0) return;
  out[0] = nodes_[i].lasting.cosine(nodes_[j].row);
  out[1] = nodes_[i].recent.cosine(nodes_[j].row);
  out[2] = nodes_[i].company.cosine(nodes_[j].lasting);
  const double root = dot<kDimension>(nodes_[i].lasting.value.data(), nodes_[j].row.value.data());
  if (root > 0) out[3] = std::log(kFewest + pace * root * root);
}

}  // namespace ipp::forecast
