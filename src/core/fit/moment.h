// The second moment of the profiles, as an operator:
//
//   Sigma x = sum over nodes i and slots b of  w_b p_ib (p_ib' x).
//
// That is one pass over the profiles, with no transpose. Sigma is a sum over nodes, so an index
// that holds only some nodes' events gives their share of it.
#ifndef IPP_CORE_FIT_MOMENT_H_
#define IPP_CORE_FIT_MOMENT_H_

#include <optional>
#include <vector>

#include "../intensity/profiles.h"
#include "../linalg/panel.h"
#include "cache.h"
#include "products.h"
#include "tiles.h"

namespace ipp {

struct MomentOptions {
  Span<const double> slot_weight;  // w_b; empty where all are 1
  bool unit_length = false;        // scale each non-zero profile to length 1
  Span<const int> coordinate;      // each column's row of Sigma, from 1; empty for the same
  size_t size = 0;                 // rows of Sigma
  size_t cache_bytes = 0;          // profiles beyond this are made anew in every product
  double min_single = 0;           // entries for each row of Sigma, from which floats are used
};

class Moment : public Operator {
 public:
  Moment(ProfileSource source, const MomentOptions& options, Context& context);

  size_t size() const override { return options_.size; }
  void apply(const Block& x, const Block& y, Context& context) override;
  bool has_single_product() const override;
  void apply_single(const Block& x, const Block& y, Context& context) override;

  const std::vector<double>& diagonal() const { return diagonal_; }
  // The bytes of profiles, or of the events that they are made from, read in one product.
  size_t bytes_read() const { return bytes_read_; }

 private:
  struct alignas(64) Workspace {
    Profiles profiles;
    std::vector<ShortSlot> first_slots;
    ProfileStore store;
    size_t kept_bytes = 0;  // of profiles and tiles
    Tiler tiler;
    SlotSums<double> sums;
    SlotSums<float> single_sums;
    std::vector<double> norms;
    std::vector<size_t> order;
    OwnedBlock result;  // this thread's share of the product; zero between products
    SingleBlock single_block;
  };

  // What a chunk keeps from the first pass. Where most products will be single, it keeps its single
  // form: alone if the exact profiles are quick to make again, and beside them if it is small.
  struct Kept {
    std::optional<ProfileView> profiles;
    std::optional<SingleChunk> single;
    const ShortSlot* first_slots = nullptr;
  };

  void first_pass(size_t chunk, Workspace& workspace, double* diagonal);
  ProfileView profiles_of(size_t chunk, Workspace& workspace) const;
  ProfileView finish(Workspace& workspace) const;
  void apply_panels(const Block& x, const Block& y, Context& context);
  void apply_single_panels(const Block& x, const Block& y, Context& context);

  ProfileSource source_;
  MomentOptions options_;
  bool may_be_loose_;
  bool may_be_single_;
  std::vector<Workspace> workspaces_;
  std::vector<Kept> kept_;
  std::vector<double> root_weight_;  // the square root of each w_b, or empty
  std::vector<double> diagonal_;
  double root_scale_ = 0;  // the square root of the largest entry of the diagonal
  size_t bytes_read_ = 0;
};

}  // namespace ipp

#endif  // IPP_CORE_FIT_MOMENT_H_
