// How far each node's company turns across the cuts of a span, in the log and where its units are
// given new times. See ?movers, and cross_fit.h for a node's shift.
#ifndef IPP_CORE_FINDINGS_DISPLACEMENTS_H_
#define IPP_CORE_FINDINGS_DISPLACEMENTS_H_

#include <vector>

#include "log_linear.h"

namespace ipp {

struct DisplacementSettings {
  NodeVectors vectors;
  Span<const int> nodes;         // those to compare, from 1
  Span<const double> own_share;  // [cut, node]: the share of its contacts that come before
  double margin = 1;             // the factor by which the variance of chance is raised
  double least_dispersion = 0;   // of pairs; 0 if the units hold it already
};

class Displacements {
 public:
  // What one thread needs for one draw after another.
  struct Room {
    std::vector<double> residuals, ties, targets, work, squares;
  };

  Displacements(const Network& network, const LogLinear& model,
                const DisplacementSettings& settings, Context& context);

  // Writes the displacements [cut, node] in a draw, of which 0 is the log as it is. In any other, a
  // unit is after a cut if its new time in [0, 1) is below the share that the null expects of its
  // pair there. So all contacts of a unit move together, and each pair keeps its activities.
  void displacement(size_t draw, Room& room, double* displacements, Context& context) const;

  // The displacements in the log, but for each node's pairs with those who have turned far further.
  // A node has not moved if only its partners have. `furthest` has a displacement for every node of
  // the network.
  void own_displacements(Span<const double> furthest, double* displacements,
                         Context& context) const;

 private:
  struct Contact {
    Id unit;
    double value;
  };
  struct Partner {
    Id row, node;
  };

  void group_contacts();
  void list_partners();
  void measure_dispersion(Context& context);
  void find_residuals(size_t draw, Room& room) const;
  template <class Values>
  void square_shifts(const Values& values, std::vector<double>& squares, Context& context) const;
  void square_mixes(Room& room, std::vector<double>& squares) const;
  void conclude(Room& room, bool is_drawn, double* displacements) const;

  const Network& network_;
  const LogLinear& model_;
  const DisplacementSettings& settings_;
  size_t cuts_, lanes_;  // the cuts, and the same in whole quads

  std::vector<Ends> ends_;             // of each row
  std::vector<double> share_, slope_;  // [lane, row]
  Refit<kQuad> refit_;
  std::vector<std::uint8_t> class_;  // of each row: rows of one class have about as many contacts
  std::vector<double> widening_;     // [lane, class]: the factor for a draw's residuals

  // The contacts of each tie, which without layers is each row.
  std::vector<size_t> tie_start_;
  std::vector<Contact> contacts_;
  std::vector<Id> tie_row_;
  std::vector<double> tie_total_, tie_after_;

  // For each node that is compared.
  std::vector<size_t> partner_start_;
  std::vector<Partner> partners_;
  std::vector<double> vectors_, sizes_, variance_, mix_sizes_;
};

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_DISPLACEMENTS_H_
