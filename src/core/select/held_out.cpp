#include "held_out.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "../base/simd.h"
#include "../intensity/mixture.h"

namespace ipp {
namespace {

// The basis stored by rows, with one for each column of the index.
struct BasisRows {
  explicit BasisRows(const Basis& basis)
      : width(panels_for(basis.dimension) * kLanes), values(basis.row_of_column.size * width) {
    for (size_t column = 0; column < basis.row_of_column.size; ++column) {
      const auto row = static_cast<size_t>(basis.row_of_column[column]);
      require(row <= basis.rows, "The basis does not match the nodes.");
      for (size_t k = 0; k < basis.dimension && row > 0; ++k) {
        values[column * width + k] = basis.values[k * basis.rows + row - 1];
      }
    }
  }

  const double* operator[](size_t column) const {
    require(column < values.size() / width, "The basis does not match the nodes.");
    return &values[column * width];
  }

  size_t width;
  std::vector<double> values;
};

// A node's position under each candidate.
class Placer {
 public:
  Placer(PointProfile profile, size_t components, const BasisRows& basis,
         const std::vector<Candidate>& candidates)
      : profile_(std::move(profile)),
        components_(components),
        basis_(basis),
        candidates_(candidates),
        partners_(components * components),
        totals_(components + kComponentsAtOnce),
        projected_(totals_.size() * basis.width) {
    for (const Candidate& candidate : candidates) {
      for (size_t k = 0; k + 1 < candidate.components.size; ++k) {
        links_.emplace_back(candidate.components[k] - 1, candidate.components[k + 1] - 1);
      }
    }
    std::sort(links_.begin(), links_.end());
    links_.erase(std::unique(links_.begin(), links_.end()), links_.end());
  }

  void set_time(size_t time) { profile_.set_time(time); }

  void place(size_t row, std::vector<double>& positions) {
    profile_.read(row);
    positions.assign(candidates_.size() * basis_.width, 0);
    with_simd([&](auto width) IPP_KERNEL {
      project_components<width>();
      for (size_t c = 0; c < candidates_.size(); ++c) {
        mix<width>(candidates_[c], &positions[c * basis_.width]);
      }
    });
  }

 private:
  template <size_t Width>
  IPP_KERNEL void add(double factor, const double* from, double* to) const {
    for (size_t lane = 0; lane < basis_.width; lane += kLanes) {
      Pack<kLanes, Width> sum(to + lane);
      sum.add(factor, Pack<kLanes, Width>(from + lane));
      sum.store(to + lane);
    }
  }

  // Zero entries are added like any other, since they come in no pattern that a branch could
  // follow.
  template <size_t Width>
  IPP_KERNEL void project_components() {
    const size_t pairs = profile_.pairs();
    rows_.resize(pairs);
    for (size_t pair = 0; pair < pairs; ++pair) rows_[pair] = basis_[profile_.column(pair)];
    for (size_t k = 0; k < components_; k += kComponentsAtOnce) {
      Pack<kComponentsAtOnce, Width> total;
      for (size_t pair = 0; pair < pairs; ++pair) {
        Pack<kComponentsAtOnce, Width> size(profile_.entries(pair) + k);
        size.abs();
        total.add(1, size);
      }
      total.store(&totals_[k]);
      for (size_t lane = 0; lane < basis_.width; lane += kLanes) project_panel<Width>(k, lane);
    }
    for (const auto& [k, wider] : links_) {
      double count = 0;
      for (size_t pair = 0; pair < pairs; ++pair) {
        count += presence(profile_.entries(pair)[k], profile_.entries(pair)[wider]);
      }
      partners_[k * components_ + wider] = count;
    }
  }

  // The components from `first` on, against the dimensions from `lane` on.
  template <size_t Width>
  IPP_KERNEL void project_panel(size_t first, size_t lane) {
    using Row = Pack<kLanes, Width>;
    Row sums[kComponentsAtOnce] = {Row(), Row(), Row(), Row()};
    for (size_t pair = 0; pair < rows_.size(); ++pair) {
      const double* x = profile_.entries(pair) + first;
      const Row u(rows_[pair] + lane);
      IPP_UNROLL for (size_t k = 0; k < kComponentsAtOnce; ++k) sums[k].add(x[k], u);
    }
    IPP_UNROLL for (size_t k = 0; k < kComponentsAtOnce; ++k) {
      sums[k].store(&projected_[(first + k) * basis_.width + lane]);
    }
  }

