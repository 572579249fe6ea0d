// Glue for projection.
#include "core/fit/halves.h"
#include "core/fit/noise.h"
#include "core/fit/project.h"
#include "core/intensity/slopes.h"
#include "core/intensity/variances.h"
#include "glue.h"

namespace glue = ipp::glue;

namespace {

Rcpp::NumericVector projection(const ipp::ProfileSource& profiles, const ipp::Fill& fill,
                               SEXP basis, bool squared, SEXP slot, SEXP task) {
  const ipp::Basis view = glue::basis(basis);
  const auto slots = glue::integers(slot);
  ipp::Context context = glue::context(task);
  Rcpp::NumericVector result =
      glue::allocate_array({profiles.rows().count, view.dimension, slots.size});
  ipp::project(profiles, fill, ipp::pack_basis(view, squared, profiles, context),
               {result.begin(), view.dimension, slots, NA_REAL}, context);
  return result;
}

// `blocks` has an element for each component of the source, or one if it has none.
ipp::Fill variances_of(const glue::Profiler& profiles, const Rcpp::List& blocks) {
  const auto& mixture = profiles.mixture;
  std::vector<ipp::TimeBlocks> views;
  for (size_t k = 0; k < (mixture ? mixture->size() : 1); ++k) {
    SEXP x = blocks.at(k);
    views.push_back({glue::integers(glue::field(x, "offset")), glue::doubles(glue::field(x, "end")),
                     glue::doubles(glue::field(x, "mass")), glue::doubles(glue::field(x, "link"))});
    views[k].check((mixture ? mixture->component(k) : profiles.source).sampling().slots());
  }
  return [&profiles, views](size_t chunk, ipp::Profiles& out) {
    profiles.mixture ? ipp::fill_variances(*profiles.mixture, views, chunk, out)
                     : ipp::fill_variances(profiles.source, views[0], chunk, out);
  };
}

}  // namespace

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_project(SEXP source, SEXP basis, SEXP slot, SEXP task) {
  const glue::Profiler profiles(source);
  return projection(profiles.source, profiles.fill, basis, false, slot, task);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_project_variances(SEXP source, const Rcpp::List& blocks, SEXP basis,
                                          SEXP slot, SEXP task) {
  const glue::Profiler profiles(source);
  return projection(profiles.source, variances_of(profiles, blocks), basis, true, slot, task);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_measure_noise(SEXP source, const Rcpp::List& blocks, SEXP weight, SEXP basis,
                             SEXP task) {
  const glue::Profiler profiles(source);
  const ipp::Basis view = glue::basis(basis);
  ipp::Context context = glue::context(task);
  const std::vector<size_t> extents{profiles.source.rows().count, view.dimension};
  Rcpp::NumericVector measured = glue::allocate_array(extents);
  Rcpp::NumericVector from_blocks = glue::allocate_array(extents);
  Rcpp::NumericVector squares = glue::allocate_array(extents);
  ipp::measure_noise(profiles.source, profiles.fill, variances_of(profiles, blocks),
                     glue::doubles(weight), ipp::pack_basis(view, false, profiles.source, context),
                     {measured.begin(), from_blocks.begin(), squares.begin(), view.dimension},
                     context);
  return Rcpp::List::create(Rcpp::Named("measured") = measured, Rcpp::Named("blocks") = from_blocks,
                            Rcpp::Named("squares") = squares);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_project_slopes(SEXP source, SEXP scale_rate, SEXP basis, SEXP slot,
                                       SEXP task) {
  const ipp::ProfileSource profiles = glue::source(source);
  const auto rate = glue::doubles(scale_rate);
  const ipp::Fill fill = [&](size_t chunk, ipp::Profiles& out) {
    ipp::fill_slopes(profiles, rate, chunk, out);
  };
  return projection(profiles, fill, basis, false, slot, task);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_profile_energy(SEXP source, SEXP basis, SEXP task) {
  const glue::Profiler profiler(source);
  const ipp::ProfileSource& profiles = profiler.source;
  ipp::Context context = glue::context(task);
  const std::vector<size_t> extents{profiles.rows().count, profiles.sampling().slots()};
  Rcpp::NumericVector total = glue::allocate_array(extents);
  Rcpp::NumericVector projected = glue::allocate_array(extents);
  ipp::profile_energy(profiles, profiler.fill,
                      ipp::pack_basis(glue::basis(basis), false, profiles, context), total.begin(),
                      projected.begin(), context);
  return Rcpp::List::create(Rcpp::Named("total") = total, Rcpp::Named("projected") = projected);
}

// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_half_energy(SEXP source, SEXP halving, SEXP basis, bool unit_length, SEXP task) {
  const ipp::ProfileSource profiles = glue::source(source);
  const ipp::Halving rule{Rcpp::as<double>(glue::field(halving, "origin")),
                          Rcpp::as<double>(glue::field(halving, "stretch"))};
  ipp::Context context = glue::context(task);
  const ipp::HalfEnergy energy = ipp::half_energy(
      profiles, rule, ipp::pack_basis(glue::basis(basis), false, profiles, context), unit_length,
      context);
  const auto to_list = [](const ipp::HalfSums& sums) {
    return Rcpp::List::create(Rcpp::Named("squares") = sums.squares,
                              Rcpp::Named("products") = sums.products);
  };
  return Rcpp::List::create(Rcpp::Named("total") = to_list(energy.total),
                            Rcpp::Named("projected") = to_list(energy.projected));
}
