#include "tiles.h"

#include <algorithm>
#include <array>
#include <cstring>
#include <utility>

namespace ipp {
namespace {

constexpr size_t kSide = 4;
constexpr size_t kTileSize = kSide * kSide;

// Writing out a share costs one pass over the node's strips for every kSlab partners. Up to this
// many, a few products repay that.
constexpr size_t kSlab = kMaxPanels * kLanes;
constexpr size_t kMaxPartners = 8 * kSlab;
constexpr size_t kSlabPitch = Products<float, 1, kMaxPanels, 2>::kPitch;

// Byte for byte a product reads tiles faster than strips, so they may be this many times as large.
constexpr double kMaxGrowth = 1.5;

// The values in the first `rows` rows of tiles.
size_t triangle(size_t rows) { return rows * (rows + 1) / 2 * kTileSize; }

size_t tile_rows(size_t partners) { return (partners + kSide - 1) / kSide; }

bool is_worth_tiling(size_t partners, size_t strip_bytes) {
  const size_t bytes = triangle(tile_rows(partners)) * sizeof(float);
  return partners <= kMaxPartners &&
         static_cast<double>(bytes) <= kMaxGrowth * static_cast<double>(strip_bytes);
}

template <class T>
T* room_for(std::vector<T>& items, size_t count) {
  if (items.size() < count) items.resize(count + count / 4);
  return items.data();
}

// Copies a share's columns from `left` on, as far as one slab and the lower triangle hold them.
IPP_KERNEL inline void cut_into_tiles(const float* slab, size_t left, size_t rows, float* tiles) {
  for (size_t row = left / kSide; row < rows; ++row) {
    const size_t right = std::min(left + kSlab, (row + 1) * kSide);
    for (size_t column = left; column < right; column += kSide) {
      const float* source = slab + row * kSide * kSlabPitch + (column - left);
      float* tile = tiles + triangle(row) + column * kSide;
      IPP_UNROLL for (size_t r = 0; r < kSide; ++r) {
        Pack<kSide, 2, float>(source + r * kSlabPitch).store(tile + r * kSide);
      }
    }
  }
}

// Multiplies by one row of tiles, the last of which is on the diagonal, and by its mirror image.
// `block` points to one register's lanes in the first row of a RoughBlock.
template <class Row, size_t Lanes>
IPP_KERNEL inline void multiply_row(const float* tile, const std::uint32_t* partners, size_t row,
                                    const float* ahead, float* block) {
  const auto x = [=](size_t partner) IPP_KERNEL { return block + partner * 2 * Lanes; };
  const std::uint32_t* own = partners + row * kSide;
  const Row inputs[kSide] = {Row(x(own[0])), Row(x(own[1])), Row(x(own[2])), Row(x(own[3]))};
  Row sums[kSide] = {Row(), Row(), Row(), Row()};
  const float* diagonal = tile + row * kTileSize;
  __builtin_prefetch(ahead + row * kTileSize);
  IPP_UNROLL for (size_t c = 0; c < kSide; ++c) {
    IPP_UNROLL for (size_t r = 0; r < kSide; ++r) sums[r].add(diagonal[r * kSide + c], inputs[c]);
  }
  for (; partners < own; partners += kSide, tile += kTileSize, ahead += kTileSize) {
    __builtin_prefetch(ahead);
    IPP_UNROLL for (size_t c = 0; c < kSide; ++c) {
      float* other = x(partners[c]);
      const Row input(other);
      Row sum(other + Lanes);
      IPP_UNROLL for (size_t r = 0; r < kSide; ++r) {
        sums[r].add(tile[r * kSide + c], input);
        sum.add(tile[r * kSide + c], inputs[r]);
      }
      sum.store(other + Lanes);
    }
  }
  IPP_UNROLL for (size_t r = 0; r < kSide; ++r) {
    float* y = x(own[r]) + Lanes;
    sums[r].add(1, Row(y));
    sums[r].store(y);
  }
}

template <size_t Lanes, size_t Width>
IPP_KERNEL inline void multiply_nodes(const TileView tiles, float* block) {
  constexpr size_t kStep = std::min(Lanes, 2 * Width);  // floats in a register
  constexpr size_t kPartnersAhead = 32, kValuesAhead = 512;
  const size_t last = tiles.start[tiles.nodes] - kSide;  // the last row's first partner
  size_t at = 0;
  for (size_t node = 0; node < tiles.nodes; ++node) {
    const size_t first = tiles.start[node], rows = (tiles.start[node + 1] - first) / kSide;
    for (size_t row = 0; row < rows; ++row) {
      const std::uint32_t* coming =
          tiles.partners + std::min(first + row * kSide + kPartnersAhead, last);
      IPP_UNROLL for (size_t r = 0; r < kSide; ++r) {
        __builtin_prefetch(block + size_t{coming[r]} * 2 * Lanes);
        if (Lanes > kLanes) __builtin_prefetch(block + size_t{coming[r]} * 2 * Lanes + Lanes);
      }
      const size_t size = (row + 1) * kTileSize;
      const float* ahead = tiles.values + std::min(at + kValuesAhead, tiles.value_count - size);
      for (size_t lane = 0; lane < Lanes; lane += kStep) {
        multiply_row<Pack<kStep, Width, float>, Lanes>(tiles.values + at, tiles.partners + first,
                                                       row, ahead, block + lane);
      }
      at += size;
    }
  }
}

}  // namespace

void multiply_tiles(const TileView& tiles, size_t panels, const RoughBlock& block) {
  with_simd([&](auto width) IPP_KERNEL {
    panels == 1 ? multiply_nodes<kLanes, width>(tiles, block.data())
                : multiply_nodes<kSlab, width>(tiles, block.data());
  });
}

RoughChunk Tiler::split(const ProfileView& profiles) {
  const RoughView rough = round(profiles);
  const size_t width = rough.width;
  Strip* strips = room_for(strips_, rough.size());
  tile_start_.assign(1, 0);
  strip_start_.assign(1, 0);
  value_count_ = 0;
  for (size_t node = 0; node < rough.nodes; ++node) {
    const size_t begin = rough.start[node], size = rough.start[node + 1] - begin;
    if (size == 0) continue;
    const size_t count = number_partners(rough, node);
    if (is_worth_tiling(count, size * (sizeof(Strip) + width * sizeof(float)))) {
      add_tiles(rough, node, count);
      continue;
    }
    const size_t at = strip_start_.back();
    std::copy_n(rough.strips + begin, size, strips + at);
    std::memmove(&values_[at * width], &values_[begin * width], size * width * sizeof(float));
    strip_start_.push_back(at + size);
  }
  const TileView tiles{tile_start_.size() - 1, tile_start_.data(), partners_.data(), tiles_.data(),
                       value_count_};
  return {tiles,
          {width, rough.slots, strip_start_.size() - 1, strip_start_.data(), strips, rough.values}};
}

// Lists a node's partners after those already tiled, and counts them until they are too many.
size_t Tiler::number_partners(const RoughView& profiles, size_t node) {
  const Strip* strips = profiles.strips + profiles.start[node];
  const size_t size = profiles.start[node + 1] - profiles.start[node];
  const size_t listed = tile_start_.back();
  Strip* numbered = room_for(numbered_, size);
  size_t* first = room_for(first_strip_, kMaxPartners + 2);
  std::uint32_t* partners = room_for(partners_, listed + kMaxPartners + kSide) + listed;
  std::uint32_t number = 0, previous = strips[0].column;
  for (size_t s = 0; s < size && number < kMaxPartners; ++s) {
    const Strip strip = strips[s];
    number += static_cast<std::uint32_t>(strip.column != std::exchange(previous, strip.column));
    numbered[s] = {strip.slot, number};
    partners[number] = strip.column;
    first[number + 1] = s + 1;
  }
  std::fill_n(partners + number + 1, kSide - 1, previous);
  return number + 1;
}

// The columns of a share are its products with unit vectors, which are taken a slab at a time.
void Tiler::add_tiles(const RoughView& profiles, size_t node, size_t count) {
  const size_t rows = tile_rows(count);
  float* tiles = room_for(tiles_, value_count_ + triangle(rows)) + value_count_;
  value_count_ += triangle(rows);
  tile_start_.push_back(tile_start_.back() + rows * kSide);

  float* sums = sums_.get(profiles.slots);
  const Strip* strips = numbered_.data();
  const float* values = profiles.values + profiles.start[node] * profiles.width;
  with_products(profiles, kMaxPanels, [&](auto products) IPP_KERNEL {
    constexpr size_t kWidth = decltype(products)::kStripWidth;
    alignas(64) std::array<float, kMaxPartners * kSlabPitch> slab;
    for (size_t left = 0; left < count; left += kSlab) {
      const std::array<size_t, 2> below{first_strip_[left], first_strip_[count]};
      const size_t end = first_strip_[std::min(left + kSlab, count)];
      const auto for_each_sum = [&](const auto& visit) IPP_KERNEL {
        for (size_t s = below[0]; s < end; ++s) {
          float* sum = sums + size_t{strips[s].slot} * kSlab + (strips[s].column - left);
          IPP_UNROLL for (size_t k = 0; k < kWidth; ++k) {
            visit(sum[k * kSlab], values[s * kWidth + k]);
          }
        }
      };
      for (size_t row = left; row < rows * kSide; ++row) {
        std::fill_n(&slab[row * kSlabPitch], kSlab, 0.0F);
      }
      for_each_sum([](float& sum, float value) IPP_KERNEL { sum += value; });
      products.scatter({kWidth, profiles.slots, 1, below.data(), strips, values}, 0, sums,
                       {slab.data()});
      for_each_sum([](float& sum, float) IPP_KERNEL { sum = 0; });
      cut_into_tiles(slab.data(), left, rows, tiles);
    }
  });
}

}  // namespace ipp
