// Splits a delimited text file into records and fields, and knows the line of each.
//
// data.table::fread() converts the values. It is lenient about shape, though: it skips ragged lines
// at the top, stops at them further down, and has no comments. This reader is the strict judge.
#ifndef IPP_CORE_TEXT_RECORDS_H_
#define IPP_CORE_TEXT_RECORDS_H_

#include <algorithm>
#include <cstdint>
#include <cstring>
#include <deque>
#include <fstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

namespace ipp {

// Lines that end in LF, CRLF or CR, read in blocks from `size` bytes that start at `offset`.
class LineReader {
 public:
  LineReader(const std::string& path, std::int64_t offset, std::int64_t size)
      : in_(path, std::ios::binary), buffer_(1 << 16), left_(size) {
    if (!in_) throw std::runtime_error("Cannot open " + path);
    in_.seekg(offset);
  }

  // The view lasts until the next call.
  bool next(std::string_view& line) {
    for (;;) {
      if (feed_ <= begin_) feed_ = find('\n', end_);
      const std::size_t stop = find('\r', feed_);
      // A CR at the end of the block may be the first half of a CRLF.
      if (!at_end_ && stop + 1 >= end_) {
        refill();
        continue;
      }
      if (begin_ == end_) return false;
      line = std::string_view(buffer_.data() + begin_, stop - begin_);
      begin_ = std::min(end_, (stop + 1 == feed_ ? feed_ : stop) + 1);
      ++number_;
      return true;
    }
  }

  std::int64_t number() const { return number_; }

 private:
  std::size_t find(char c, std::size_t limit) const {
    const void* hit = std::memchr(buffer_.data() + begin_, c, limit - begin_);
    return hit ? static_cast<std::size_t>(static_cast<const char*>(hit) - buffer_.data()) : limit;
  }

  void refill() {
    std::memmove(buffer_.data(), buffer_.data() + begin_, end_ - begin_);
    end_ -= begin_;
    begin_ = feed_ = 0;
    if (end_ > kLongestLine) throw std::runtime_error("A line is longer than 64 MiB.");
    if (end_ > buffer_.size() / 2) buffer_.resize(2 * buffer_.size());
    const auto room = static_cast<std::int64_t>(buffer_.size() - end_);
    in_.read(buffer_.data() + end_, static_cast<std::streamsize>(std::min(room, left_)));
    left_ -= in_.gcount();
    if (in_.bad()) throw std::runtime_error("The file could not be read to its end.");
    end_ += static_cast<std::size_t>(in_.gcount());
    at_end_ = in_.gcount() == 0;
  }

  static constexpr std::size_t kLongestLine = 1 << 26;
  std::ifstream in_;
  std::vector<char> buffer_;
  std::int64_t left_;
  std::size_t begin_ = 0, end_ = 0;
  std::size_t feed_ = 0;  // the next LF, or end_
  std::int64_t number_ = 0;
  bool at_end_ = false;
};

// What a spreadsheet writes for a failed formula. It starts a row, not a comment.
inline bool starts_with_cell_error(std::string_view text) {
  constexpr std::string_view kErrors[] = {"#N/A",   "#REF!", "#VALUE!", "#DIV/0!",
                                          "#NAME?", "#NUM!", "#NULL!"};
  return std::any_of(std::begin(kErrors), std::end(kErrors),
                     [&](auto error) { return text.substr(0, error.size()) == error; });
}

struct Record {
  std::vector<std::string_view> fields;  // without quotes and padding
  std::int64_t line = 0;                 // where it starts
  bool marked = false;                   // starts with # or %
  bool plain = true;                     // any reader would split it this way
  bool open_quote = false;
  bool swallows = false;  // a quoted field spans lines that all have as many separators

  bool blank() const {
    return !open_quote &&
           std::all_of(fields.begin(), fields.end(), [](auto field) { return field.empty(); });
  }
};

struct Dialect {
  char sep;            // a space stands for any run of spaces and tabs
  bool quoted = true;  // else a quote is a character like any other
};

class RecordReader {
 public:
  RecordReader(const std::string& path, Dialect dialect, std::int64_t offset = 0,
               std::int64_t size = INT64_MAX)
      : lines_(path, offset, size), sep_(dialect.sep), quoted_(dialect.quoted) {}

  char sep() const { return sep_; }
  std::int64_t lines_read() const { return lines_.number(); }

  void skip_lines(std::int64_t count) {
    std::string_view line;
    while (count-- > 0 && lines_.next(line)) {
    }
  }

  // The fields last until the next call.
  bool next(Record& record) {
    std::string_view text;
    if (!next_line(text)) return false;
    finish(text, record);
    return true;
  }

  // The two steps of next(). A record may go on past the line that it starts on.
  bool next_line(std::string_view& text) { return lines_.next(text); }

