// Glue for the event index.
#include <cstring>

#include "core/events/fingerprint.h"
#include "core/events/gaps.h"
#include "core/events/index.h"
#include "core/events/order_statistics.h"
#include "core/events/smallest_gap.h"
#include "core/intensity/tabulate.h"
#include "glue.h"

namespace glue = ipp::glue;

// [[Rcpp::export(rng = false)]]
double cpp_smallest_gap(SEXP time, int threads) {
  const Rcpp::List task = Rcpp::List::create(Rcpp::Named("threads") = threads);
  ipp::Context context = glue::context(task);
  return ipp::smallest_gap(glue::doubles(time), context);
}

// The `ranks` count from 1.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_order_statistics(SEXP time, SEXP ranks, int threads = 1) {
  const Rcpp::List task = Rcpp::List::create(Rcpp::Named("threads") = threads);
  ipp::Context context = glue::context(task);
  std::vector<size_t> wanted;
  for (const double rank : glue::doubles(ranks)) {
    ipp::require(rank >= 1 && rank <= 0x1p52, "A rank is out of range.");
    wanted.push_back(static_cast<size_t>(rank) - 1);
  }
  ipp::require(std::is_sorted(wanted.begin(), wanted.end()), "The ranks are not sorted.");
  std::vector<double> found;
  ipp::order_statistics(glue::doubles(time), wanted, found, context);
  return glue::to_r(found);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_runs_of(SEXP time, SEXP most, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Runs runs = ipp::runs_of(glue::doubles(time), glue::count(most), context);
  return Rcpp::List::create(Rcpp::Named("start") = runs.start, Rcpp::Named("end") = runs.end);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_build_index(const Rcpp::List& readings, SEXP events, SEXP rows, SEXP columns,
                           SEXP task) {
  std::vector<ipp::Reading> views;
  for (SEXP reading : readings) {
    views.push_back({glue::integers(glue::field(reading, "ego")),
                     glue::integers(glue::field(reading, "partner")),
                     glue::count(glue::field(reading, "stride")),
                     glue::count(glue::field(reading, "shift"))});
  }
  const ipp::EventValues values{glue::doubles(glue::field(events, "time")),
                                glue::doubles(glue::field(events, "weight")),
                                glue::doubles(glue::field(events, "end"))};
  const glue::NewIndex index(glue::count(rows), glue::count(columns),
                             values.time.size * views.size(), !values.weight.empty(),
                             !values.end.empty());
  ipp::Context context = glue::context(task);
  ipp::build_index(views, values, index.view, context);
  return index.list;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_merge_indexes(SEXP first, SEXP second, SEXP task) {
  const ipp::Index a = glue::index(first);
  const ipp::Index b = glue::index(second);
  const glue::NewIndex merged(std::max(a.rows(), b.rows()), std::max(a.columns, b.columns),
                              a.time.size + b.time.size, !a.weight.empty() || !b.weight.empty(),
                              !a.end.empty() || !b.end.empty());
  ipp::Context context = glue::context(task);
  ipp::merge_indexes(a, b, merged.view, context);
  return merged.list;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_column_totals(SEXP index, SEXP task) {
  ipp::Context context = glue::context(task);
  return glue::to_r(ipp::column_totals(glue::index(index), context));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_refine_keys(SEXP index, SEXP columns, SEXP keys, double start, double end,
                                    SEXP task) {
  ipp::Context context = glue::context(task);
  const auto sums = ipp::refine_keys(glue::index(index), glue::columns(columns),
                                     glue::integers(keys), start, end, context);
  return glue::to_r({sums.begin(), sums.end()});
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_judge_gaps(SEXP index, SEXP rows, SEXP times, SEXP sample, double pause,
                                   double reach, SEXP task) {
  ipp::Context context = glue::context(task);
  const auto listed = glue::integers(rows);
  const auto at = glue::doubles(times);
  Rcpp::NumericVector evidence = glue::allocate_array({listed.size, at.size});
  ipp::judge_gaps(glue::index(index), listed, at, glue::doubles(sample), pause, reach,
                  evidence.begin(), context);
  return evidence;
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_tabulate(SEXP source, SEXP task) {
  const glue::Profiler profiler(source);
  const ipp::ProfileSource& profiles = profiler.source;
  ipp::Context context = glue::context(task);
  glue::NewIndex table;
  const auto allocate = [&](size_t entries) {
    table = glue::NewIndex(profiles.rows().count, profiles.index().columns, entries, true);
    return table.view;
  };
  ipp::tabulate(profiles, profiler.fill, allocate, context);
  return table.list;
}

// The position of one id in a node table, by bisection, or NA. Tables are usually sorted as text or
// as whole numbers, so both orders are tried; NA does not prove that the id is absent.
// [[Rcpp::export(rng = false)]]
int cpp_bisect_id(SEXP id, SEXP ids) {
  ipp::require(TYPEOF(id) == STRSXP && XLENGTH(id) == 1 && TYPEOF(ids) == STRSXP,
               "Node ids must be text.");
  SEXP wanted = STRING_ELT(id, 0);
  for (const bool shortest_first : {true, false}) {
    for (R_xlen_t low = 0, high = XLENGTH(ids); low < high;) {
      const R_xlen_t middle = (low + high) / 2;
      SEXP found = STRING_ELT(ids, middle);
      if (found == wanted) return static_cast<int>(middle + 1);
      const bool before = shortest_first && LENGTH(found) != LENGTH(wanted)
                              ? LENGTH(found) < LENGTH(wanted)
                              : std::strcmp(CHAR(found), CHAR(wanted)) < 0;
      if (before) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
  }
  return NA_INTEGER;
}
