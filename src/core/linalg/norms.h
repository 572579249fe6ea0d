// The norms of the columns of tall matrices that are worked out row by row.
#ifndef IPP_CORE_LINALG_NORMS_H_
#define IPP_CORE_LINALG_NORMS_H_

#include <cmath>
#include <vector>

#include "../base/simd.h"
#include "panel.h"

namespace ipp {

// For a matrix of the same shape as `shape`. fill(panel, row, values) sets a Pack to one of its
// panels' rows.
template <class Fill>
std::vector<double> column_norms(const Block& shape, Context& context, const Fill& fill) {
  const size_t columns = shape.columns();
  std::vector<double> squares(context.threads() * columns);
  for_row_ranges(shape.rows, context, [&](size_t begin, size_t end, size_t thread) {
    with_simd([&](auto width) IPP_KERNEL {
      for (size_t p = 0; p < shape.panels.size(); ++p) {
        double* total = &squares[thread * columns + p * kLanes];
        Pack<kLanes, width> sum(total), values;
        for (size_t row = begin; row < end; ++row) {
          fill(p, row, values);
          values *= values;
          sum.add(1, values);
        }
        sum.store(total);
      }
    });
  });
  std::vector<double> norms(columns);
  for (size_t i = 0; i < squares.size(); ++i) norms[i % columns] += squares[i];
  for (double& norm : norms) norm = std::sqrt(norm);
  return norms;
}

// The norm of each column of a - diag(scales) b. Without `scales`, that is a - b.
inline std::vector<double> column_distances(const Block& a, const Block& b,
                                            const std::vector<double>& scales, Context& context) {
  return column_norms(a, context, [&](size_t p, size_t row, auto& difference) IPP_KERNEL {
    using Row = std::decay_t<decltype(difference)>;
    difference.load(a.panels[p] + row * kLanes);
    difference.add(scales.empty() ? -1 : -scales[row], Row(b.panels[p] + row * kLanes));
  });
}

}  // namespace ipp

#endif  // IPP_CORE_LINALG_NORMS_H_
