// Contacts as the entries of nodes' profiles.
#ifndef IPP_CORE_FINDINGS_ENTRIES_H_
#define IPP_CORE_FINDINGS_ENTRIES_H_

#include <Eigen/Core>
#include <vector>

#include "../base/memory.h"

namespace ipp {

// Entry e adds value[e] times the vector of partner column[e] to the position of row[e] in the
// stretch of time slot[e]. All three count from 1. Entries are sorted by row and then by column.
struct ContactEntries {
  Span<const int> row;
  Span<const int> column;
  Span<const int> slot;
  Span<const double> value;
  Eigen::Map<const Eigen::MatrixXd> partners;  // a column for each partner
  int slots;

  // Checks every entry, and gives where each row's entries start, and where the last end.
  std::vector<size_t> row_starts() const {
    require(column.size == row.size && slot.size == row.size && value.size == row.size,
            "The contacts are damaged: their fields differ in length.");
    std::vector<size_t> starts;
    for (size_t e = 0; e < row.size; ++e) {
      require(column[e] >= 1 && column[e] <= partners.cols() && slot[e] >= 1 && slot[e] <= slots,
              "The contacts are damaged: a partner or a time is out of range.");
      if (e == 0 || row[e] != row[e - 1]) starts.push_back(e);
    }
    starts.push_back(row.size);
    return starts;
  }
};

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_ENTRIES_H_
