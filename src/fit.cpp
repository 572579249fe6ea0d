// Glue for learning the subspace.
#include <memory>

#include "core/base/simd.h"
#include "core/fit/moment.h"
#include "core/fit/walk.h"
#include "core/linalg/spectrum.h"
#include "glue.h"

namespace glue = ipp::glue;

namespace {

SEXP moment_tag() { return Rf_install("ipp_moment"); }

ipp::Moment& moment_of(SEXP pointer) {
  ipp::require(TYPEOF(pointer) == EXTPTRSXP && R_ExternalPtrTag(pointer) == moment_tag() &&
                   R_ExternalPtrAddr(pointer) != nullptr,
               "The operator has been released.");
  return *static_cast<ipp::Moment*>(R_ExternalPtrAddr(pointer));
}

// A block travels through R as a raw vector of its panels, which serialises at the speed of memory.
Rcpp::RawVector to_raw(const ipp::Block& block) {
  const size_t bytes = block.rows * ipp::kLanes * sizeof(double);
  Rcpp::RawVector raw = glue::allocate<RAWSXP>(bytes * block.panels.size());
  for (size_t p = 0; p < block.panels.size(); ++p) {
    std::memcpy(raw.begin() + p * bytes, block.panels[p], bytes);
  }
  return raw;
}

ipp::Block view_raw(SEXP raw, size_t rows) {
  const size_t bytes = rows * ipp::kLanes * sizeof(double);
  ipp::require(TYPEOF(raw) == RAWSXP && rows > 0 && static_cast<size_t>(XLENGTH(raw)) % bytes == 0,
               "A block of vectors does not match the size of the network.");
  ipp::Block block{rows, {}};
  for (size_t at = 0; at < static_cast<size_t>(XLENGTH(raw)); at += bytes) {
    block.panels.push_back(reinterpret_cast<double*>(RAW(raw) + at));
  }
  return block;
}

// An operator whose products come from an R function of a block, and of whether single precision
// will do. It returns a list of functions that each fetch one block to be added up, so that only
// one is in memory at a time.
class RemoteOperator : public ipp::Operator {
 public:
  RemoteOperator(SEXP function, size_t size, bool single)
      : function_(function), size_(size), single_(single) {}

  size_t size() const override { return size_; }

  bool has_single_product() const override { return single_; }

  void apply(const ipp::Block& x, const ipp::Block& y, ipp::Context& context) override {
    ask(x, y, false, context);
  }

  void apply_single(const ipp::Block& x, const ipp::Block& y, ipp::Context& context) override {
    ask(x, y, true, context);
  }

 private:
  void ask(const ipp::Block& x, const ipp::Block& y, bool single, ipp::Context& context) {
    const Rcpp::List parts = function_(to_raw(x), single);
    for (double* panel : y.panels) std::fill_n(panel, size_ * ipp::kLanes, 0.0);
    for (SEXP fetch : parts) {
      const Rcpp::RObject raw = Rcpp::Function{fetch}();
      const ipp::Block part = view_raw(raw, size_);
      ipp::require(part.columns() == y.columns(), "A worker returned the wrong number of vectors.");
      for (size_t p = 0; p < y.panels.size(); ++p) {
        std::transform(y.panels[p], y.panels[p] + size_ * ipp::kLanes, part.panels[p], y.panels[p],
                       std::plus<>());
      }
      context.poll();
    }
  }

  Rcpp::Function function_;
  size_t size_;
  bool single_;
};

// The first columns of a block, each signed so that its largest entry is positive. Among entries
// that tie up to rounding the first decides, so that the sign does not depend on the threads.
Rcpp::NumericVector signed_columns(const ipp::Block& block, size_t columns, ipp::Context& context) {
  Rcpp::NumericVector result = glue::allocate_array({block.rows, columns});
  double* all = result.begin();
  ipp::parallel_for(context, columns, [&](size_t k, size_t) {
    const ipp::Span<double> column{all + k * block.rows, block.rows};
    double largest = 0;
    for (size_t row = 0; row < block.rows; ++row) {
      column[row] = block(row, k);
      largest = std::max(largest, std::abs(column[row]));
    }
    double* lead = std::find_if(column.begin(), column.end() - 1,
                                [&](double x) { return std::abs(x) >= largest * (1 - 1e-12); });
    const double sign = *lead < 0 ? -1 : 1;
    for (double& x : column) x *= sign;
    *lead = largest;
  });
  return result;
}

}  // namespace

