// Profiles and blocks in single precision, in which a product takes about half the time.
#ifndef IPP_CORE_FIT_SINGLE_H_
#define IPP_CORE_FIT_SINGLE_H_

#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

// The most panels that one pass over the profiles carries.
constexpr size_t kMaxPanels = 2;

using SingleView = BasicProfileView<float>;

// One thread's input x and output y, of one or two panels. Each row of x is followed by that of y,
// since a product visits both together, and with one panel they then share a cache line.
class SingleBlock {
 public:
  SingleBlock() = default;
  explicit SingleBlock(size_t row_count);

  // The floats from one row to the next, when x and y have `lanes` columns each.
  static constexpr size_t pitch(size_t lanes) { return 2 * lanes; }

  size_t rows() const { return storage_.size() / pitch(kMaxPanels * kLanes); }
  float* data() const { return storage_.data(); }

  // These work on the rows from `begin` up to `end`.

  // x = factor * input, and y = 0
  void assign(const Block& input, double factor, size_t begin, size_t end) const;
  // output += factor * y
  void add_to(const Block& output, double factor, size_t begin, size_t end) const;

 private:
  Buffer<float> storage_;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_SINGLE_H_
