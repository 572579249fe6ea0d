#include "mixture.h"

#include <utility>

namespace ipp {
namespace {

constexpr std::uint32_t kNoColumn = UINT32_MAX;

// One node's strips in one component, taken pair by pair.
class PairCursor {
 public:
  PairCursor(const Profiles& profiles, size_t node, bool constant)
      : profiles_(profiles),
        constant_(constant),
        begin_(profiles.start[node]),
        end_(begin_),
        stop_(profiles.start[node + 1]) {}

  std::uint32_t next_column() const {
    return end_ < stop_ ? profiles_.strips[end_].column : kNoColumn;
  }

  void move_to(std::uint32_t column) {
    for (begin_ = end_; next_column() == column;) ++end_;
  }

  bool constant() const { return constant_; }

  // The pair's one value, in a constant component.
  double level() const { return begin_ < end_ ? profiles_.values[begin_ * profiles_.width] : 0; }

  // Calls visit(slot, value) for the pair's values, in a component that is not constant.
  template <class Visit>
  void for_each(const Visit& visit) const {
    const size_t width = profiles_.width;
    for (size_t s = begin_; s < end_; ++s) {
      const size_t slot = profiles_.strips[s].slot;
      for (size_t k = 0; k < width; ++k) visit(slot + k, profiles_.values[s * width + k]);
    }
  }

 private:
  const Profiles& profiles_;
  bool constant_;
  size_t begin_, end_, stop_;
};

// Mixes the components of one node after another.
class Mixer {
 public:
  Mixer(std::vector<bool> constant, size_t slots, double prior)
      : constant_(std::move(constant)),
        slots_(slots),
        stride_(slots + Sampling::kPadding),
        prior_(prior),
        sums_(constant_.size() * stride_),
        scratch_(stride_) {}

  void weigh(const std::vector<Profiles>& components, size_t node) {
    const size_t count = components.size();
    std::fill(sums_.begin(), sums_.end(), ComponentSums());
    for_each_pair(components, node, [&](std::uint32_t) {
      for (size_t k = 0; k < count; ++k) add_pair(k, cursors_[std::min(k + 1, count - 1)]);
    });
    for (size_t k = 0; k < count; ++k) {
      if (constant_[k]) std::fill_n(&sums_[k * stride_ + 1], slots_, sums_[k * stride_]);
    }
    for (size_t slot = 0; slot < slots_; ++slot)
      weigh_components(&sums_[slot], count, stride_, prior_);
  }

  // Turns the weights into those of the components' variances. Scaled to one total, a wider
  // component is about an average of narrower ones, so the covariance of two components is the
  // variance of the wider.
  void square_weights() {
    for (size_t slot = 0; slot < slots_; ++slot) {
      double before = 0;
      for (size_t k = 0; k < constant_.size(); ++k) {
        ComponentSums& component = sums_[k * stride_ + slot];
        const double own = component.weight * component.total;
        if (own > 0) component.weight *= (own + 2 * before) / component.total;
        before += own;
      }
    }
  }

  // Appends the node to `mixture`, with every slot for each of its pairs.
  void mix(const std::vector<Profiles>& parts, size_t node, Profiles& mixture) {
    const size_t per_pair = (slots_ + kWideStrip - 1) / kWideStrip;
    size_t filled = mixture.size();
    for_each_pair(parts, node, [&](std::uint32_t column) {
      mixture.make_room(filled + per_pair + Sampling::kPadding / kWideStrip);
      double* values = &mixture.values[filled * kWideStrip];
      std::fill_n(values, stride_, 0.0);
      for (size_t k = 0; k < parts.size(); ++k) {
        const ComponentSums* sums = &sums_[k * stride_];
        const auto add = [=](size_t slot, double x) { values[slot] += sums[slot].weight * x; };
        if (!constant_[k]) {
          cursors_[k].for_each(add);
          continue;
        }
        const double level = cursors_[k].level();
        for (size_t slot = 0; slot < slots_; ++slot) add(slot, level);
      }
      for (size_t s = 0; s < per_pair; ++s) {
        mixture.strips[filled++] = {static_cast<std::uint32_t>(s * kWideStrip), column};
      }
    });
    mixture.start.push_back(filled);
  }

 private:
  // Calls visit(column) for each pair that some component holds, with the cursors on that pair.
  template <class Visit>
  void for_each_pair(const std::vector<Profiles>& components, size_t node, const Visit& visit) {
    cursors_.clear();
    for (size_t k = 0; k < components.size(); ++k)
      cursors_.emplace_back(components[k], node, constant_[k]);
    while (true) {
      std::uint32_t column = kNoColumn;
      for (const PairCursor& cursor : cursors_) column = std::min(column, cursor.next_column());
      if (column == kNoColumn) return;
      for (PairCursor& cursor : cursors_) cursor.move_to(column);
      visit(column);
    }
  }

  void add_pair(size_t k, const PairCursor& wider) {
    ComponentSums* sums = &sums_[k * stride_];
    const auto add = [sums](size_t slot, double x, double wider_x) {
      sums[slot].total += std::abs(x);
      sums[slot].partners += presence(x, wider_x);
    };
    if (cursors_[k].constant()) {
      add(0, cursors_[k].level(), wider.level());
    } else if (wider.constant()) {
      cursors_[k].for_each([&, level = wider.level()](size_t s, double x) { add(s, x, level); });
    } else {
      wider.for_each([&](size_t slot, double x) { scratch_[slot] = x; });
      cursors_[k].for_each([&](size_t slot, double x) { add(slot, x, scratch_[slot]); });
      wider.for_each([&](size_t slot, double) { scratch_[slot] = 0; });
    }
  }

  std::vector<bool> constant_;
  size_t slots_, stride_;
  double prior_;
  std::vector<ComponentSums> sums_;  // [component, slot]
  std::vector<double> scratch_;      // zero between uses
  std::vector<PairCursor> cursors_;
};

}  // namespace

Mixture::Mixture(const ProfileSource& whole, std::vector<ProfileSource> components, double prior)
    : components_(std::move(components)), slots_(whole.sampling().slots()), prior_(prior) {
  require(!components_.empty() && prior > 0,
          "The intensity is damaged: its components are not valid.");
  for (ProfileSource& component : components_) {
    const size_t slots = component.sampling().slots();
    require((slots == slots_ || slots == 1) && component.index().columns == whole.index().columns,
            "The intensity is damaged: its components are not valid.");
    component.share_chunks(whole);
  }
}

void Mixture::fill(size_t chunk, Profiles& mixture, const ComponentFill& variances) const {
  std::vector<Profiles> profiles(size()), others(variances ? size() : 0);
  std::vector<bool> constant(size());
  for (size_t k = 0; k < size(); ++k) {
    components_[k].fill(chunk, profiles[k]);
    if (variances) variances(k, chunk, others[k]);
    constant[k] = components_[k].sampling().slots() == 1;
  }
  Mixer mixer(std::move(constant), slots_, prior_);
  mixture.reset(kWideStrip, slots_ + Sampling::kPadding);
  for (size_t node = 0; node < profiles[0].nodes(); ++node) {
    mixer.weigh(profiles, node);
    if (variances) mixer.square_weights();
    mixer.mix(variances ? others : profiles, node, mixture);
  }
}

}  // namespace ipp
