// Glue for forecasts.
#include "core/forecast/controls.h"
#include "core/forecast/rates.h"
#include "glue.h"

namespace glue = ipp::glue;
namespace forecast = ipp::forecast;

namespace {

ipp::Span<const double> doubles_in(SEXP list, const char* name) {
  return glue::doubles(glue::field(list, name));
}

ipp::Span<const int> integers_in(SEXP list, const char* name) {
  return glue::integers(glue::field(list, name));
}

double number_in(SEXP list, const char* name) { return Rcpp::as<double>(glue::field(list, name)); }

forecast::Rows as_rows(SEXP x) {
  return {integers_in(x, "from"), integers_in(x, "to"), doubles_in(x, "time")};
}

forecast::Log as_log(SEXP x) {
  const auto type = Rcpp::as<std::string>(glue::field(x, "type"));
  const forecast::Network network = type == "directed"    ? forecast::Network::kDirected
                                    : type == "bipartite" ? forecast::Network::kBipartite
                                                          : forecast::Network::kUndirected;
  return {as_rows(x), network, integers_in(x, "second_set")};
}

forecast::Clock as_clock(SEXP x) {
  forecast::Clock clock{number_in(x, "origin"),  number_in(x, "span"),   number_in(x, "period"), {},
                        doubles_in(x, "change"), doubles_in(x, "offset")};
  ipp::require(clock.change.size == clock.offset.size, "The model is damaged: it lacks an offset.");
  const ipp::Span<const double> scales = doubles_in(x, "scales");
  ipp::require(scales.size == clock.scale.size(), "The model is damaged: it lacks a time scale.");
  std::copy(scales.begin(), scales.end(), clock.scale.begin());
  return clock;
}

std::vector<forecast::PastBasis> as_bases(SEXP x) {
  std::vector<forecast::PastBasis> bases;
  for (SEXP basis : Rcpp::List(x)) {
    bases.push_back({number_in(basis, "time"), doubles_in(basis, "values")});
  }
  return bases;
}

forecast::Curves as_curves(SEXP x) {
  return {doubles_in(x, "lower"), doubles_in(x, "upper"), integers_in(x, "curves"),
          integers_in(x, "surfaces"), doubles_in(x, "coefficients")};
}

forecast::Past as_past(SEXP x) {
  return {as_log(glue::field(x, "log")), as_clock(glue::field(x, "clock")),
          as_bases(glue::field(x, "bases"))};
}

forecast::Model as_model(SEXP x) {
  SEXP curves = glue::field(x, "curves");
  return {as_past(x),
          {as_curves(glue::field(curves, "met")), as_curves(glue::field(curves, "strangers")),
           as_curves(glue::field(curves, "newcomer"))},
          glue::count(glue::field(x, "listed"))};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_forecast_controls(SEXP log, SEXP rows, SEXP task) {
  const forecast::Rows given = as_rows(rows);
  Rcpp::IntegerVector from(given.from.begin(), given.from.end());
  Rcpp::IntegerVector to(given.to.begin(), given.to.end());
  ipp::Context context = glue::context(task);
  const std::vector<double> chance =
      forecast::draw_controls(as_log(log), {from.begin(), given.from.size},
                              {to.begin(), given.to.size}, given.time, context);
  return Rcpp::List::create(Rcpp::Named("from") = from, Rcpp::Named("to") = to,
                            Rcpp::Named("chance") = glue::to_r(chance));
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_forecast_measures(SEXP model, SEXP rows, SEXP task) {
  const forecast::Past past = as_past(model);
  const forecast::Rows asked = as_rows(rows);
  asked.check(past.log.nodes());
  Rcpp::IntegerVector kinds = glue::allocate<INTSXP>(asked.size());
  std::array<size_t, forecast::kKinds> counts{};
  for (size_t row = 0; row < asked.size(); ++row) {
    const forecast::Kind kind =
        past.log.kind(asked.sender(row), asked.receiver(row), asked.time[row]);
    kinds.begin()[row] = kind + 1;
    ++counts[kind];
  }
  Rcpp::List measures;
  std::array<double*, forecast::kKinds> out{};
  for (size_t kind = 0; kind < out.size(); ++kind) {
    Rcpp::NumericVector matrix = glue::allocate_array({forecast::History::kMeasures, counts[kind]});
    out[kind] = matrix.begin();
    measures.push_back(matrix);
  }
  ipp::Context context = glue::context(task);
  forecast::measure(past, asked, out, context);
  return Rcpp::List::create(Rcpp::Named("measures") = measures, Rcpp::Named("kind") = kinds);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_forecast_likelihood(SEXP curves, SEXP sample, SEXP task) {
  ipp::Context context = glue::context(task);
  const forecast::Likelihood result = forecast::likelihood(
      as_curves(curves),
      {doubles_in(sample, "measures"), doubles_in(sample, "offset"), integers_in(sample, "event")},
      context);
  return Rcpp::List::create(Rcpp::Named("loss") = result.loss,
                            Rcpp::Named("gradient") = glue::to_r(result.gradient),
                            Rcpp::Named("log_odds") = glue::to_r(result.log_odds));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_forecast_information(SEXP curves, SEXP measures, SEXP weight, SEXP task) {
  ipp::Context context = glue::context(task);
  const forecast::Curves view = as_curves(curves);
  Rcpp::NumericVector result = glue::to_r(
      forecast::information(view, glue::doubles(measures), glue::doubles(weight), context));
  result.attr("dim") = Rcpp::Dimension(view.coefficients.size, view.coefficients.size);
  return result;
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_forecast_rates(SEXP model, SEXP rows, SEXP task) {
  ipp::Context context = glue::context(task);
  return glue::to_r(forecast::rates(as_model(model), as_rows(rows), context));
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_forecast_tails(SEXP model, SEXP rows, SEXP max_strangers, SEXP task) {
  ipp::Context context = glue::context(task);
  return glue::to_r(
      forecast::tail_shares(as_model(model), as_rows(rows), glue::count(max_strangers), context));
}
