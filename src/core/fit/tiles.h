// A node's share of Sigma, written out in single precision.
//
// The share has a row and a column for each of the node's partners. Where those are few, it is
// about as small as the node's profiles or far smaller, and a product with it is quicker.
#ifndef IPP_CORE_FIT_TILES_H_
#define IPP_CORE_FIT_TILES_H_

#include <cstdint>
#include <vector>

#include "cache.h"
#include "products.h"
#include "single.h"

namespace ipp {

// The lower triangles of some nodes' shares, in square tiles. Both a node's tiles and a tile's
// values run by rows. The partners are padded to whole tiles by repeating one, with zero values.
struct TileView {
  size_t nodes = 0;
  const size_t* start = nullptr;  // each node's first partner, and then the number of partners
  const std::uint32_t* partners = nullptr;  // as rows of Sigma
  const float* values = nullptr;
  size_t value_count = 0;

  size_t bytes() const {
    return start[nodes] * sizeof(std::uint32_t) + value_count * sizeof(float);
  }
};

// y += the nodes' shares times x
void multiply_tiles(const TileView& tiles, size_t panels, const SingleBlock& block);

// A chunk in single precision, with each node in one form or the other.
struct SingleChunk {
  TileView tiles;
  SingleView profiles;

  size_t bytes() const { return tiles.bytes() + profiles.bytes(); }
};

// Puts chunks into single precision.
class Tiler {
 public:
  // With every node as profiles, which is quickest for a single product. The result lasts until the
  // next call.
  SingleView round(const ProfileView& profiles);

  // Chooses for each node the form that is quickest for many products. Returns the chunk's bytes.
  size_t plan(const ProfileView& profiles);

  // Carries out the last plan, which was for these profiles.
  SingleChunk write(const ProfileView& profiles, ProfileStore& store);

 private:
  struct Tiled {
    size_t node, partners;
  };

  size_t number_partners(const ProfileView& profiles, size_t node);
  void write_tiles(const SingleView& profiles, const Tiled& tiled, const size_t* last_strips,
                   float* tiles);

  std::vector<Tiled> tiled_;
  std::vector<size_t> untiled_;
  std::vector<size_t> tile_start_, strip_start_;  // the `start` of each form
  size_t value_count_ = 0;                        // in the tiles
  std::vector<std::uint32_t> partners_;
  std::vector<size_t> last_strips_;  // of each of those partners
  std::vector<Strip> numbered_;      // the strips, with each node's partners numbered from 0
  std::vector<float> values_;
  SlotSums<float> sums_;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_TILES_H_
