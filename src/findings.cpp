// Glue for the findings about company and its rhythms.
#include "core/findings/behaviour.h"
#include "core/findings/displacements.h"
#include "core/findings/span_test.h"
#include "glue.h"

namespace glue = ipp::glue;
using glue::doubles_in;
using glue::integers_in;
using Rcpp::Named;

namespace {

ipp::Network network_of(SEXP x) {
  SEXP pairs = glue::field(x, "pairs"), contacts = glue::field(x, "contacts");
  SEXP ties = glue::field(x, "ties");
  ipp::Network network{{integers_in(pairs, "first"), integers_in(pairs, "second"),
                        glue::count(glue::field(pairs, "nodes"))},
                       integers_in(pairs, "bucket"),
                       {},
                       integers_in(contacts, "pair"),
                       integers_in(contacts, "tie"),
                       integers_in(contacts, "cell"),
                       integers_in(contacts, "reversed"),
                       integers_in(contacts, "exchanged"),
                       integers_in(contacts, "bucket"),
                       doubles_in(contacts, "time"),
                       doubles_in(contacts, "value"),
                       doubles_in(contacts, "weight"),
                       Rcpp::as<bool>(glue::field(x, "by_pairs")),
                       Rcpp::as<bool>(glue::field(x, "has_timed_buckets"))};
  if (!Rf_isNull(ties)) {
    SEXP targets = glue::field(ties, "targets");
    const auto node = integers_in(targets, "node");
    network.ties = {{integers_in(ties, "first"), integers_in(ties, "second"), node.size},
                    node,
                    integers_in(targets, "layer")};
  }
  network.check();
  return network;
}

ipp::NodeVectors vectors_of(SEXP x) {
  ipp::require(Rf_isMatrix(x), "The vectors are not a matrix.");
  return {glue::doubles(x), static_cast<size_t>(Rf_nrows(x))};
}

ipp::SpanSettings span_settings(SEXP x) {
  const Rcpp::List vectors = glue::field(x, "vectors");
  return {{vectors_of(vectors.at(0)), vectors_of(vectors.at(1))},
          integers_in(x, "focus"),
          Rcpp::as<double>(glue::field(x, "variance_factor")),
          Rcpp::as<bool>(glue::field(x, "few_pairs"))};
}

ipp::Change change_of(const std::string& kind) {
  if (kind == "company") return ipp::Change::kCompany;
  return kind == "mix" ? ipp::Change::kMix : ipp::Change::kActivity;
}

}  // namespace

// Each `pair` that has contacts in a span, with its `total`, what it has `after` each cut and what
// is `expected` there.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_fit_log_linear(SEXP network, SEXP span, bool standardise, SEXP task) {
  ipp::Context context = glue::context(task);
  ipp::LogLinear model;
  model.fit(network_of(network), glue::integers(span), standardise, context);
  const Rcpp::IntegerVector pair(model.pairs().begin(), model.pairs().end(),
                                 [](ipp::Id p) { return static_cast<int>(p + 1); });
  return Rcpp::List::create(Named("pair") = pair, Named("total") = glue::to_r(model.total),
                            Named("after") = glue::to_r(model.after),
                            Named("expected") = glue::to_r(model.expected));
}

// Each of the `kinds` is tested in each column of `spans`. The result has the number of `ways` of
// each test, and a column for each way in `buckets`, `t` and `degrees`.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_test_spans(SEXP network, SEXP spans, const std::vector<std::string>& kinds,
                          SEXP settings, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Network contacts = network_of(network);
  const ipp::SpanSettings given = span_settings(settings);
  const auto edges = glue::integers(spans);
  std::vector<std::vector<ipp::Statistic>> tests(edges.size / 3 * kinds.size());
  std::vector<double> buckets, t, degrees;
  ipp::parallel_jobs(context, edges.size / 3, [&](const ipp::NextJob& next, ipp::Context& own) {
    ipp::SpanTest test(contacts, given, own);
    for (size_t job = next(); job != SIZE_MAX; job = next()) {
      const size_t span = edges.size / 3 - 1 - job;  // the widest are last, and should go first
      test.fit({edges.data + 3 * span, 3});
      for (size_t k = 0; k < kinds.size(); ++k) {
        test.ask(change_of(kinds[k]));
        tests[span * kinds.size() + k] = test.statistics();
      }
    }
  });
  std::vector<int> ways;
  for (const auto& test : tests) {
    ways.push_back(static_cast<int>(test.size()));
    for (const ipp::Statistic& way : test) {
      buckets.insert(buckets.end(), way.buckets.begin(), way.buckets.end());
      t.insert(t.end(), way.t.begin(), way.t.end());
      degrees.insert(degrees.end(), way.degrees.begin(), way.degrees.end());
    }
  }
  return Rcpp::List::create(Named("ways") = ways, Named("buckets") = buckets, Named("t") = t,
                            Named("degrees") = degrees);
}

