// Glue for reading files and times.
#include "core/text/pieces.h"
#include "glue.h"

namespace {

ipp::Dialect as_dialect(const std::string& sep, bool quoted) {
  if (sep.size() != 1) Rcpp::stop("The separator must be one character.");
  return {sep[0], quoted};
}

std::int64_t as_offset(double x) {
  if (!(x >= 0 && x < 9e18)) Rcpp::stop("A position in a file must be finite and not negative.");
  return static_cast<std::int64_t>(x);
}

template <typename Choice>
Choice choose(const std::string& name, std::initializer_list<const char*> names) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) Rcpp::stop("Unknown choice: " + name);
  return static_cast<Choice>(found - names.begin());
}

Rcpp::List wrap_stamps(SEXP seconds, SEXP zoned, bool has_clock) {
  return Rcpp::List::create(Rcpp::_["seconds"] = seconds, Rcpp::_["zoned"] = zoned,
                            Rcpp::_["has_clock"] = has_clock);
}

}  // namespace

// Up to `most` records that are not blank, from the first whole line after byte `offset`.
// A comment counts for a hundredth. Their fields come end to end, marked as UTF-8 but unchecked.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_read_records(const std::string& path, const std::string& sep, double most,
                            double skip, double offset, bool quoted) {
  ipp::RecordReader reader(path, as_dialect(sep, quoted), as_offset(offset));
  reader.skip_lines(as_offset(skip) + (offset > 0));
  std::vector<std::string> text;
  std::vector<double> width, line;
  std::vector<bool> marked, row_like, open_quote;
  ipp::Record record;
  for (double counted = 0; counted < most && reader.next(record);) {
    if (record.line % 65536 == 0) Rcpp::checkUserInterrupt();
    if (record.blank()) continue;
    for (const auto field : record.fields) {
      std::string& copy = text.emplace_back(field);
      std::replace(copy.begin(), copy.end(), '\0', ' ');
    }
    width.push_back(static_cast<double>(record.fields.size()));
    line.push_back(static_cast<double>(record.line));
    marked.push_back(record.marked);
    row_like.push_back(record.marked && ipp::shaped_like_row(record, record.fields.size()));
    open_quote.push_back(record.open_quote);
    counted += record.marked && !row_like.back() ? 0.01 : 1;
  }
  Rcpp::CharacterVector fields(text.size());
  for (R_xlen_t k = 0; k < fields.size(); ++k) {
    SET_STRING_ELT(fields, k, Rf_mkCharCE(text[k].c_str(), CE_UTF8));
  }
  return Rcpp::List::create(Rcpp::_["fields"] = fields, Rcpp::_["width"] = width,
                            Rcpp::_["line"] = line, Rcpp::_["marked"] = marked,
                            Rcpp::_["row_like"] = row_like, Rcpp::_["open_quote"] = open_quote);
}

// Columns count from 1; `stamp_column` is 0 and `copy` is "" for none.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_scan_table(const std::string& path, const std::string& sep, double skip, int width,
                          const std::string& comments, const std::vector<int>& columns,
                          int stamp_column, const std::string& copy, int threads,
                          bool quoted = true) {
  if (width < 1 || stamp_column < 0 || stamp_column > width) Rcpp::stop("No such column.");
  ipp::TableShape shape{as_offset(skip),
                        static_cast<std::size_t>(width),
                        choose<ipp::Comments>(comments, {"none", "all", "unless_rows"}),
                        {},
                        static_cast<std::size_t>(stamp_column == 0 ? width : stamp_column - 1)};
  for (const int column : columns) {
    if (column < 1 || column > width) Rcpp::stop("No such column.");
    shape.columns.push_back(static_cast<std::size_t>(column - 1));
  }
  const ipp::Dialect dialect = as_dialect(sep, quoted);
  ipp::RecordReader reader(path, dialect);
  std::ofstream out;
  if (!copy.empty()) out.open(copy, std::ios::binary);
  const Rcpp::List task = Rcpp::List::create(Rcpp::Named("threads") = threads);
  ipp::Context context = ipp::glue::context(task);
  auto found = copy.empty() ? ipp::scan_in_pieces(path, dialect, shape, context) : std::nullopt;
  if (!found) {
    found = ipp::scan_table(reader, shape, copy.empty() ? nullptr : &out, [&] { context.poll(); });
  }
  const ipp::TableScan& scan = *found;
  if (!copy.empty() && !out.flush()) Rcpp::stop("Cannot write a temporary file. Is the disk full?");

  const char* const classes[] = {"integer", "numeric", "character"};
  std::vector<std::string> content;
  for (const auto kind : scan.content) content.push_back(classes[static_cast<int>(kind)]);
  Rcpp::RObject stamps;
  if (scan.stamped) {
    Rcpp::LogicalVector zoned = ipp::glue::allocate<LGLSXP>(scan.zoned.size());
    std::copy(scan.zoned.begin(), scan.zoned.end(), zoned.begin());
    stamps = wrap_stamps(ipp::glue::to_r(scan.seconds), zoned, scan.has_clock);
  }
  return Rcpp::List::create(Rcpp::_["problem"] = scan.problem,
                            Rcpp::_["problem_line"] = static_cast<double>(scan.problem_line),
                            Rcpp::_["problem_width"] = static_cast<double>(scan.problem_width),
                            Rcpp::_["rows"] = static_cast<double>(scan.rows),
                            Rcpp::_["plain"] = scan.plain, Rcpp::_["classes"] = content,
                            Rcpp::_["run_row"] = scan.run_row, Rcpp::_["run_line"] = scan.run_line,
                            Rcpp::_["marked_rows"] = scan.marked_rows,
                            Rcpp::_["marked_comments"] = scan.marked_comments,
                            Rcpp::_["swallowing"] = scan.swallowing, Rcpp::_["stamps"] = stamps);
}

// `seconds` is NA where the text is not a date in this order.
// [[Rcpp::export(rng = false)]]
Rcpp::List cpp_parse_times(const Rcpp::CharacterVector& text, const std::string& order) {
  const auto date_order = choose<ipp::DateOrder>(order, {"unknown", "dmy", "mdy", "ymd"});
  Rcpp::NumericVector seconds(text.size(), NA_REAL);
  Rcpp::LogicalVector zoned(text.size());
  bool has_clock = false;
  for (R_xlen_t k = 0; k < text.size(); ++k) {
    if (k % 65536 == 65535) Rcpp::checkUserInterrupt();
    if (const auto stamp = ipp::TimestampParser::parse(CHAR(STRING_ELT(text, k)), date_order)) {
      seconds[k] = stamp->seconds;
      zoned[k] = stamp->zoned;
      has_clock |= stamp->has_clock;
    }
  }
  return wrap_stamps(seconds, zoned, has_clock);
}