  template <size_t Width>
  IPP_KERNEL void mix(const Candidate& candidate, double* position) {
    const size_t count = candidate.components.size;
    const auto component = [&](size_t k) {
      return static_cast<size_t>(candidate.components[k]) - 1;
    };
    sums_.resize(count);
    for (size_t k = 0; k < count; ++k) {
      sums_[k] = {totals_[component(k)],
                  k + 1 < count ? partners_[component(k) * components_ + component(k + 1)] : 0};
    }
    weigh_components(sums_.data(), count, 1, candidate.prior);
    for (size_t k = 0; k < count; ++k) {
      add<Width>(sums_[k].weight, &projected_[component(k) * basis_.width], position);
    }
  }

  PointProfile profile_;
  size_t components_;
  const BasisRows& basis_;
  const std::vector<Candidate>& candidates_;
  std::vector<std::pair<size_t, size_t>>
      links_;                     // each component with one that follows it somewhere
  std::vector<double> partners_;  // [component, next component]
  std::vector<double> totals_, projected_;
  std::vector<const double*> rows_;  // of the basis, for each pair
  std::vector<ComponentSums> sums_;
};

// The cosines of a with b in each number of dimensions, or 0 where either is at the origin.
void cosines(const double* a, const double* b, Span<const int> dimensions, double* result) {
  double inner = 0, a_square = 0, b_square = 0;
  int k = 0;
  for (const int dimension : dimensions) {
    for (; k < dimension; ++k) {
      inner += a[k] * b[k];
      a_square += a[k] * a[k];
      b_square += b[k] * b[k];
    }
    const double square = a_square * b_square;
    *result++ = square > 0 ? inner / std::sqrt(square) : 0;
  }
}

}  // namespace

std::vector<double> held_out_leads(const PointProfile& profile, size_t components,
                                   const Basis& basis, const std::vector<Candidate>& candidates,
                                   Span<const int> dimensions, const Trials& trials,
                                   Context& context) {
  constexpr double kTie = 1e-9;  // cosines closer than this differ by rounding
  const auto up_to = [](Span<const int> values, size_t most) {
    return std::all_of(values.begin(), values.end(),
                       [=](int x) { return static_cast<size_t>(x) - 1 < most; });
  };
  require(trials.width > 2 && trials.members.size == trials.width * trials.group.size &&
              up_to(dimensions, basis.dimension) &&
              std::all_of(candidates.begin(), candidates.end(),
                          [&](const Candidate& c) { return up_to(c.components, components); }),
          "The trials do not match the candidates.");

  const BasisRows rows(basis);
  const size_t cells = candidates.size() * dimensions.size;
  std::vector<double> leads(3 * cells * trials.groups);
  parallel_for(context, trials.groups, [&](size_t group, size_t) {
    Placer placer(profile, components, rows, candidates);
    std::vector<double> node, other, to_partner(cells), to_negative(cells);
    const auto measure = [&](int member, std::vector<double>& result) {
      const size_t at = static_cast<size_t>(member) - 1;
      if (trials.by_position) placer.place(at, other);
      for (size_t c = 0; c < candidates.size(); ++c) {
        cosines(&node[c * rows.width], trials.by_position ? &other[c * rows.width] : rows[at],
                dimensions, &result[c * dimensions.size]);
      }
    };
    for (size_t b = 0; b < trials.group.size; ++b) {
      if (static_cast<size_t>(trials.group[b]) != group + 1) continue;
      const int* members = &trials.members[b * trials.width];
      const int* end = std::find(members + 2, members + trials.width, 0);
      const double share = 1 / static_cast<double>(end - members - 2);
      placer.set_time(b);
      placer.place(static_cast<size_t>(members[0]) - 1, node);
      measure(members[1], to_partner);
      for (const int* negative = members + 2; negative < end; ++negative) {
        measure(*negative, to_negative);
        for (size_t i = 0; i < cells; ++i) {
          const double lead = to_partner[i] - to_negative[i];
          double* sums = &leads[3 * (group * cells + i)];
          sums[0] += share / 2 * ((lead > kTie) + (lead >= -kTie));
          sums[1] += share * lead;
          sums[2] += share * lead * lead;
        }
      }
    }
  });
  return leads;
}

}  // namespace ipp