// The ratio of each of the `kinds` of change in one span.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_change_ratios(SEXP network, SEXP span,
                                      const std::vector<std::string>& kinds, SEXP settings,
                                      SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Network contacts = network_of(network);
  const ipp::SpanSettings given = span_settings(settings);
  ipp::SpanTest test(contacts, given, context);
  test.fit(glue::integers(span));
  std::vector<double> ratios;
  for (const std::string& kind : kinds) {
    test.ask(change_of(kind));
    ratios.push_back(test.ratio());
  }
  return ratios;
}

// The best cut in each column of `spans`, for a change of its one of the `kinds`.
// [[Rcpp::export(rng = false)]]
std::vector<double> cpp_best_cuts(SEXP network, SEXP spans, const std::vector<std::string>& kinds,
                                  SEXP settings, double narrowest, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Network contacts = network_of(network);
  const ipp::SpanSettings given = span_settings(settings);
  const auto edges = glue::integers(spans);
  ipp::require(edges.size == 3 * kinds.size(), "The spans do not match their kinds.");
  std::vector<double> cuts(kinds.size());
  ipp::parallel_jobs(context, cuts.size(), [&](const ipp::NextJob& next, ipp::Context& own) {
    ipp::SpanTest test(contacts, given, own);
    for (size_t span = next(); span != SIZE_MAX; span = next()) {
      test.fit({edges.data + 3 * span, 3});
      test.ask(change_of(kinds[span]));
      cuts[span] = static_cast<double>(test.best_cut(narrowest));
    }
  });
  return cuts;
}

// The displacements [cut, node] of the log and of so many `draws`, of which the `tested` go to
// judge() as a matrix with a column for each. That gives NULL or each node's furthest displacement.
// The result is then NULL, or the displacements without the partners who went far further.
// [[Rcpp::export(rng = false)]]
SEXP cpp_displacements(SEXP network, SEXP span, SEXP settings, SEXP tested, SEXP draws,
                       const Rcpp::Function& judge, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Network contacts = network_of(network);
  const ipp::DisplacementSettings given{
      vectors_of(glue::field(settings, "vectors")), integers_in(settings, "nodes"),
      doubles_in(settings, "own_share"), Rcpp::as<double>(glue::field(settings, "margin")),
      Rcpp::as<double>(glue::field(settings, "least_dispersion"))};
  ipp::LogLinear model;
  model.fit(contacts, glue::integers(span), true, context);
  const ipp::Displacements displacements(contacts, model, given, context);
  const auto wanted = glue::integers(tested);
  const size_t count = glue::count(draws) + 1;
  Rcpp::NumericVector values = glue::allocate_array({wanted.size, count});
  double* all = values.begin();
  ipp::parallel_jobs(context, count, [&](const ipp::NextJob& next, ipp::Context& own) {
    ipp::Displacements::Room room;
    std::vector<double> values_of_draw(given.own_share.size);
    for (size_t draw = next(); draw != SIZE_MAX; draw = next()) {
      displacements.displacement(draw, room, values_of_draw.data(), own);
      std::transform(wanted.begin(), wanted.end(), all + draw * wanted.size,
                     [&](int k) { return values_of_draw[ipp::checked(k, values_of_draw.size())]; });
    }
  });
  const Rcpp::RObject furthest = judge(values);
  if (furthest.isNULL()) return R_NilValue;
  Rcpp::NumericVector own = glue::allocate<REALSXP>(given.own_share.size);
  displacements.own_displacements(glue::doubles(furthest), own.begin(), context);
  return own;
}

// `basis` has a column for each row of a fit's basis.
// [[Rcpp::export(rng = false)]]
SEXP cpp_behaviour_scores(SEXP x, SEXP basis, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::ContactEntries entries{integers_in(x, "ego"), integers_in(x, "column"),
                                    doubles_in(x, "value"), integers_in(x, "fold"),
                                    doubles_in(x, "sign")};
  Rcpp::NumericVector scores = glue::allocate_array({entries.value.size, ipp::kComponents});
  return ipp::behaviour_scores(entries, vectors_of(basis), scores.begin(), context) ? SEXP(scores)
                                                                                    : R_NilValue;
}
