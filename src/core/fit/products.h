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
#include "single.h"

namespace ipp {

// Walks over one chunk's strips, and fetches their partners' rows ahead of use.
//
// A prefetch with each strip is enough for a block that fits in the last-level cache. For a larger
// one it keeps too few fetches under way at once, and a product takes nearly twice as long as it
// need. So there a loop that does nothing else fetches the rows of many strips, in a burst.
template <size_t Parts>
class RowWalk {
 public:
  // Calls visit(strip) for each strip of a node, and fetch(column, level) some strips before. The
  // nodes must be taken in order.
  template <class View, class Fetch, class Visit>
  IPP_KERNEL void operator()(const View& profiles, size_t node, size_t block_bytes,
                             const Fetch& fetch, const Visit& visit) {
    const Strip* strips = profiles.strips;
    const size_t total = profiles.size();
    const size_t end = profiles.start[node + 1];
    size_t s = profiles.start[node];

    if (block_bytes <= kCacheBytes) {
      for (const size_t stop = std::min(end, total - std::min(total, kAhead)); s < stop; ++s) {
        fetch(strips[s + kAhead].column, kFirstLevel);
        visit(s);
      }
      for (; s < end; ++s) visit(s);
      return;
    }
    while (s < end) {
      if (s >= due_) {
        due_ = s + kBurst;
        const size_t stop = std::min(due_ + kAhead, total);
        for (size_t next = s == 0 ? 0 : s + kAhead; next < stop; ++next) {
          fetch(strips[next].column, kSecondLevel);
        }
      }
      for (const size_t stop = std::min(end, due_); s < stop; ++s) visit(s);
    }
  }

 private:
  static constexpr size_t kAhead = 96 / Parts;  // strips by which rows are fetched early
  static constexpr size_t kBurst = 256;         // strips
  static constexpr size_t kCacheBytes = size_t{1} << 23;
  // The caches to fill, as __builtin_prefetch() numbers them.
  static constexpr std::integral_constant<int, 3> kFirstLevel{};
  static constexpr std::integral_constant<int, 2> kSecondLevel{};

  size_t due_ = 0;  // the strip at which the next burst comes
};

// The first rows of a product's input and output: of each panel in double precision, and of all
// panels together in single.
template <class Number>
struct Operands {
  size_t rows;
  std::array<Number*, kMaxPanels> x, y;
};

inline Operands<double> operands_of(const Block& x, const Block& y) {
  return {x.rows, {x.panels[0], x.panels.back()}, {y.panels[0], y.panels[x.panels.size() - 1]}};
}

inline Operands<float> operands_of(const SingleBlock& block, size_t panels) {
  return {block.rows(), {block.data()}, {block.data() + panels * kLanes}};
}

template <class Number, size_t StripWidth, size_t Panels, size_t Width>
class Products {
  static constexpr bool kSingle = std::is_same_v<Number, float>;
  static constexpr size_t kStride = Panels * kLanes;  // numbers for each slot of `sums`
  static constexpr size_t kParts = kSingle ? 1 : Panels;
  static constexpr size_t kPartLanes = kStride / kParts;
  static constexpr size_t kPitch = kSingle ? SingleBlock::pitch(kStride) : kLanes;  // of the rows
  static constexpr size_t kValuesAhead = 4096 / sizeof(Number) / StripWidth;  // strips in a page
  using View = BasicProfileView<Number>;
  using Parts = std::array<Number*, kMaxPanels>;

 public:
  using Row = Pack<kPartLanes, Width, Number>;
  static constexpr size_t kStripWidth = StripWidth;

  // sums[b] += p_b' x
  IPP_KERNEL void gather(const View& profiles, size_t node, const Block& x, Number* sums) {
    gather_and_fetch<false>(profiles, node, operands_of(x, x), sums);
  }

