// Conversions between R values and the core's views of them.
//
// Nothing is coerced: a view must point into memory that R keeps alive, so a wrong type is an
// error.
#ifndef IPP_GLUE_H_
#define IPP_GLUE_H_

#include <Rcpp/Light>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "core/events/columns.h"
#include "core/fit/project.h"
#include "core/intensity/mixture.h"
#include "core/intensity/profiles.h"

namespace ipp::glue {

// Runs R's own code, turning an error or an interrupt into an exception that frees what C++ holds.
template <class Call>
SEXP protect(const Call& call) {
  return Rcpp::unwindProtect(std::function<SEXP()>(call));
}

// NULL is an empty view. Reading the data pointer may allocate, for a compact sequence.
inline Span<const double> doubles(SEXP x) {
  if (Rf_isNull(x)) return {};
  require(TYPEOF(x) == REALSXP, "The object is damaged: a field is not of type double.");
  return {REAL_RO(x), static_cast<size_t>(Rf_xlength(x))};
}

inline Span<const int> integers(SEXP x) {
  if (Rf_isNull(x)) return {};
  require(TYPEOF(x) == INTSXP, "The object is damaged: a field is not of type integer.");
  return {INTEGER_RO(x), static_cast<size_t>(Rf_xlength(x))};
}

// A list's element, or NULL.
inline SEXP field(SEXP list, const char* name) {
  require(TYPEOF(list) == VECSXP, "The object is damaged: a field is not a list.");
  const Rcpp::List fields(list);
  return fields.hasAttribute("names") && fields.containsElementNamed(name) ? SEXP(fields[name])
                                                                           : R_NilValue;
}

inline Span<const int> integers_in(SEXP list, const char* name) {
  return integers(field(list, name));
}

inline Span<const double> doubles_in(SEXP list, const char* name) {
  return doubles(field(list, name));
}

inline size_t count(SEXP x) {
  const auto value = Rcpp::as<double>(x);
  require(value >= 0 && value <= 0x1p52, "The object is damaged: a size is out of range.");
  return static_cast<size_t>(value);
}

// An uninitialised vector.
template <int Type>
Rcpp::Vector<Type> allocate(size_t size) {
  Rcpp::Vector<Type> result(
      protect([&] { return Rf_allocVector(Type, static_cast<R_xlen_t>(size)); }));
  prefer_large_pages(result.begin(), size * sizeof(*result.begin()));
  return result;
}

inline Rcpp::NumericVector allocate_array(const std::vector<size_t>& extents) {
  double size = 1;
  for (const size_t extent : extents) size *= static_cast<double>(extent);
  require(size <= 0x1p52, "The result is too large for R.");
  Rcpp::NumericVector result = allocate<REALSXP>(static_cast<size_t>(size));
  result.attr("dim") = Rcpp::IntegerVector(extents.begin(), extents.end());
  return result;
}

inline Rcpp::NumericVector to_r(const std::vector<double>& values) {
  Rcpp::NumericVector result = allocate<REALSXP>(values.size());
  std::copy(values.begin(), values.end(), result.begin());
  return result;
}

// `task` is a list of `threads`, and `progress`: NULL, or a function of the share done. See
// two_lanes() in R for the attribute.
inline Context context(SEXP task) {
  SEXP progress = field(task, "progress"), threads = field(task, "threads");
  const bool serial = Rf_asLogical(Rf_getAttrib(threads, Rf_install("serial"))) == TRUE;
  return {count(threads),
          [progress](double share) {
            if (!Rf_isNull(progress)) Rcpp::Function{progress}(share);
            protect([] {
              R_CheckUserInterrupt();
              return R_NilValue;
            });
          },
          serial};
}

inline Index index(SEXP x) {
  const Index result{doubles(field(x, "offset")), integers(field(x, "column")),
                     doubles(field(x, "time")),   doubles(field(x, "weight")),
                     count(field(x, "columns")),  doubles(field(x, "end"))};
  require(result.column.size == result.time.size && result.columns <= INT32_MAX &&
              (result.weight.empty() || result.weight.size == result.time.size) &&
              (result.end.empty() || result.end.size == result.time.size),
          "The event index is damaged: its fields differ in length.");
  return result;
}

// From the list that core_columns() makes in R.
inline Columns columns(SEXP x) {
  const Columns result{count(field(x, "stride")), integers(field(x, "node")),
                       integers(field(x, "layer"))};
  require(result.stride > 0, "A partner has no column.");
  return result;
}

// A new index, as an R list and as the core's view of it.
struct NewIndex {
  NewIndex() = default;
  NewIndex(size_t rows, size_t columns, size_t entries, bool weighted, bool spells = false) {
    require(rows <= INT32_MAX && columns <= INT32_MAX, "The network has too many nodes.");
    Rcpp::NumericVector offset = allocate<REALSXP>(rows + 1);
    Rcpp::IntegerVector column = allocate<INTSXP>(entries);
    Rcpp::NumericVector time = allocate<REALSXP>(entries);
    Rcpp::NumericVector weight = allocate<REALSXP>(weighted ? entries : 0);
    view = {{offset.begin(), rows + 1},
            {column.begin(), entries},
            {time.begin(), entries},
            {weight.begin(), weighted ? entries : 0},
            columns};
    list = Rcpp::List::create(Rcpp::Named("offset") = offset, Rcpp::Named("column") = column,
                              Rcpp::Named("time") = time,
                              Rcpp::Named("weight") = weighted ? SEXP(weight) : R_NilValue,
                              Rcpp::Named("columns") = static_cast<double>(columns));
    if (!spells) return;
    Rcpp::NumericVector end = allocate<REALSXP>(entries);
    view.end = {end.begin(), entries};
    list.push_back(end, "end");
  }

