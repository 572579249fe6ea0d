// The sparse vectors that have the largest inner products with some others.
#ifndef IPP_CORE_FINDINGS_NEAREST_H_
#define IPP_CORE_FINDINGS_NEAREST_H_

#include <Eigen/SparseCore>
#include <algorithm>
#include <utility>
#include <vector>

#include "../base/threads.h"

namespace ipp {

using SparseView = Eigen::Map<const Eigen::SparseMatrix<double>>;

struct Match {
  int target;
  double product;
};

// For each column of `queries`, up to `count` columns of `targets`, the best first. No entry is
// negative. Only targets that share a row with the query are looked at, through an inverted index.
// A row with over `max_shared` targets leads to none, though it counts in their products.
inline std::vector<std::vector<Match>> nearest_columns(const SparseView& queries,
                                                       const SparseView& targets, size_t count,
                                                       size_t max_shared, Context& context) {
  constexpr size_t kQueriesPerTask = 128;
  require(queries.rows() == targets.rows(), "The profiles differ in length.");
  const Eigen::SparseMatrix<double, Eigen::RowMajor> by_row = targets;
  std::vector<std::vector<Match>> found(static_cast<size_t>(queries.cols()));
  const auto is_common = [&](Eigen::Index row) {
    return static_cast<size_t>(by_row.outerIndexPtr()[row + 1] - by_row.outerIndexPtr()[row]) >
           max_shared;
  };
  Eigen::SparseMatrix<double> commons = targets;
  commons.prune([&](Eigen::Index row, Eigen::Index, double) { return is_common(row); });
  std::vector<std::vector<double>> rooms(context.threads());
  parallel_ranges(
      context, found.size(), kQueriesPerTask, [&](size_t begin, size_t end, size_t thread) {
        // The products with each target, and the query's value in each common row. Both are mostly
        // 0.
        rooms[thread].resize(static_cast<size_t>(targets.cols() + targets.rows()));
        double *products = rooms[thread].data(), *own_common = products + targets.cols();
        std::vector<Match> touched;
        std::vector<int> common;
        const auto sort_best = [&] {
          const auto kept =
              touched.begin() + static_cast<std::ptrdiff_t>(std::min(count, touched.size()));
          std::partial_sort(touched.begin(), kept, touched.end(), [](Match a, Match b) {
            return a.product > b.product || (a.product == b.product && a.target < b.target);
          });
          touched.erase(kept, touched.end());
        };
        for (size_t q = begin; q < end; ++q) {
          touched.clear();
          common.clear();
          for (SparseView::InnerIterator own(queries, static_cast<Eigen::Index>(q)); own; ++own) {
            if (is_common(own.row())) {
              common.push_back(own.index());
              own_common[own.index()] = own.value();
              continue;
            }
            for (decltype(by_row)::InnerIterator other(by_row, own.row()); other; ++other) {
              if (products[other.index()] == 0) touched.push_back({other.index(), 0});
              products[other.index()] += own.value() * other.value();
            }
          }
          for (Match& match : touched) match.product = std::exchange(products[match.target], 0);
          sort_best();
          for (Match& match : touched) {
            for (decltype(commons)::InnerIterator other(commons, match.target);
                 other && !common.empty(); ++other) {
              match.product += own_common[other.index()] * other.value();
            }
          }
          for (const int row : common) own_common[row] = 0;
          sort_best();
          found[q] = touched;
        }
      });
  return found;
}

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_NEAREST_H_