  // y += sum over b of p_b sums[b]
  IPP_KERNEL static void scatter(const View& profiles, size_t node, const Number* sums,
                                 const Parts y) {
    const Strip* strips = profiles.strips;
    const Number* values = profiles.values;
    const auto add = [=](size_t s) IPP_KERNEL {
      const Strip strip = strips[s];
      const Number* source = sums + size_t{strip.slot} * kStride;
      IPP_UNROLL for (size_t p = 0; p < kParts; ++p) {
        Row term;
        const auto add_slot = [&](size_t k, const auto& value) IPP_KERNEL {
          term.add(value, Row(source + k * kStride + p * kPartLanes));
        };
        Row::template with_factors<StripWidth>(values + s * StripWidth, add_slot);
        Number* target = y[p] + size_t{strip.column} * kPitch;
        term.add(1, Row(target));
        term.store(target);
      }
    };
    for_each_in_halves(profiles.start[node], profiles.start[node + 1], add);
  }

  // y += sum over b of p_b p_b' x
  IPP_KERNEL void multiply(const View& profiles, size_t node, const Operands<Number>& operands,
                           Number* sums) {
    constexpr bool kShareLines = kSingle && Panels == 1;
    gather_and_fetch<!kShareLines>(profiles, node, operands, sums);
    scatter(profiles, node, sums, operands.y);
    clear(profiles, node, sums);
  }

  // Returns `sums` to zero after gather(), by whichever way writes less.
  IPP_KERNEL static void clear(const View& profiles, size_t node, Number* sums) {
    const size_t begin = profiles.start[node];
    const size_t end = profiles.start[node + 1];
    const Row zero;
    if (profiles.slots < (end - begin) * StripWidth) {
      for (Number* const last = sums + profiles.slots * kStride; sums < last; sums += kPartLanes) {
        zero.store(sums);
      }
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
  // With `Output`, the partners' rows of y are brought into the cache beside those of x.
  template <bool Output>
  IPP_KERNEL void gather_and_fetch(const View& profiles, size_t node,
                                   const Operands<Number> operands, Number* sums) {
    const Strip* strips = profiles.strips;
    const Number* values = profiles.values;
    // Kept values come from main memory, and the processor's own prefetch stops at each page.
    const Number* ahead =
        values + std::min(kValuesAhead, profiles.size() - profiles.start[node + 1]) * StripWidth;
    const auto fetch = [=](size_t column, auto level) IPP_KERNEL {
      constexpr int kLevel = decltype(level)::value;
      IPP_UNROLL for (size_t p = 0; p < kParts; ++p) {
        __builtin_prefetch(operands.x[p] + column * kPitch, 0, kLevel);
        if (Output) __builtin_prefetch(operands.y[p] + column * kPitch, 0, kLevel);
      }
    };
    const size_t block_bytes = operands.rows * kStride * sizeof(Number);
    walk_(profiles, node, block_bytes, fetch, [=](size_t s) IPP_KERNEL {
      __builtin_prefetch(ahead + s * StripWidth);
      Row rows[kParts];
      IPP_UNROLL for (size_t p = 0; p < kParts; ++p) {
        rows[p].load(operands.x[p] + size_t{strips[s].column} * kPitch);
      }
      Number* target = sums + size_t{strips[s].slot} * kStride;
      const auto add = [&](size_t, const auto& value) IPP_KERNEL {
        IPP_UNROLL for (size_t p = 0; p < kParts; ++p, target += kPartLanes) {
          Row sum(target);
          sum.add(value, rows[p]);
          sum.store(target);
        }
      };
      Row::template with_factors<StripWidth>(values + s * StripWidth, add);
    });
  }

  RowWalk<kParts> walk_;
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

// Calls visit(part, first) on as many of a block's panels at a time as a product takes, where
// `first` is the part's first panel.
template <class Visit>
void by_panels(const Block& block, const Visit& visit) {
  for (size_t first = 0; first < block.panels.size(); first += kMaxPanels) {
    visit(block.slice(first, std::min(kMaxPanels, block.panels.size() - first)), first);
  }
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
