// Answers to questions in time order, each from one pass over the log.
#ifndef IPP_CORE_FORECAST_RATES_H_
#define IPP_CORE_FORECAST_RATES_H_

#include "curves.h"
#include "history.h"

namespace ipp::forecast {

// All that the measures are made from.
struct Past {
  Log log;
  Clock clock;
  std::vector<PastBasis> bases;
};

struct Model {
  Past past;
  std::array<Curves, kKinds> curves;
  // The first nodes are those of the user's node table. Those of them that have had no event yet
  // share the newcomer's rate equally.
  size_t listed;
};

// Appends each row's measures to the array for its kind.
void measure(const Past& past, const Rows& rows, std::array<double*, kKinds> out, Context& context);

// Events for each unit of time.
std::vector<double> rates(const Model& model, const Rows& rows, Context& context);

// For each row, the share of the sender's total rate that goes to partners no likelier than the
// row's. Of more than `max_strangers` nodes, the strangers are sampled at even steps.
std::vector<double> tail_shares(const Model& model, const Rows& rows, size_t max_strangers,
                                Context& context);

}  // namespace ipp::forecast

#endif  // IPP_CORE_FORECAST_RATES_H_
