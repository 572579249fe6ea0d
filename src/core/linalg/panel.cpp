#include "panel.h"

#include <algorithm>

#include "../base/simd.h"

namespace ipp {
namespace {

constexpr size_t kMinRowsPerTask = 256, kMaxRowsPerTask = 2048;
constexpr size_t kTileRows = 32;  // a tile of every panel stays in the first-level cache

// sum (8 x 8, rows `stride` apart) += a' b, for `rows` rows of two panels. As many rows of the sum
// are taken at once as the registers can hold. The rows from `coming` on are fetched on the way.
template <size_t Width>
IPP_KERNEL inline void add_cross_tile(const double* a, const double* b, size_t rows, double* sum,
                                      size_t stride, const double* coming) {
  using Row = Pack<kLanes, Width>;
  for (size_t first = 0; first < kLanes; first += Width) {
    Row sums[Width];
    IPP_UNROLL for (size_t i = 0; i < Width; ++i) sums[i].load(sum + (first + i) * stride);
    for (size_t row = 0; row < rows; ++row) {
      if (first == 0) __builtin_prefetch(coming + row * kLanes);
      const Row right(b + row * kLanes);
      IPP_UNROLL for (size_t i = 0; i < Width; ++i) sums[i].add(a[row * kLanes + first + i], right);
    }
    IPP_UNROLL for (size_t i = 0; i < Width; ++i) sums[i].store(sum + (first + i) * stride);
  }
}

template <class From, class To>
IPP_KERNEL inline void copy_row(const From* source, To* target) {
  To row[kLanes];
  IPP_UNROLL for (size_t k = 0; k < kLanes; ++k) row[k] = static_cast<To>(source[k]);
  std::memcpy(target, row, sizeof(row));
}

// `Count` rows of one panel of a * coefficients. `left` has those rows of each panel of a, in turn.
template <size_t Count, size_t Width, class Number>
IPP_KERNEL inline void combine_rows(const Number* left, size_t panels, const Number* coefficients,
                                    double* result) {
  using Row = Pack<kLanes, Width, Number>;
  Row sums[Count];
  for (size_t p = 0; p < panels; ++p, left += Count * kLanes, coefficients += kLanes * kLanes) {
    IPP_UNROLL for (size_t lane = 0; lane < kLanes; ++lane) {
      const Row right(coefficients + lane * kLanes);
      IPP_UNROLL for (size_t i = 0; i < Count; ++i) sums[i].add(left[i * kLanes + lane], right);
    }
  }
  IPP_UNROLL for (size_t i = 0; i < Count; ++i) {
    if constexpr (std::is_same_v<Number, double>) {
      sums[i].store(result + i * kLanes);
    } else {
      Number row[kLanes];
      sums[i].store(row);
      copy_row(row, result + i * kLanes);
    }
  }
}

// The rows of a are copied to `staged` first, so the result may overwrite them.
template <size_t Count, size_t Width, class Number>
IPP_KERNEL inline void combine_in_place(const Block& a, size_t row, const Number* coefficients,
                                        const Block& result, Number* staged) {
  constexpr size_t kAhead = 16;  // rows, since so many panels defeat the processor's own prefetch
  const size_t coming = std::min(row + kAhead, a.rows - Count);
  Number* copy = staged;
  for (const double* panel : a.panels) {
    IPP_UNROLL for (size_t i = 0; i < Count; ++i, copy += kLanes) {
      __builtin_prefetch(panel + (coming + i) * kLanes);
      if constexpr (std::is_same_v<Number, double>) {
        Pack<kLanes, Width>(panel + (row + i) * kLanes).store(copy);
      } else {
        copy_row(panel + (row + i) * kLanes, copy);
      }
    }
  }
  for (size_t p = 0; p < result.panels.size(); ++p) {
    combine_rows<Count, Width>(staged, a.panels.size(), coefficients + p * a.columns() * kLanes,
                               result.panels[p] + row * kLanes);
  }
}

template <class Number>
void combine_as(const Block& a, const double* coefficients, const Block& result, Context& context) {
  const Buffer<Number> packed(a.columns() * result.columns());
  for (size_t k = 0; k < result.columns(); ++k) {
    Number* column = packed.data() + k / kLanes * a.columns() * kLanes + k % kLanes;
    for (size_t i = 0; i < a.columns(); ++i)
      column[i * kLanes] = static_cast<Number>(*coefficients++);
  }
  for_row_ranges(a.rows, context, [&](size_t begin, size_t end, size_t) {
    const Buffer<Number> staged(kLanes * a.columns());
    with_simd([&](auto width) IPP_KERNEL {
      constexpr size_t kCount = std::min(kLanes, width * sizeof(double) / sizeof(Number));
      size_t row = begin;
      for (; row + kCount <= end; row += kCount) {
        combine_in_place<kCount, width>(a, row, packed.data(), result, staged.data());
      }
      for (; row < end; ++row)
        combine_in_place<1, width>(a, row, packed.data(), result, staged.data());
    });
  });
}

}  // namespace

OwnedBlock::OwnedBlock(size_t row_count, size_t panel_count, bool dense) {
  // An odd number of lines between panels keeps their rows from sharing a set of the cache.
  const size_t stride = (row_count + 64) / 64 * 64 * kLanes + 9 * kLanes;
  storage_ =
      dense ? Buffer<double>::dense(stride * panel_count) : Buffer<double>(stride * panel_count);
  rows = row_count;
  for (size_t p = 0; p < panel_count; ++p) panels.push_back(storage_.data() + p * stride);
}

void for_row_ranges(size_t rows, Context& context,
                    const std::function<void(size_t, size_t, size_t)>& task) {
  const size_t share = (rows + context.threads() - 1) / context.threads();
  parallel_ranges(context, rows, std::clamp(share, kMinRowsPerTask, kMaxRowsPerTask), task);
}

void cross_product(const Block& a, const Block& b, double* result, Context& context) {
  const size_t size = a.columns() * b.columns();
  std::vector<std::vector<double>> sums(context.threads());
  for_row_ranges(a.rows, context, [&](size_t begin, size_t end, size_t thread) {
    sums[thread].resize(size);
    with_simd([&](auto width) IPP_KERNEL {
      for (size_t row = begin; row < end; row += kTileRows) {
        const size_t rows = std::min(kTileRows, end - row);
        const size_t next = std::min(row + rows, end - rows);
        for (size_t i = 0; i < a.panels.size(); ++i) {
          for (size_t j = 0; j < b.panels.size(); ++j) {
            add_cross_tile<width>(a.panels[i] + row * kLanes, b.panels[j] + row * kLanes, rows,
                                  &sums[thread][(i * b.columns() + j) * kLanes], b.columns(),
                                  (j == 0 ? a.panels[i] : b.panels[j]) + next * kLanes);
          }
        }
      }
    });
  });
  std::fill_n(result, size, 0.0);
  for (const auto& sum : sums) {
    for (size_t i = 0; i < sum.size(); ++i) result[i] += sum[i];
  }
}

void combine(const Block& a, const double* coefficients, const Block& result, Context& context,
             bool single) {
  (single ? combine_as<float> : combine_as<double>)(a, coefficients, result, context);
}

}  // namespace ipp
