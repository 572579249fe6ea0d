// Tall matrices, held as panels of eight columns.
//
// A panel is stored by rows, so a row is one cache line. A sparse product is bound by fetching
// rows at random, and so carries eight vectors for little more than the cost of one.
#ifndef IPP_CORE_LINALG_PANEL_H_
#define IPP_CORE_LINALG_PANEL_H_

#include <vector>

#include "../base/memory.h"
#include "../base/threads.h"

namespace ipp {

constexpr size_t kLanes = 8;

inline size_t panels_for(size_t columns) { return (columns + kLanes - 1) / kLanes; }

// A view of panels that stand side by side.
struct Block {
  size_t rows = 0;
  std::vector<double*> panels;

  size_t columns() const { return panels.size() * kLanes; }
  double& operator()(size_t row, size_t column) const {
    return panels[column / kLanes][row * kLanes + column % kLanes];
  }
  Block slice(size_t first_panel, size_t count) const {
    return {rows, {panels.data() + first_panel, panels.data() + first_panel + count}};
  }
};

// A block that owns its memory, which starts uninitialised.
class OwnedBlock : public Block {
 public:
  OwnedBlock() = default;
  OwnedBlock(size_t row_count, size_t panel_count, bool dense = true);

 private:
  Buffer<double> storage_;
};

// A symmetric matrix, known only through its products.
class Operator {
 public:
  virtual ~Operator() = default;
  virtual size_t size() const = 0;
  // y = A x
  virtual void apply(const Block& x, const Block& y, Context& context) = 0;

  // The same in single precision, for an operator that can do that in less time.
  virtual bool has_single_product() const { return false; }
  virtual void apply_single(const Block& x, const Block& y, Context& context) {
    apply(x, y, context);
  }
};

// result = a' b, stored by rows.
void cross_product(const Block& a, const Block& b, double* result, Context& context);

// result = a * coefficients, which are stored by columns. `result` may share panels with `a`. In
// `single` precision it takes about half as long.
void combine(const Block& a, const double* coefficients, const Block& result, Context& context,
             bool single = false);

// Runs task(begin, end, thread) over the rows of a tall matrix.
void for_row_ranges(size_t rows, Context& context,
                    const std::function<void(size_t, size_t, size_t)>& task);

}  // namespace ipp

#endif  // IPP_CORE_LINALG_PANEL_H_
