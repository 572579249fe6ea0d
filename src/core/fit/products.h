// The two sparse products that fitting and projection are made of. Both work on one node, whose
// profile at slot b is p_b, and on one or two panels at a time.
#ifndef IPP_CORE_FIT_PRODUCTS_H_
#define IPP_CORE_FIT_PRODUCTS_H_

#include <algorithm>
#include <array>

#include "../base/simd.h"
#include "../intensity/profiles.h"
#include "../linalg/panel.h"

namespace ipp {

constexpr size_t kMaxPanels = 2;

// Walks over one chunk's strips, and fetches their partners' rows of a block ahead of use.
//
// A prefetch with each strip is enough for a block that fits in the last-level cache. For a larger
// one it keeps too few fetches under way at once, and a product takes nearly twice as long as it
// need. So there a loop that does nothing else fetches the rows of many strips, in a burst.
template <size_t Panels>
class RowWalk {
 public:
  using Rows = std::array<double*, Panels>;

  // Calls visit(strip, rows) for each strip of a node. The nodes must be taken in order.
  template <class Visit>
  IPP_KERNEL void operator()(const ProfileView& profiles, size_t node, const Block& block,
                             const Visit& visit) {
    Rows panels;
    std::copy_n(block.panels.begin(), Panels, panels.begin());
    const Strip* strips = profiles.strips;
    const auto rows_of = [&](size_t strip) IPP_KERNEL {
      Rows rows = panels;
      IPP_UNROLL for (double*& row : rows) row += size_t{strips[strip].column} * kLanes;
      return rows;
    };
    const size_t total = profiles.size();
    const size_t end = profiles.start[node + 1];
    size_t s = profiles.start[node];

    if (block.rows * Panels <= kRowsInCache) {
      for (; s < end; ++s) {
        const Rows ahead = rows_of(std::min(s + kAhead, total - 1));
        IPP_UNROLL for (const double* row : ahead) __builtin_prefetch(row);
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
          IPP_UNROLL for (const double* row : ahead) __builtin_prefetch(row, 0, kSecondLevel);
        }
      }
      for (const size_t stop = std::min(end, due_); s < stop; ++s) visit(s, rows_of(s));
    }
  }

 private:
  static constexpr size_t kAhead = 96 / Panels;  // strips by which rows are fetched early
  static constexpr size_t kBurst = 256;          // strips
  static constexpr size_t kRowsInCache = size_t{1} << 17;
  static constexpr int kSecondLevel = 2;  // the cache that a burst fills, as the builtin numbers it

  size_t due_ = 0;  // the strip at which the next burst comes
};

template <size_t StripWidth, size_t Panels, size_t Width>
class Products {
  static constexpr size_t kStride = Panels * kLanes;  // doubles for each slot of `sums`
  static constexpr size_t kValuesAhead = 4096 / sizeof(double) / StripWidth;  // strips in a page
  using Row = Pack<kLanes, Width>;
  using Rows = typename RowWalk<Panels>::Rows;

 public:
  // sums[b] += p_b' x
  IPP_KERNEL void gather(const ProfileView& profiles, size_t node, const Block& x, double* sums) {
    const Strip* strips = profiles.strips;
    const double* values = profiles.values;
    const size_t total = profiles.size();
    reading_(profiles, node, x, [=](size_t s, const Rows& partner) IPP_KERNEL {
      // Kept values come from main memory, and the processor's own prefetch stops at each page.
      __builtin_prefetch(values + std::min(s + kValuesAhead, total) * StripWidth);
      Row rows[Panels];
      IPP_UNROLL for (size_t p = 0; p < Panels; ++p) rows[p].load(partner[p]);
      double* target = sums + size_t{strips[s].slot} * kStride;
      IPP_UNROLL for (size_t k = 0; k < StripWidth; ++k) {
        const double value = values[s * StripWidth + k];
        IPP_UNROLL for (size_t p = 0; p < Panels; ++p, target += kLanes) {
          Row sum(target);
          sum.add(value, rows[p]);
          sum.store(target);
        }
      }
    });
  }

  // y += sum over b of p_b sums[b]
  IPP_KERNEL void scatter(const ProfileView& profiles, size_t node, const double* sums,
                          const Block& y) {
    const Strip* strips = profiles.strips;
    const double* values = profiles.values;
    writing_(profiles, node, y, [=](size_t s, const Rows& partner) IPP_KERNEL {
      const double* source = sums + size_t{strips[s].slot} * kStride;
      IPP_UNROLL for (size_t p = 0; p < Panels; ++p) {
        // Summed apart from y, so that the next strip of this pair waits for one addition only.
        Row term;
        IPP_UNROLL for (size_t k = 0; k < StripWidth; ++k) {
          term.add(values[s * StripWidth + k], Row(source + k * kStride + p * kLanes));
        }
        term.add(1, Row(partner[p]));
        term.store(partner[p]);
      }
    });
  }

  // Returns `sums` to zero after gather(), by whichever way writes less.
  IPP_KERNEL static void clear(const ProfileView& profiles, size_t node, double* sums) {
    const size_t begin = profiles.start[node];
    const size_t end = profiles.start[node + 1];
    const Row zero;
    if (profiles.slots < (end - begin) * StripWidth) {
      for (size_t i = 0; i < profiles.slots * Panels; ++i) zero.store(sums + i * kLanes);
      return;
    }
    for (size_t s = begin; s < end; ++s) {
      double* target = sums + size_t{profiles.strips[s].slot} * kStride;
      IPP_UNROLL for (size_t i = 0; i < StripWidth * Panels; ++i) zero.store(target + i * kLanes);
    }
  }

 private:
  RowWalk<Panels> reading_, writing_;
};

// Calls kernel(products), with the Products type that suits these profiles and this many panels.
// It remembers how far it has fetched, so one call should serve all the nodes of a chunk.
template <class Kernel>
void with_products(const ProfileView& profiles, size_t panels, const Kernel& kernel) {
  with_simd([&](auto width) IPP_KERNEL {
    if (profiles.width == 1) {
      panels == 1 ? kernel(Products<1, 1, width>()) : kernel(Products<1, kMaxPanels, width>());
    } else {
      panels == 1 ? kernel(Products<kWideStrip, 1, width>())
                  : kernel(Products<kWideStrip, kMaxPanels, width>());
    }
  });
}

// Room for the `sums` of the products above, which is all zero between uses.
class SlotSums {
 public:
  double* get(size_t slots) {
    const size_t size = slots * kMaxPanels * kLanes;
    if (buffer_.size() < size) {
      buffer_ = Buffer<double>(size);
      std::fill_n(buffer_.data(), size, 0.0);
    }
    return buffer_.data();
  }

 private:
  Buffer<double> buffer_;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_PRODUCTS_H_
