#include "log_linear.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ipp {
namespace {

// The fit stops when the nodes' totals are met to this share. Where nodes join and leave, the best
// fit has zeros and is approached slowly, so the sweeps are limited too.
constexpr double kTolerance = 2e-3;
constexpr int kMaxSweeps = 40;

constexpr size_t kAhead = 16;  // contacts, arcs or links by which memory is fetched early

template <size_t Width>
IPP_KERNEL inline double overlap(const double* a, const double* b, size_t stride) {
  Quads<kQuad, Width> sum;
  for (size_t k = 0; k < stride; k += kQuad) {
    sum.add_product(Quads<kQuad, Width>(a + k), Quads<kQuad, Width>(b + k));
  }
  return sum.sum();
}

}  // namespace

// Rows are in the order of their pairs, so one end of each is much like that of the last. A
// contact's row is the count of the pairs before its own in a bitmap, which is small enough to stay
// in cache.
void LogLinear::number_rows(Span<const int> pair, size_t count) {
  std::vector<std::uint64_t> marks(count / 64 + 1);
  for (const int number : pair) {
    const Id id = checked(number, count);
    marks[id / 64] |= std::uint64_t{1} << id % 64;
  }
  std::vector<Id> before;
  pairs_.clear();
  row.resize(pair.size);
  with_simd([&](auto) IPP_KERNEL {
    for (Id word = 0; word < marks.size(); ++word) {
      before.push_back(static_cast<Id>(pairs_.size()));
      for (std::uint64_t bits = marks[word]; bits != 0; bits &= bits - 1) {
        pairs_.push_back(64 * word + static_cast<Id>(__builtin_ctzll(bits)));
      }
    }
    for (size_t e = 0; e < pair.size; ++e) {
      const Id id = static_cast<Id>(pair[e]) - 1;
      const std::uint64_t lower = marks[id / 64] & ((std::uint64_t{1} << id % 64) - 1);
      row[e] = before[id / 64] + static_cast<Id>(__builtin_popcountll(lower));
    }
  });
}

// Numbers the rows, arcs and cells, and scales the values.
void LogLinear::read(const Network& network, Span<const int> span, bool standardise) {
  require(span.size > 2 && span[0] >= 0 &&
              std::adjacent_find(span.begin(), span.end(), std::greater_equal()) == span.end() &&
              static_cast<size_t>(span[span.size - 1]) <= network.pair.size,
          "The contacts are damaged: a side has no cell.");
  start = static_cast<size_t>(span[0]);
  const size_t count = static_cast<size_t>(span[span.size - 1]) - start;
  cuts.clear();
  cell_start.clear();
  for (size_t side = 1; side < span.size; ++side) {
    if (side > 1) cuts.push_back(static_cast<size_t>(span[side - 1]) - start);
    const int *cell = network.cell.data + span[side - 1], *end = network.cell.data + span[side];
    for (; cell < end; cell = std::upper_bound(cell + 1, end, *cell)) {
      cell_start.push_back(static_cast<size_t>(cell - network.cell.data) - start);
    }
  }
  cell_start.push_back(count);

  number_rows({network.pair.data + start, count}, network.pairs.size());
  const double* given = (standardise ? network.value : network.weight).data + start;
  value.assign(given, given + count);
  if (standardise) {
    total.assign(pairs_.size(), 0);
    for (size_t e = 0; e < count; ++e) total[row[e]] += value[e] * value[e];
    for (double& scale : total) scale = scale > 0 ? 1 / std::sqrt(scale) : 1;
    for (size_t e = 0; e < count; ++e) value[e] *= total[row[e]];
  }

  // Row r has the arcs from `ways` r on. One that no contact takes has no total, and does no harm.
  ways_ = network.reversed.empty() ? 1 : 2;
  reversed_ = ways_ == 1 ? nullptr : network.reversed.data + start;
  vertices_.restart(ways_ * network.pairs.nodes);
  arcs_.resize(ways_ * pairs_.size());
  for (size_t r = 0; r < pairs_.size(); ++r) {
    Ends ends = network.pairs[pairs_[r]];
    for (Id way = 0; way < ways_; ++way, std::swap(ends.first, ends.second)) {
      arcs_[ways_ * r + way] = {vertices_(ways_ * ends.first),
                                vertices_(ways_ * ends.second + ways_ - 1), 0};
    }
  }
}

