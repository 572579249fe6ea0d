// One pass over a table in a text file: is every row whole, and what do its columns hold?
#ifndef IPP_CORE_TEXT_SCAN_H_
#define IPP_CORE_TEXT_SCAN_H_

#include <functional>
#include <ostream>

#include "content.h"
#include "records.h"
#include "timestamp.h"

namespace ipp {

// Which lines that start with # or % are comments.
enum class Comments { kNone, kAll, kUnlessRows };

struct TableShape {
  std::int64_t skip;  // lines above the first row
  std::size_t width;
  Comments comments;
  std::vector<std::size_t> columns;  // those wanted
  std::size_t stamp_column;          // to parse as dates on the way, or `width` for none
};

struct TableScan {
  std::string problem;  // "width", "quote", "binary" or empty; the scan stops at the first
  std::int64_t problem_line = 0;
  std::size_t problem_width = 0;

  std::int64_t rows = 0, lines = 0;
  bool plain = true;  // nothing but plain records and empty lines below the skipped lines
  std::vector<Content> content;
  std::vector<double> run_row, run_line;  // where each run of rows on successive lines starts
  std::vector<double> marked_rows, marked_comments;  // lines with both a marker and a row's shape
  std::vector<double> swallowing;  // lines whose quote may have taken in the rows below

  bool stamped = false;  // every field of the stamp column was a date
  bool has_clock = false;
  std::vector<double> seconds;
  std::vector<char> zoned;
};

// Whether a line that starts with a marker could be a row, such as: #rstats,ann,12.
inline bool shaped_like_row(const Record& record, std::size_t width) {
  const auto& fields = record.fields;
  if (record.open_quote || fields.size() != width || fields[0].size() < 2) return false;
  if (fields[0][1] == ' ' || fields[0][1] == fields[0][0]) return false;
  return std::any_of(fields.begin() + 1, fields.end(),
                     [](auto field) { return !field.empty() && is_digit(field.back()); }) ||
         TimestampParser::parse(fields.back(), DateOrder::kDayFirst);
}

inline bool is_comment(const Record& record, const TableShape& shape, TableScan& scan) {
  if (!record.marked || shape.comments == Comments::kNone) return false;
  if (!shaped_like_row(record, shape.width)) return true;
  const bool comment = shape.comments == Comments::kAll;
  (comment ? scan.marked_comments : scan.marked_rows).push_back(static_cast<double>(record.line));
  return comment;
}

inline void add_stamp(std::string_view field, TableScan& scan) {
  const auto stamp = TimestampParser::parse(field, DateOrder::kUnknown);
  scan.stamped = stamp.has_value();
  if (!stamp) return;
  scan.seconds.push_back(stamp->seconds);
  scan.zoned.push_back(static_cast<char>(stamp->zoned));
  scan.has_clock |= stamp->has_clock;
}

// A row of the copy: a 0, so that no line is blank, then the wanted fields, all between tabs.
inline void copy_row(const Record& record, const TableShape& shape, std::string& row,
                     std::ostream& copy) {
  row.assign("0");
  for (const std::size_t column : shape.columns) {
    row.push_back('\t');
    for (const char c : record.fields[column]) row.push_back(c == '\t' ? ' ' : c);
  }
  row.push_back('\n');
  copy.write(row.data(), static_cast<std::streamsize>(row.size()));
}

// Writes the wanted columns to `copy`, if given. Calls `poll` now and then.
inline TableScan scan_table(RecordReader& reader, const TableShape& shape, std::ostream* copy,
                            const std::function<void()>& poll) {
  TableScan scan;
  scan.content.assign(shape.columns.size(), Content::kInteger);
  scan.stamped = shape.stamp_column < shape.width;
  reader.skip_lines(shape.skip);
  Record record;
  std::string row;
  std::int64_t last_line = shape.skip;
  const auto count_row = [&](std::int64_t line) {
    if (++scan.rows == 1 || line != last_line + 1) {
      scan.run_row.push_back(static_cast<double>(scan.rows));
      scan.run_line.push_back(static_cast<double>(line));
    }
    last_line = line;
  };
  const bool may_skim = copy == nullptr && ends_numbers(reader.sep());
  std::vector<Content> numbers(shape.width);
  std::string_view text;
  for (std::int64_t seen = 1; scan.problem.empty() && reader.next_line(text); ++seen) {
    if (seen % 65536 == 0) poll();
    // Most rows of a large file are bare numbers, which need not be split.
    if (may_skim && !scan.stamped && classify_numbers(text, reader.sep(), numbers)) {
      count_row(reader.lines_read());
      for (std::size_t k = 0; k < shape.columns.size(); ++k) {
        scan.content[k] = std::max(scan.content[k], numbers[shape.columns[k]]);
      }
      continue;
    }
    reader.finish(text, record);
    if (record.blank() || is_comment(record, shape, scan)) {
      scan.plain &= record.plain && record.fields.size() <= 1 && !record.marked;
      continue;
    }
    scan.problem_line = record.line;
    scan.problem_width = record.fields.size();
    if (record.open_quote || record.fields.size() != shape.width) {
      scan.problem = record.open_quote ? "quote" : "width";
      break;
    }
    scan.plain &= record.plain;
    count_row(record.line);
    if (record.swallows) scan.swallowing.push_back(static_cast<double>(record.line));
    for (std::size_t k = 0; k < shape.columns.size(); ++k) {
      const std::string_view field = record.fields[shape.columns[k]];
      if (scan.content[k] != Content::kText) {
        scan.content[k] = std::max(scan.content[k], classify(field));
      }
      if (scan.content[k] == Content::kText && field.find('\0') != field.npos) {
        scan.problem = "binary";
      }
    }
    if (scan.stamped) add_stamp(record.fields[shape.stamp_column], scan);
    if (copy) copy_row(record, shape, row, *copy);
  }
  scan.lines = reader.lines_read();
  return scan;
}

}  // namespace ipp

#endif  // IPP_CORE_TEXT_SCAN_H_