// The operator keeps `source` and `options` alive, since it points into them.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_moment(SEXP source, SEXP options, SEXP task) {
  const ipp::MomentOptions settings{glue::doubles(glue::field(options, "slot_weight")),
                                    Rcpp::as<bool>(glue::field(options, "unit_length")),
                                    glue::integers(glue::field(options, "coordinate")),
                                    glue::count(glue::field(options, "size")),
                                    glue::count(glue::field(options, "cache_bytes")),
                                    Rcpp::as<double>(glue::field(options, "min_single"))};
  ipp::Context context = glue::context(task);
  const Rcpp::List inputs = Rcpp::List::create(source, options);
  auto owned = std::make_unique<ipp::Moment>(glue::source(source), settings, context);
  const Rcpp::NumericVector diagonal = glue::to_r(owned->diagonal());
  const auto bytes = static_cast<double>(owned->bytes_read());
  const bool single = owned->has_single_product();
  const Rcpp::XPtr<ipp::Moment> pointer(owned.release(), true, moment_tag(), inputs);
  return Rcpp::List::create(Rcpp::Named("operator") = pointer, Rcpp::Named("diagonal") = diagonal,
                            Rcpp::Named("bytes_read") = bytes, Rcpp::Named("single") = single);
}

// [[Rcpp::export(rng = false)]]
void cpp_moment_release(SEXP moment) {
  moment_of(moment);
  Rcpp::XPtr<ipp::Moment>(moment).release();
  R_SetExternalPtrProtected(moment, R_NilValue);  // or its inputs outlast one more collection
}

// [[Rcpp::export(rng = false)]]
Rcpp::RawVector cpp_moment_apply(SEXP moment, SEXP block, SEXP task, bool single = false) {
  ipp::Moment& matrix = moment_of(moment);
  const ipp::Block given = view_raw(block, matrix.size());
  // R aligns its vectors to less than a cache line, which would double the lines fetched.
  const ipp::OwnedBlock x(given.rows, given.panels.size());
  const ipp::OwnedBlock y(given.rows, given.panels.size());
  for (size_t p = 0; p < x.panels.size(); ++p) {
    std::copy_n(given.panels[p], x.rows * ipp::kLanes, x.panels[p]);
  }
  ipp::Context context = glue::context(task);
  if (single && matrix.has_single_product()) {
    matrix.apply_single(x, y, context);
  } else {
    matrix.apply(x, y, context);
  }
  return to_raw(y);
}

// `moment` comes from cpp_moment(), or is an R function as RemoteOperator describes.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_spectrum(SEXP moment, SEXP request, SEXP task) {
  const ipp::SpectrumRequest settings{glue::doubles(glue::field(request, "diagonal")),
                                      Rcpp::as<bool>(glue::field(request, "hollow")),
                                      glue::doubles(glue::field(request, "tolerance")),
                                      glue::doubles(glue::field(request, "start")),
                                      glue::count(glue::field(request, "max_iterations")),
                                      glue::count(glue::field(request, "max_formed"))};
  std::unique_ptr<RemoteOperator> remote;
  if (Rf_isFunction(moment)) {
    remote = std::make_unique<RemoteOperator>(moment, settings.diagonal.size,
                                              Rcpp::as<bool>(glue::field(request, "single")));
  }
  ipp::Operator& matrix = remote ? static_cast<ipp::Operator&>(*remote) : moment_of(moment);
  ipp::Context context = glue::context(task);
  const ipp::Spectrum spectrum = ipp::top_spectrum(matrix, settings, context);
  const size_t columns =
      std::min(spectrum.values.size(), glue::count(glue::field(request, "vectors")));
  const Rcpp::NumericVector vectors = signed_columns(spectrum.vectors, columns, context);
  return Rcpp::List::create(
      Rcpp::Named("values") = spectrum.values, Rcpp::Named("vectors") = vectors,
      Rcpp::Named("errors") = spectrum.errors, Rcpp::Named("resolution") = spectrum.resolution,
      Rcpp::Named("products") = spectrum.products,
      Rcpp::Named("vector_products") = spectrum.vector_products);
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector cpp_walk_basis(SEXP summed, SEXP basis, SEXP node, SEXP steps, SEXP task) {
  ipp::Context context = glue::context(task);
  const ipp::Basis start = glue::basis(basis);
  Rcpp::NumericVector result = glue::allocate_array({start.rows, start.dimension});
  ipp::walk_basis(glue::index(summed), start, glue::integers(node), glue::count(steps),
                  result.begin(), context);
  return result;
}

// Uses the widest vector instructions that hold at most `width` doubles, and returns their width.
// [[Rcpp::export(rng = false)]]
int cpp_use_simd(int width) {
  return ipp::simd_width() = std::min(ipp::widest_simd(), width >= 8 ? 8 : width >= 4 ? 4 : 2);
}