  void finish(std::string_view text, Record& record) {
    record.line = lines_.number();
    record.plain = true;
    record.swallows = false;
    if (text.size() >= 3 && text[0] == '\xEF' && text.substr(1, 2) == "\xBB\xBF") {
      text.remove_prefix(3);
      record.plain = false;
    }
    const std::size_t first = skip_padding(text, 0);
    record.marked = first < text.size() && (text[first] == '#' || text[first] == '%') &&
                    !starts_with_cell_error(text.substr(first));
    split(text, false, record);
    if (record.open_quote && !record.marked) join_lines(text, record);
  }

 private:
  // A quoted field may hold line breaks. The bound keeps a stray quote from costing much.
  void join_lines(std::string_view text, Record& record) {
    const auto seps = [&](auto line) { return std::count(line.begin(), line.end(), sep_); };
    const auto first_seps = seps(text);
    record.swallows = first_seps >= 2;
    joined_.assign(text);
    for (int k = 0; record.open_quote && k < 1000 && joined_.size() < (1 << 20); ++k) {
      if (!lines_.next(text)) break;
      record.swallows &= text.empty() || seps(text) == first_seps;
      joined_.append(" ").append(text);
      if (text.find('"') != text.npos) split(joined_, true, record);
    }
    if (record.open_quote) record.fields.clear();
    record.plain = false;
  }

  bool is_sep(char c) const { return c == sep_ || (sep_ == ' ' && c == '\t'); }

  std::size_t find_sep(std::string_view text, std::size_t at) const {
    if (sep_ != ' ') return std::min(text.find(sep_, at), text.size());
    while (at < text.size() && !is_sep(text[at])) ++at;
    return at;
  }

  bool is_padding(char c) const {
    return c <= ' ' && (c == ' ' || c == '\0' || c == '\x1A' || (c == '\t' && sep_ != '\t'));
  }

  std::size_t skip_padding(std::string_view text, std::size_t at) const {
    while (at < text.size() && is_padding(text[at])) ++at;
    return at;
  }

  std::string_view trim(std::string_view field, Record& record) const {
    const std::size_t size = field.size();
    field.remove_prefix(skip_padding(field, 0));
    while (!field.empty() && is_padding(field.back())) field.remove_suffix(1);
    if (field.size() != size) record.plain = false;
    return field;
  }

  void split(std::string_view text, bool joined, Record& record) {
    record.fields.clear();
    record.open_quote = false;
    if (!unescaped_.empty()) unescaped_.clear();
    for (std::size_t at = 0;; ++at) {
      const std::size_t start = skip_padding(text, at);
      if (start != at) record.plain = false;
      at = start;
      if (sep_ == ' ' && at == text.size()) return;
      if (!quoted_ || at == text.size() || text[at] != '"' ||
          !take_quoted(text, joined, at, record)) {
        if (record.open_quote) return;
        at = find_sep(text, at);
        record.fields.push_back(trim(std::string_view(text.data() + start, at - start), record));
      }
      if (at == text.size()) return;
      if (text[at] != sep_) record.plain = false;
    }
  }

  bool ends_field(std::string_view text, std::size_t& at) const {
    if (sep_ != ' ') at = skip_padding(text, at);
    return at == text.size() || is_sep(text[at]);
  }

  // Takes the quoted field at `at`, in which "" and \" stand for a quote, and moves past it.
  // Fails if the quote stays open, or closes in mid-field as in: "Big" Joe.
  bool take_quoted(std::string_view text, bool joined, std::size_t& at, Record& record) {
    std::string* copy = nullptr;
    for (std::size_t from = at + 1;;) {
      const std::size_t quote = text.find('"', from);
      if (quote == text.npos) break;
      std::size_t after = quote + 1;
      std::string_view piece = text.substr(from, quote - from);
      const bool escaped = !piece.empty() && piece.back() == '\\';
      std::size_t beyond = after + 1;
      const bool doubled =
          after < text.size() && text[after] == '"' && !(escaped && ends_field(text, beyond));
      if (!doubled && ends_field(text, after)) {
        if (escaped || after != quote + 1) record.plain = false;
        record.fields.push_back(trim(copy ? copy->append(piece) : piece, record));
        at = after;
        return true;
      }
      record.plain = false;
      if (!doubled && !escaped) {
        record.open_quote = joined;
        return false;
      }
      if (!doubled) piece.remove_suffix(1);
      if (!copy) copy = &unescaped_.emplace_back();
      copy->append(piece).push_back('"');
      from = quote + (doubled ? 2 : 1);
    }
    record.open_quote = true;
    return false;
  }

  LineReader lines_;
  char sep_;
  bool quoted_;
  std::string joined_;
  std::deque<std::string> unescaped_;
};

}  // namespace ipp

#endif  // IPP_CORE_TEXT_RECORDS_H_