  Rcpp::List list;
  MutableIndex view;
};

inline Sampling sampling(SEXP x) {
  const std::map<std::string, Shape> shapes{{"uniform", Shape::kUniform},
                                            {"epanechnikov", Shape::kEpanechnikov},
                                            {"triangular", Shape::kTriangular},
                                            {"biweight", Shape::kBiweight}};
  const auto shape = shapes.find(Rcpp::as<std::string>(field(x, "shape")));
  require(shape != shapes.end(), "The intensity is damaged: its kernel is unknown.");
  return {doubles(field(x, "centre")),
          doubles(field(x, "lower")),
          doubles(field(x, "upper")),
          doubles(field(x, "scale")),
          shape->second,
          Rcpp::as<double>(field(x, "bandwidth")),
          {doubles(field(x, "exact_lower")), doubles(field(x, "exact_upper")),
           Rcpp::as<double>(field(x, "fuzz"))}};
}

inline Reweighting reweighting(SEXP x) {
  return {Rcpp::as<bool>(field(x, "square_root")), doubles(field(x, "column_scale"))};
}

// From the list that profile_source() makes in R.
inline ProfileSource source(SEXP x) {
  const Index events = index(field(x, "index"));
  SEXP rows = field(x, "rows");
  const Span<const int> listed = integers(rows);
  return {events,
          {listed, Rf_isNull(rows) ? events.rows() : listed.size},
          sampling(field(x, "sampling")),
          reweighting(x),
          !Rf_isNull(field(x, "components"))};
}

// The same list as a `source` and its `fill`, which mixes the components of an adaptive estimator.
struct Profiler {
  explicit Profiler(SEXP x) : source(glue::source(x)) {
    if (Rf_isNull(field(x, "components"))) return;
    std::vector<ProfileSource> components;
    for (SEXP component : Rcpp::List(field(x, "components")))
      components.push_back(glue::source(component));
    mixture.emplace(source, std::move(components), Rcpp::as<double>(field(x, "prior")));
  }
  Profiler(const Profiler&) = delete;

  ProfileSource source;
  std::optional<Mixture> mixture;
  Fill fill = [this](size_t chunk, Profiles& profiles) {
    mixture ? mixture->fill(chunk, profiles) : source.fill(chunk, profiles);
  };
};

// From a list of the matrix `values` and `row_of_column`.
inline Basis basis(SEXP x) {
  SEXP values = field(x, "values");
  require(Rf_isMatrix(values), "The fit is damaged: its basis is not a matrix.");
  return {doubles(values), static_cast<size_t>(Rf_nrows(values)),
          static_cast<size_t>(Rf_ncols(values)), integers(field(x, "row_of_column"))};
}

}  // namespace ipp::glue

#endif  // IPP_GLUE_H_
