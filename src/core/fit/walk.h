// Borrowing: a lazy random walk of the rows of a basis, over the network summed in time.
#ifndef IPP_CORE_FIT_WALK_H_
#define IPP_CORE_FIT_WALK_H_

#include <utility>
#include <vector>

#include "../events/index.h"
#include "project.h"

namespace ipp {

// In a step, each row of the basis becomes the mean of itself and of the rows of its `node`'s (from
// 1) partners, which count by their weights in `summed`. `result` has the shape of the basis.
inline void walk_basis(const Index& summed, const Basis& basis, Span<const int> node, size_t steps,
                       double* result, Context& context) {
  require(node.size == basis.rows && basis.row_of_column.size == summed.columns,
          "The basis does not match the nodes.");
  const size_t width = panels_for(basis.dimension) * kLanes;
  // Row 0 is for the partners that have none, and stays zero.
  std::vector<double> rows((basis.rows + 1) * width), means(summed.rows() * width);
  const auto for_each_value = [&](const auto& visit) {
    for_row_ranges(basis.rows, context, [&](size_t begin, size_t end, size_t) {
      for (size_t k = 0; k < basis.dimension; ++k) {
        for (size_t r = begin; r < end; ++r) visit(rows[(r + 1) * width + k], k * basis.rows + r);
      }
    });
  };
  for_each_value([&](double& value, size_t at) { value = basis.values[at]; });
  for (size_t step = 0; step < steps; ++step) {
    for_each_row(summed, context, [&](size_t i, size_t begin, size_t end, size_t) {
      with_simd([&](auto simd) IPP_KERNEL {
        for (size_t e = begin; e < end; ++e) {
          const auto row = static_cast<size_t>(basis.row_of_column[summed.column_at(e)]);
          require(row <= basis.rows, "The basis does not match the nodes.");
          for (size_t lane = 0; lane < width; lane += kLanes)
            __builtin_prefetch(&rows[row * width + lane]);
        }
        for (size_t lane = 0; lane < width; lane += kLanes) {
          Pack<kLanes, simd> sum;
          double total = 0;
          for (size_t e = begin; e < end; ++e) {
            const auto row = static_cast<size_t>(basis.row_of_column[summed.column_at(e)]);
            sum.add(summed.weight_at(e), Pack<kLanes, simd>(&rows[row * width + lane]));
            total += row > 0 ? summed.weight_at(e) : 0;
          }
          sum *= total > 0 ? 1 / total : 0;
          sum.store(&means[i * width + lane]);
        }
      });
    });
    for_row_ranges(basis.rows, context, [&](size_t begin, size_t end, size_t) {
      for (size_t r = begin; r < end; ++r) {
        const size_t i = static_cast<size_t>(node[r]) - 1;
        require(i < summed.rows(), "The basis does not match the nodes.");
        for (size_t lane = 0; lane < width; lane += kLanes) {
          Pack<kLanes, 2> row(&rows[(r + 1) * width + lane]);
          row.add(1, Pack<kLanes, 2>(&means[i * width + lane]));
          row *= 0.5;
          row.store(&rows[(r + 1) * width + lane]);
        }
      }
    });
  }
  for_each_value([&](double value, size_t at) { result[at] = value; });
}

}  // namespace ipp

#endif  // IPP_CORE_FIT_WALK_H_
