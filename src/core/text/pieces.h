// The scan of a large table, in pieces on several threads.
#ifndef IPP_CORE_TEXT_PIECES_H_
#define IPP_CORE_TEXT_PIECES_H_

#include <limits>
#include <optional>

#include "../base/threads.h"
#include "scan.h"

namespace ipp {

// Offsets that cut a file after line feeds, about every mebibyte, from 0 to its size.
inline std::vector<std::int64_t> cut_at_lines(const std::string& path) {
  std::ifstream in(path, std::ios::binary | std::ios::ate);
  const std::int64_t size = in.tellg();
  std::vector<std::int64_t> cuts{0};
  while (cuts.back() < size) {
    in.seekg(cuts.back() + (1 << 20));
    in.ignore(std::numeric_limits<std::streamsize>::max(), '\n');
    cuts.push_back(in.good() ? static_cast<std::int64_t>(in.tellg()) : size);
  }
  return cuts;
}

inline void append_scan(TableScan& all, const TableScan& next) {
  const auto append = [](std::vector<double>& to, const std::vector<double>& from, auto shift) {
    for (const double value : from) to.push_back(value + static_cast<double>(shift));
  };
  append(all.run_row, next.run_row, all.rows);
  append(all.run_line, next.run_line, all.lines);
  append(all.marked_rows, next.marked_rows, all.lines);
  append(all.marked_comments, next.marked_comments, all.lines);
  append(all.swallowing, next.swallowing, all.lines);
  all.seconds.insert(all.seconds.end(), next.seconds.begin(), next.seconds.end());
  all.zoned.insert(all.zoned.end(), next.zoned.begin(), next.zoned.end());
  for (std::size_t k = 0; k < all.content.size(); ++k) {
    all.content[k] = std::max(all.content[k], next.content[k]);
  }
  all.plain &= next.plain;
  all.stamped &= next.stamped;
  all.has_clock |= next.has_clock;
  all.rows += next.rows;
  all.lines += next.lines;
}

// Gives up where a piece has a problem, which may only be a cut inside a quoted field. If none has,
// each piece starts on a record, since the one before ended on one.
inline std::optional<TableScan> scan_in_pieces(const std::string& path, Dialect dialect,
                                               const TableShape& shape, Context& context) {
  const std::vector<std::int64_t> cuts = cut_at_lines(path);
  if (cuts.size() <= 2) return std::nullopt;
  std::vector<TableScan> scans(cuts.size() - 1);
  parallel_for(context, scans.size(), [&](std::size_t k, std::size_t) {
    RecordReader reader(path, dialect, cuts[k], cuts[k + 1] - cuts[k]);
    TableShape own = shape;
    if (k > 0) own.skip = 0;
    scans[k] = scan_table(reader, own, nullptr, [] {});
  });
  std::size_t stamps = 0;
  for (const TableScan& scan : scans) {
    if (!scan.problem.empty() || scans[0].lines < shape.skip) return std::nullopt;
    stamps += scan.seconds.size();
  }
  TableScan all = std::move(scans[0]);
  all.seconds.reserve(stamps);
  all.zoned.reserve(stamps);
  for (std::size_t k = 1; k < scans.size(); ++k) append_scan(all, std::exchange(scans[k], {}));
  return all;
}

}  // namespace ipp

#endif  // IPP_CORE_TEXT_PIECES_H_
