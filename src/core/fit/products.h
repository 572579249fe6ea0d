// The two sparse products that fitting and projection are made of. Both work on one node, whose
// profile at slot b is p_b, and on one or two panels at a time.
#ifndef IPP_CORE_FIT_PRODUCTS_H_
#define IPP_CORE_FIT_PRODUCTS_H_

#include <algorithm>
#include <array>
#include <type_traits>

#include "../base/simd.h"
#include "../intensity/profiles.h"
#include "../linalg/panel.h"
#include "rough.h"

namespace ipp {

constexpr size_t kMaxPanels = 2;

// Walks over one chunk's strips, and fetches their partners' rows of a block ahead of use. A row
// has `Lanes` numbers in each of `Parts` arrays.
//
// A prefetch with each strip is enough for a block that fits in the last-level cache. For a larger
// one it keeps too few fetches under way at once, and a product takes nearly twice as long as it
// need. So there a loop that does nothing else fetches the rows of many strips, in a burst.
template <class Number, size_t Parts, size_t Lanes>
class RowWalk {
 public:
  using Rows = std::array<Number*, Parts>;

  // Calls visit(strip, rows) for each strip of a node. The nodes must be taken in order.
  template <class Tall, class Visit>
  IPP_KERNEL void operator()(const BasicProfileView<Number>& profiles, size_t node,
                             const Tall& block, const Visit& visit) {
    Rows panels;
    std::copy_n(block.panels.begin(), Parts, panels.begin());
    const Strip* strips = profiles.strips;
    const auto rows_of = [&](size_t strip) IPP_KERNEL {
      Rows rows = panels;
      IPP_UNROLL for (Number*& row : rows) row += size_t{strips[strip].column} * Lanes;
      return rows;
    };
    const size_t total = profiles.size();
    const size_t end = profiles.start[node + 1];
    size_t s = profiles.start[node];

    if (block.rows * Parts * Lanes * sizeof(Number) <= kCacheBytes) {
      for (; s < end; ++s) {
        const Rows ahead = rows_of(std::min(s + kAhead, total - 1));
        IPP_UNROLL for (const Number* row : ahead) __builtin_prefetch(row);
        visit(s, rows_of(s));
      }
      return;
    }
    while (s < end) {
      if (s >= due_) {
        due_ = s + kBurst;
        const size_t stop = std::min(due_ + kAhead, total);
        for (size_t next = s == 0 ? 0 : s + kAhead; next < stop; ++next) {
          const Rows ahead = rows_of(next);
          IPP_UNROLL for (const Number* row : ahead) __builtin_prefetch(row, 0, kSecondLevel);
        }
      }
      for (const size_t stop = std::min(end, due_); s < stop; ++s) visit(s, rows_of(s));
    }
  }

 private:
  static constexpr size_t kAhead = 96 / Parts;  // strips by which rows are fetched early
  static constexpr size_t kBurst = 256;         // strips
  static constexpr size_t kCacheBytes = size_t{1} << 23;
  static constexpr int kSecondLevel = 2;  // the cache that a burst fills, as the builtin numbers it

  size_t due_ = 0;  // the strip at which the next burst comes
};

// In double precision the products work on a Block, and in single on a RoughBlock.
template <class Number, size_t StripWidth, size_t Panels, size_t Width>
class Products {
  static constexpr bool kRough = std::is_same_v<Number, float>;
  static constexpr size_t kStride = Panels * kLanes;  // numbers for each slot of `sums`
  static constexpr size_t kParts = kRough ? 1 : Panels;
  static constexpr size_t kPartLanes = kStride / kParts;
  static constexpr size_t kValuesAhead = 4096 / sizeof(Number) / StripWidth;  // strips in a page
  using View = BasicProfileView<Number>;
  using Tall = std::conditional_t<kRough, RoughBlock, Block>;
  using Row = Pack<kPartLanes, Width, Number>;
  using Walk = RowWalk<Number, kParts, kPartLanes>;
  using Rows = typename Walk::Rows;