void LogLinear::add_margins() {
  stride_ = whole_quads(cell_start.size() - 1);
  margins_.assign(stride_ * vertices_.size(), 0);
  after.assign(cuts.size() * pairs_.size(), 0);
  std::vector<double> sums(vertices_.size());
  for (size_t cell = 0, passed = 0; cell + 1 < cell_start.size(); ++cell) {
    if (passed < cuts.size() && cuts[passed] == cell_start[cell]) ++passed;
    const size_t end = cell_start[cell + 1];
    for (size_t e = cell_start[cell]; e < end; ++e) {
      __builtin_prefetch(&arcs_[size_t{ways_} * row[std::min(e + kAhead, end - 1)]]);
      Arc& arc = arcs_[size_t{ways_} * row[e] + (ways_ == 2 && reversed_[e] != 0)];
      arc.total += value[e];
      sums[arc.tail] += value[e];
      sums[arc.head] += value[e];
      for (size_t k = 0; k < passed; ++k) after[cuts.size() * row[e] + k] += value[e];
    }
    for (size_t v = 0; v < sums.size(); ++v) std::swap(margins_[v * stride_ + cell], sums[v]);
  }
  total.assign(pairs_.size(), 0);
  for (size_t k = 0; k < arcs_.size(); ++k) total[row_of_arc(k)] += arcs_[k].total;
}

void LogLinear::link_vertices() {
  offset_.assign(vertices_.size() + 2, 0);
  for (const Arc& arc : arcs_) {
    for (const Id end : {arc.tail, arc.head}) offset_[end + 2] += arc.total > 0;
  }
  preference_.resize(*std::max_element(offset_.begin(), offset_.end()));
  std::partial_sum(offset_.begin(), offset_.end(), offset_.begin());
  other_.resize(offset_.back() + kAhead);
  std::fill(other_.end() - kAhead, other_.end(), 0);
  link_total_.resize(offset_.back() + 1);
  for (const Arc& arc : arcs_) {
    if (!(arc.total > 0)) continue;
    const size_t at = offset_[arc.tail + 1]++, back = offset_[arc.head + 1]++;
    other_[at] = arc.head;
    other_[back] = arc.tail;
    link_total_[at] = link_total_[back] = arc.total;
  }
}

// Meets the margins of some vertices in turn, and returns how far they were off. A vertex's
// preferences are found anew whenever it has its turn, so a sweep reads the links once, in order.
template <size_t Width>
inline double LogLinear::sweep(size_t begin, size_t end) {
  using Quad = Quads<kQuad, Width>;
  const size_t stride = stride_;
  double *activity = activity_.data(), *preference = preference_.data();
  Quad misfit;
  for (size_t v = begin; v < end; ++v) {
    const Id* other = &other_[offset_[v]];
    const double* totals = &link_total_[offset_[v]];
    const size_t count = offset_[v + 1] - offset_[v];
    double* own = activity + v * stride;
    for (size_t k = 0; k < count; ++k) {
      __builtin_prefetch(activity + other[k + kAhead] * stride);
      const double shared = overlap<Width>(own, activity + other[k] * stride, stride);
      preference[k] = shared > 0 ? totals[k] / shared : 0;
    }
    for (size_t cell = 0; cell < stride; cell += kQuad) {
      Quad company, odd;  // with two sums, a link need not wait for the one before it
      const auto add = [&](size_t k, Quad& sum) IPP_KERNEL {
        sum.add(preference[k], Quad(activity + other[k] * stride + cell));
      };
      for (size_t k = 1; k < count; k += 2) add(k - 1, company), add(k, odd);
      if (count % 2 == 1) add(count - 1, company);
      company.add(1, odd);
      Quad margin(&margins_[v * stride + cell]), off(own + cell);
      off *= company;
      off.add(-1, margin);
      off.abs();
      misfit.add(1, off);
      margin.divide_where_positive(company);
      margin.store(own + cell);
    }
  }
  return misfit.sum();
}

