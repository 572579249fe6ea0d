#include "tiles.h"

#include <algorithm>
#include <array>
#include <utility>

namespace ipp {
namespace {

constexpr size_t kSide = 4;
constexpr size_t kTileSize = kSide * kSide;

// Writing out a share costs one pass over the node's strips for every kSlab partners. Up to this
// many, a few products repay that.
constexpr size_t kSlab = kMaxPanels * kLanes;
constexpr size_t kMaxPartners = 8 * kSlab;
constexpr size_t kSlabPitch = SingleBlock::pitch(kSlab);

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
// `block` points to one register's lanes in the first row of a SingleBlock.
template <class Row, size_t Lanes>
IPP_KERNEL inline void multiply_row(const float* tile, const std::uint32_t* partners, size_t row,
                                    const float* ahead, float* block) {
  const auto x = [=](size_t partner)
                     IPP_KERNEL { return block + partner * SingleBlock::pitch(Lanes); };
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
        const float* x = block + size_t{coming[r]} * SingleBlock::pitch(Lanes);
        __builtin_prefetch(x);
        if (Lanes > kLanes) __builtin_prefetch(x + Lanes);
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

void multiply_tiles(const TileView& tiles, size_t panels, const SingleBlock& block) {
  with_simd([&](auto width) IPP_KERNEL {
    panels == 1 ? multiply_nodes<kLanes, width>(tiles, block.data())
                : multiply_nodes<kSlab, width>(tiles, block.data());
  });
}

SingleView Tiler::round(const ProfileView& profiles) {
  const size_t count = profiles.size() * profiles.width;
  const double* source = profiles.values;
  float* target = room_for(values_, count);
  with_simd([&](auto) IPP_KERNEL {
    for_each_in_lanes<kLanes>(
        count, [=](size_t i, size_t) IPP_KERNEL { target[i] = static_cast<float>(source[i]); });
  });
  return {profiles.width, profiles.slots, profiles.nodes, profiles.start, profiles.strips, target};
}

size_t Tiler::plan(const ProfileView& profiles) {
  const size_t strip_bytes = sizeof(Strip) + profiles.width * sizeof(float);
  room_for(numbered_, profiles.size());
  tiled_.clear();
  untiled_.clear();
  tile_start_.assign(1, 0);
  strip_start_.assign(1, 0);
  value_count_ = 0;
  for (size_t node = 0; node < profiles.nodes; ++node) {
    const size_t size = profiles.start[node + 1] - profiles.start[node];
    if (size == 0) continue;
    const size_t count = number_partners(profiles, node);
    if (is_worth_tiling(count, size * strip_bytes)) {
      tiled_.push_back({node, count});
      tile_start_.push_back(tile_start_.back() + tile_rows(count) * kSide);
      value_count_ += triangle(tile_rows(count));
    } else {
      untiled_.push_back(node);
      strip_start_.push_back(strip_start_.back() + size);
    }
  }
  return TileView{tiled_.size(), tile_start_.data(), nullptr, nullptr, value_count_}.bytes() +
         strip_start_.back() * strip_bytes;
}

SingleChunk Tiler::write(const ProfileView& profiles, ProfileStore& store) {
  const SingleView single = round(profiles);
  const size_t width = single.width;
  float* next = store.allocate<float>(value_count_);
  const TileView tiles{tiled_.size(), store.copy(tile_start_.data(), tile_start_.size()),
                       store.copy(partners_.data(), tile_start_.back()), next, value_count_};
  for (size_t i = 0; i < tiled_.size(); ++i) {
    write_tiles(single, tiled_[i], &last_strips_[tile_start_[i]], next);
    next += triangle(tile_rows(tiled_[i].partners));
  }

  Strip* strips = store.allocate<Strip>(strip_start_.back());
  float* values = store.allocate<float>(strip_start_.back() * width);
  for (size_t i = 0; i < untiled_.size(); ++i) {
    const size_t from = single.start[untiled_[i]], to = strip_start_[i];
    const size_t size = strip_start_[i + 1] - to;
    std::uninitialized_copy_n(single.strips + from, size, strips + to);
    std::uninitialized_copy_n(single.values + from * width, size * width, values + to * width);
  }
  const size_t* start = store.copy(strip_start_.data(), strip_start_.size());
  return {tiles, {width, single.slots, untiled_.size(), start, strips, values}};
}

// Lists a node's partners after those already tiled, and counts them until they are too many.
size_t Tiler::number_partners(const ProfileView& profiles, size_t node) {
  const Strip* strips = profiles.strips;
  const size_t begin = profiles.start[node], end = profiles.start[node + 1];
  const size_t listed = tile_start_.back(), most = listed + kMaxPartners + kSide;
  Strip* numbered = numbered_.data();
  size_t* last_strips = room_for(last_strips_, most) + listed;
  std::uint32_t* partners = room_for(partners_, most) + listed;
  std::uint32_t number = 0, previous = strips[begin].column;
  for (size_t s = begin; s < end && number < kMaxPartners; ++s) {
    const Strip strip = strips[s];
    number += static_cast<std::uint32_t>(strip.column != std::exchange(previous, strip.column));
    numbered[s] = {strip.slot, number};
    partners[number] = strip.column;
    last_strips[number] = s;
  }
  std::fill_n(partners + number + 1, kSide - 1, previous);
  return number + 1;
}

// The columns of a share are its products with unit vectors, which are taken a slab at a time.
void Tiler::write_tiles(const SingleView& profiles, const Tiled& tiled, const size_t* last_strips,
                        float* tiles) {
  const size_t count = tiled.partners, rows = tile_rows(count);
  const auto first_strip = [&](size_t partner) {
    return partner == 0 ? profiles.start[tiled.node] : last_strips[partner - 1] + 1;
  };
  float* sums = sums_.get(profiles.slots);
  const Strip* strips = numbered_.data();
  const float* values = profiles.values;
  with_products(profiles, kMaxPanels, [&](auto products) IPP_KERNEL {
    constexpr size_t kWidth = decltype(products)::kStripWidth;
    alignas(64) std::array<float, kMaxPartners * kSlabPitch> slab;
    for (size_t left = 0; left < count; left += kSlab) {
      const std::array<size_t, 2> below{first_strip(left), first_strip(count)};
      const size_t end = first_strip(std::min(left + kSlab, count));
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
