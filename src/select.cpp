// Glue for choosing the smoothing.
#include "core/select/cross_validation.h"
#include "glue.h"

namespace glue = ipp::glue;

// [[Rcpp::export(rng = false)]]
double cpp_cross_validate(SEXP source, SEXP basis, SEXP cells, SEXP task) {
  const ipp::ProfileSource profiles = glue::source(source);
  const ipp::Cells view{
      glue::doubles(glue::field(cells, "start")), glue::doubles(glue::field(cells, "end")),
      glue::integers(glue::field(cells, "left")), glue::integers(glue::field(cells, "right"))};
  ipp::Context context = glue::context(task);
  const ipp::OwnedBlock panels = ipp::pack_basis(glue::basis(basis), false, profiles, context);
  return ipp::cross_validate(profiles, panels, view, context);
}
