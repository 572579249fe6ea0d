// How far each node turns between two periods, and how far it would by chance.
#ifndef IPP_CORE_FINDINGS_TURNS_H_
#define IPP_CORE_FINDINGS_TURNS_H_

#include "../base/threads.h"
#include "entries.h"

namespace ipp {

// A node's position in a period is the sum over its partners of the partner's vector times the
// square root of their entries' total. Its turn is the distance between its directions in slots 1
// and 2. Chance deals its entries to the two slots afresh, and keeps the number in each.
struct Turns {
  std::vector<double> observed;  // these three have a value for each row that has entries
  std::vector<double> mean;      // of the observed turn and the dealt ones together
  std::vector<double> spread;    // their standard deviation
  std::vector<double> largest;   // for each deal, the largest (turn - mean) / spread of any row
};

Turns node_turns(const ContactEntries& entries, size_t deals, Context& context);

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_TURNS_H_
