// Glue for the held-out score.
#include "core/select/held_out.h"

#include "core/select/hidden_pairs.h"
#include "glue.h"

namespace glue = ipp::glue;

namespace {

// From a table that cpp_draw_hidden() made.
std::vector<ipp::Draw> draws_of(SEXP table) {
  const auto time = glue::doubles(glue::field(table, "time"));
  const auto row = glue::integers(glue::field(table, "row"));
  const auto column = glue::integers(glue::field(table, "column"));
  ipp::require(row.size == time.size && column.size == time.size, "The draws differ in length.");
  std::vector<ipp::Draw> draws(time.size);
  for (size_t i = 0; i < time.size; ++i) {
    draws[i] = {0, time[i], static_cast<std::uint32_t>(row[i]) - 1,
                static_cast<std::uint32_t>(column[i]) - 1};
  }
  return draws;
}

ipp::Fold fold_of(SEXP x) {
  return {glue::count(glue::field(x, "number")),      glue::columns(glue::field(x, "columns")),
          glue::integers(glue::field(x, "keys")),     glue::doubles(glue::field(x, "handicaps")),
          Rcpp::as<double>(glue::field(x, "origin")), Rcpp::as<double>(glue::field(x, "stretch"))};
}

ipp::Transform transform_of(SEXP function) {
  if (Rf_isNull(function)) return nullptr;
  return [function](ipp::Span<double> values) {
    const Rcpp::NumericVector result =
        Rcpp::Function{function}(Rcpp::NumericVector(values.begin(), values.end()));
    ipp::require(static_cast<size_t>(result.size()) == values.size, "The transform lost values.");
    std::copy(result.begin(), result.end(), values.begin());
  };
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_hide_pairs(SEXP index, SEXP fold, SEXP task) {
  const ipp::Index all = glue::index(index);
  ipp::Context context = glue::context(task);
  glue::NewIndex kept;
  const auto allocate = [&](size_t entries) {
    kept = glue::NewIndex(all.rows(), all.columns, entries, !all.weight.empty(), !all.end.empty());
    return kept.view;
  };
  ipp::hide_pairs(all, fold_of(fold), allocate, context);
  return kept.list;
}

// Rows and columns count from 1 in the result.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_draw_hidden(SEXP index, SEXP fold, SEXP count, double tick, SEXP task) {
  ipp::Context context = glue::context(task);
  std::vector<double> key, time;
  std::vector<int> row, column;
  for (const ipp::Draw& draw :
       ipp::draw_hidden(glue::index(index), fold_of(fold), glue::count(count), tick, context)) {
    key.push_back(draw.key);
    time.push_back(draw.time);
    row.push_back(static_cast<int>(draw.row) + 1);
    column.push_back(static_cast<int>(draw.column) + 1);
  }
  return Rcpp::List::create(Rcpp::Named("key") = key, Rcpp::Named("time") = time,
                            Rcpp::Named("row") = row, Rcpp::Named("column") = column);
}

// Columns from 1, and 0 for a negative that is missing.
// [[Rcpp::export(rng = false)]]
std::vector<int> cpp_find_negatives(SEXP trials, SEXP pool, SEXP fold, SEXP count) {
  std::vector<int> negatives =
      ipp::find_negatives(draws_of(trials), draws_of(pool), fold_of(fold), glue::count(count));
  for (int& column : negatives) ++column;
  return negatives;
}

// `source` has the `index`, its reweighting, and a `transform`: NULL, or an R function, for which
// the task must have one thread.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_held_out_leads(SEXP source, const Rcpp::List& samplings,
                                       const Rcpp::List& candidates, SEXP basis, SEXP dimensions,
                                       SEXP trials, SEXP task) {
  SEXP members = glue::field(trials, "members");
  const ipp::Trials view{glue::integers(members), static_cast<size_t>(Rf_nrows(members)),
                         Rcpp::as<bool>(glue::field(trials, "by_position")),
                         glue::integers(glue::field(trials, "group")),
                         glue::count(glue::field(trials, "groups"))};
  std::vector<ipp::Component> components;
  for (SEXP x : samplings) {
    components.push_back({glue::sampling(x), glue::integers(glue::field(x, "slot"))});
    ipp::require(components.back().slot.size == view.group.size, "A trial has no slot.");
  }
  std::vector<ipp::Candidate> mixtures;
  for (SEXP x : candidates) {
    mixtures.push_back(
        {glue::integers(glue::field(x, "components")), Rcpp::as<double>(glue::field(x, "prior"))});
  }
  ipp::Context context = glue::context(task);
  const ipp::Transform transform = transform_of(glue::field(source, "transform"));
  ipp::require(!transform || context.threads() == 1, "Only one thread may call R.");
  const ipp::Index index = glue::index(glue::field(source, "index"));
  const ipp::PointProfile profile(index, components, glue::reweighting(source), transform);
  return glue::to_r(ipp::held_out_leads(profile, components.size(), glue::basis(basis), mixtures,
                                        glue::integers(dimensions), view, context));
}