// Calls visit(row, preference, tail's activities, head's activities, width) for each arc.
template <class Visit>
void LogLinear::for_each_mean(const Visit& visit) const {
  with_simd([&](auto width) IPP_KERNEL {
    for (size_t k = 0; k < arcs_.size(); ++k) {
      const Arc &arc = arcs_[k], &coming = arcs_[std::min(k + kAhead, arcs_.size() - 1)];
      __builtin_prefetch(&activity_[coming.head * stride_]);
      const double *tail = &activity_[arc.tail * stride_], *head = &activity_[arc.head * stride_];
      const double shared = overlap<width>(tail, head, stride_);
      visit(row_of_arc(k), shared > 0 ? arc.total / shared : 0, tail, head, width);
    }
  });
}

void LogLinear::fit(const Network& network, Span<const int> span, bool standardise,
                    Context& context) {
  constexpr size_t kVerticesPerPoll = 4096;
  read(network, span, standardise);
  context.poll();
  add_margins();
  link_vertices();

  // This start is exact if everyone meets everyone alike.
  std::vector<double> spread(stride_);
  for (size_t at = 0; at < margins_.size(); at += stride_) {
    for (size_t cell = 0; cell < stride_; ++cell) spread[cell] += margins_[at + cell];
  }
  const double allowed = kTolerance * std::accumulate(spread.begin(), spread.end(), 0.0);
  for (double& x : spread) x = x > 0 ? 1 / std::sqrt(x) : 0;
  activity_ = margins_;
  for (size_t at = 0; at < margins_.size(); at += stride_) {
    for (size_t cell = 0; cell < stride_; ++cell) activity_[at + cell] *= spread[cell];
  }
  double misfit = HUGE_VAL;
  for (int round = 0; round < kMaxSweeps && misfit > allowed; ++round) {
    misfit = 0;
    for (size_t v = 0; v < vertices_.size(); v += kVerticesPerPoll) {
      const size_t end = std::min(v + kVerticesPerPoll, vertices_.size());
      with_simd([&](auto width) IPP_KERNEL { misfit += sweep<width>(v, end); });
      context.poll();
    }
  }

  std::vector<double> is_after(cuts.size() * stride_);  // [cell, cut]
  for (size_t k = 0; k < cuts.size(); ++k) {
    for (size_t cell = 0; cell + 1 < cell_start.size(); ++cell) {
      is_after[k * stride_ + cell] = cell_start[cell] >= cuts[k];
    }
  }
  expected.assign(after.size(), 0);
  for_each_mean([&](size_t r, double preference, const double* tail, const double* head, auto width)
                    IPP_KERNEL {
                      using Quad = Quads<kQuad, width>;
                      for (size_t k = 0; k < cuts.size(); ++k) {
                        Quad sum;
                        for (size_t cell = 0; cell < stride_; cell += kQuad) {
                          Quad product(tail + cell);
                          product *= Quad(head + cell);
                          sum.add_product(product, Quad(&is_after[k * stride_ + cell]));
                        }
                        expected[cuts.size() * r + k] += preference * sum.sum();
                      }
                    });
}

std::vector<double> LogLinear::cell_scores(const std::vector<double>& scores) const {
  std::vector<double> sums(stride_);
  for_each_mean([&](size_t r, double preference, const double* tail, const double* head, auto width)
                    IPP_KERNEL {
                      for (size_t cell = 0; cell < stride_; cell += kQuad) {
                        Quads<kQuad, width> product(tail + cell);
                        product *= Quads<kQuad, width>(head + cell);
                        product *= preference * scores[r];
                        product.add_to(&sums[cell]);
                      }
                    });
  return sums;
}

}  // namespace ipp
