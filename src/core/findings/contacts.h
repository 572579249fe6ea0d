// Joining the events of a pair that follow each other closely.
#ifndef IPP_CORE_FINDINGS_CONTACTS_H_
#define IPP_CORE_FINDINGS_CONTACTS_H_

#include <unordered_map>
#include <vector>

#include "../base/memory.h"

namespace ipp {

// For events in time order, the contact that each belongs to. Contacts are numbered from 0 as they
// start, and one goes on while its pair's events are at most `gap` apart.
inline std::vector<size_t> number_contacts(Span<const double> pair, Span<const double> time,
                                           double gap) {
  require(pair.size == time.size, "The events are damaged: their fields differ in length.");
  std::vector<size_t> contact(pair.size);
  std::unordered_map<double, size_t> latest;  // event of each pair whose contact may yet go on
  for (size_t e = 0, oldest = 0, count = 0; e < pair.size; ++e) {
    for (; oldest < e && time[e] - time[oldest] > gap; ++oldest) {
      const auto open = latest.find(pair[oldest]);
      if (open != latest.end() && open->second == oldest) latest.erase(open);
    }
    const auto [open, is_new] = latest.try_emplace(pair[e], e);
    contact[e] = is_new ? count++ : contact[open->second];
    open->second = e;
  }
  return contact;
}

}  // namespace ipp

#endif  // IPP_CORE_FINDINGS_CONTACTS_H_