 public:
  // sums[b] += p_b' x
  IPP_KERNEL void gather(const View& profiles, size_t node, const Tall& x, Number* sums) {
    const Strip* strips = profiles.strips;
    const Number* values = profiles.values;
    // Kept values come from main memory, and the processor's own prefetch stops at each page.
    const Number* ahead =
        values + std::min(kValuesAhead, profiles.size() - profiles.start[node + 1]) * StripWidth;
    reading_(profiles, node, x, [=](size_t s, const Rows& partner) IPP_KERNEL {
      __builtin_prefetch(ahead + s * StripWidth);
      Row rows[kParts];
      IPP_UNROLL for (size_t p = 0; p < kParts; ++p) rows[p].load(partner[p]);
      Number* target = sums + size_t{strips[s].slot} * kStride;
      IPP_UNROLL for (size_t k = 0; k < StripWidth; ++k) {
        const Number value = values[s * StripWidth + k];
        IPP_UNROLL for (size_t p = 0; p < kParts; ++p, target += kPartLanes) {
          Row sum(target);
          sum.add(value, rows[p]);
          sum.store(target);
        }
      }
    });
  }

  // y += sum over b of p_b sums[b]
  IPP_KERNEL void scatter(const View& profiles, size_t node, const Number* sums, const Tall& y) {
    const Strip* strips = profiles.strips;
    const Number* values = profiles.values;
    writing_(profiles, node, y, [=](size_t s, const Rows& partner) IPP_KERNEL {
      const Number* source = sums + size_t{strips[s].slot} * kStride;
      IPP_UNROLL for (size_t p = 0; p < kParts; ++p) {
        // Summed apart from y, so that the next strip of this pair waits for one addition only.
        Row term;
        IPP_UNROLL for (size_t k = 0; k < StripWidth; ++k) {
          term.add(values[s * StripWidth + k], Row(source + k * kStride + p * kPartLanes));
        }
        term.add(1, Row(partner[p]));
        term.store(partner[p]);
      }
    });
  }

  // Returns `sums` to zero after gather(), by whichever way writes less.
  IPP_KERNEL static void clear(const View& profiles, size_t node, Number* sums) {
    const size_t begin = profiles.start[node];
    const size_t end = profiles.start[node + 1];
    const Row zero;
    if (profiles.slots < (end - begin) * StripWidth) {
      for (size_t i = 0; i < profiles.slots * kParts; ++i) zero.store(sums + i * kPartLanes);
      return;
    }
    for (size_t s = begin; s < end; ++s) {
      Number* target = sums + size_t{profiles.strips[s].slot} * kStride;
      IPP_UNROLL for (size_t i = 0; i < StripWidth * kParts; ++i) {
        zero.store(target + i * kPartLanes);
      }
    }
  }

 private:
  Walk reading_, writing_;
};

// Calls kernel(products), with the Products type that suits these profiles and this many panels.
// It remembers how far it has fetched, so one call should serve all the nodes of a chunk.
template <class Number, class Kernel>
void with_products(const BasicProfileView<Number>& profiles, size_t panels, const Kernel& kernel) {
  with_simd([&](auto width) IPP_KERNEL {
    if (profiles.width == 1) {
      panels == 1 ? kernel(Products<Number, 1, 1, width>())
                  : kernel(Products<Number, 1, kMaxPanels, width>());
    } else {
      panels == 1 ? kernel(Products<Number, kWideStrip, 1, width>())
                  : kernel(Products<Number, kWideStrip, kMaxPanels, width>());
    }
  });
}

// Room for the `sums` of the products above, which is all zero between uses.
template <class Number = double>
class SlotSums {
 public:
  Number* get(size_t slots) {
    const size_t size = slots * kMaxPanels * kLanes;
    if (buffer_.size() < size) {
      buffer_ = Buffer<Number>(size);
      std::fill_n(buffer_.data(), size, Number{0});
    }
    return buffer_.data();
  }

 private:
  Buffer<Number> buffer_;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_PRODUCTS_H_
