// Dates and times from text, whatever the computer's locale and zone. All of the text must fit.
#ifndef IPP_CORE_TEXT_TIMESTAMP_H_
#define IPP_CORE_TEXT_TIMESTAMP_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

namespace ipp {

// How to read an all-number date that does not start with a four-digit year.
enum class DateOrder { kUnknown, kDayFirst, kMonthFirst, kYearFirst };

struct Timestamp {
  double seconds = 0;  // since 1970: in UTC if `zoned`, else on the wall clock
  bool zoned = false;
  bool has_clock = false;
};

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

// Phones and file managers write dates with no-break spaces and marks of direction, and logs put
// them in brackets.
inline std::string without_typography(std::string_view text) {
  static constexpr std::pair<std::string_view, std::string_view> kPlain[] = {{"\xC2\xA0", " "},
                                                                             {"\xE2\x80\xAF", " "},
                                                                             {"\xE2\x80\x89", " "},
                                                                             {"\xE2\x80\x8E", ""},
                                                                             {"\xE2\x80\x8F", ""}};
  std::string out;
  while (!text.empty()) {
    std::pair<std::string_view, std::string_view> step{text.substr(0, 1), text.substr(0, 1)};
    if (static_cast<unsigned char>(text[0]) > 127) {
      for (const auto& known : kPlain) {
        if (text.substr(0, known.first.size()) == known.first) step = known;
      }
    }
    out.append(step.second);
    text.remove_prefix(step.first.size());
  }
  const bool bracketed = out.size() > 2 && out.front() == '[' && out.back() == ']';
  return bracketed ? out.substr(1, out.size() - 2) : out;
}

class TimestampParser {
 public:
  static std::optional<Timestamp> parse(std::string_view text, DateOrder order) {
    if (const auto stamp = parse_plain(text, order)) return stamp;
    const std::string plain = without_typography(text);
    return plain == text ? std::nullopt : parse_plain(plain, order);
  }

 private:
  static std::optional<Timestamp> parse_plain(std::string_view text, DateOrder order) {
    TimestampParser parser(text);
    if (!parser.date(order) || !parser.rest()) return std::nullopt;
    return parser.result();
  }

  explicit TimestampParser(std::string_view text) : text_(text) {}

  char peek() const { return at_ < text_.size() ? text_[at_] : '\0'; }
  bool take(char c) { return at_ < text_.size() && text_[at_] == c && ++at_; }
  void skip(std::string_view any) {
    const auto is_next = [&](char c) { return c == text_[at_]; };
    while (at_ < text_.size() && !is_digit(peek()) &&
           std::any_of(any.begin(), any.end(), is_next)) {
      ++at_;
    }
  }

  // Reads up to `most` digits, and returns how many.
  int number(int& value, int most) {
    const char* digits = text_.data() + at_;
    const int room = static_cast<int>(std::min(text_.size() - at_, static_cast<std::size_t>(most)));
    int count = 0, sum = 0;
    for (; count < room && is_digit(digits[count]); ++count) sum = 10 * sum + (digits[count] - '0');
    at_ += static_cast<std::size_t>(count);
    value = sum;
    return count;
  }

  // The letters ahead, in lower case and not yet taken.
  std::string word() const {
    std::string out;
    for (std::size_t k = at_; k < text_.size() && out.size() < 12; ++k) {
      const char lower = static_cast<char>(text_[k] | 0x20);
      if (lower < 'a' || lower > 'z') break;
      out.push_back(lower);
    }
    return out;
  }

  // Takes one of `names`, or three or more of its first letters. Returns its number from 1, or 0.
  template <std::size_t N>
  int name(const std::array<std::string_view, N>& names) {
    if (is_digit(peek())) return 0;
    const std::string found = word();
    for (std::size_t k = 0; k < N && found.size() >= 3; ++k) {
      if (names[k].substr(0, found.size()) != found) continue;
      at_ += found.size();
      return static_cast<int>(k) + 1;
    }
    return 0;
  }

  bool month_name() {
    static constexpr std::array<std::string_view, 12> kMonths = {
        "january", "february", "march",     "april",   "may",      "june",
        "july",    "august",   "september", "october", "november", "december"};
    return (month_ = name(kMonths)) != 0;
  }

  bool year() {
    const int digits = number(year_, 4);
    if (digits == 2) year_ += year_ < 69 ? 2000 : 1900;
    return digits == 2 || digits == 4;
  }

  void skip_ordinal() {
    if (is_digit(peek()) || peek() < 'A') return;
    const std::string found = word();
    if (found == "st" || found == "nd" || found == "rd" || found == "th") at_ += 2;
  }

  bool date(DateOrder order) {
    static constexpr std::array<std::string_view, 7> kDays = {
        "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};
    if (name(kDays)) skip(" ,.");
    if (month_name()) return date_after_month_name();
    const std::size_t start = at_;
    int first = 0;
    const int digits = number(first, 8);
    if (digits == 8) {  // 20210301T0800; the date alone would be a number
      year_ = first / 10000, month_ = first / 100 % 100, day_ = first % 100;
      return peek() == 'T' || peek() == ' ';
    }
    if (digits != 1 && digits != 2 && digits != 4) return false;
    skip_ordinal();
    const char mark = peek();
    skip("-/. ");
    const bool named = month_name();
    if (!named && (mark == ' ' || !number(month_, 2))) return false;
    if (digits == 4 && mark == '-' && at_ == text_.size()) {  // 2021-03
      year_ = first, day_ = 1;
      return at_ - start >= 7;
    }
    if (!named && peek() != mark) return false;
    skip("-/., ");
    if (digits == 4 || (!named && order == DateOrder::kYearFirst)) {
      year_ = digits == 4 ? first : first + (first < 69 ? 2000 : 1900);
      return number(day_, 2) > 0;
    }
    day_ = first;
    mail_ = named && mark == ' ';
    if (!named && order == DateOrder::kMonthFirst) std::swap(day_, month_);
    return (named || order != DateOrder::kUnknown) && year();
  }

  // March 1, 2021, or Mar 1 08:00:00 2021 with a zone before or after the year.
  bool date_after_month_name() {
    skip("-/. ");
    if (!number(day_, 2) || is_digit(peek())) return false;
    skip_ordinal();
    skip("-/, ");
    if (text_.substr(at_, 3).find(':') == text_.npos) return year();
    if (!clock() || !zone()) return false;
    skip(" ");
    if (!year()) return false;
    skip(" ");
    if (!zoned_ && !zone()) return false;
    if (zoned_) skip_zone_name();
    return at_ == text_.size();
  }

  bool rest() {
    if (at_ == text_.size()) return true;
    const std::size_t start = at_;
    skip("Tt ,_:");
    if (at_ == start) return false;
    if (peek() == 'a' && word() == "at") at_ += 2;
    skip(" ");
    if (!clock() || !zone()) return false;
    if (zoned_) skip_zone_name();
    return at_ == text_.size();
  }

  // After an offset, mail and some programs name the zone as well: -0700 (PDT), or +0000 UTC.
  void skip_zone_name() {
    const std::size_t start = at_;
    skip(" ");
    if (peek() == '(' && text_.find(')', at_) == text_.size() - 1) {
      at_ = text_.size();
    } else if (const std::string found = word(); at_ > start && found.size() >= 3) {
      if (found.size() <= 5) at_ += found.size();
    }
  }

  bool clock() {
    int hour = 0, minute = 0, second = 0;
    const int hour_digits = number(hour, 2);
    const bool compact = hour_digits == 2 && is_digit(peek());
    const bool minutes = compact || take(':');
    if (hour_digits == 0 || (minutes && number(minute, 2) != 2)) return false;
    if (minutes && (compact ? is_digit(peek()) : take(':'))) {
      if (number(second, 2) != 2) return false;
      if (take('.') || take(',')) {
        int digits = 0;
        double scale = 1;
        for (int count = number(digits, 9); count > 0; --count) scale *= 10;
        fraction_ = digits / scale;
        while (is_digit(peek())) ++at_;
      }
    }
    const bool twelve_hour = half_day(hour);
    clock_ = 3600 * hour + 60 * minute + second;
    has_clock_ = true;
    return (minutes || twelve_hour) && minute < 60 && second <= 60 && clock_ <= 86400;
  }

  // Takes AM, p.m. or p. m.
  bool half_day(int& hour) {
    skip(" ");
    const char letter = static_cast<char>(peek() | 0x20);
    if ((letter != 'a' && letter != 'p') || hour < 1 || hour > 12) return false;
    const std::size_t start = at_++;
    if (take('.')) take(' ');
    if (!take('m') && !take('M')) {
      at_ = start;
      return false;
    }
    skip(". ");
    hour = hour % 12 + (letter == 'p' ? 12 : 0);
    return true;
  }

  // Abbreviations with several meanings, such as IST and BST, are left out. CST and CDT have
  // several too, but in the dates of mail they are North America's (RFC 5322, section 4.3).
  bool zone() {
    static constexpr std::pair<std::string_view, int> kZones[] = {
        {"z", 0},    {"ut", 0},    {"utc", 0},   {"gmt", 0},   {"wet", 0},   {"west", 1},
        {"cet", 1},  {"cest", 2},  {"eet", 2},   {"eest", 3},  {"jst", 9},   {"est", -5},
        {"edt", -4}, {"mst", -7},  {"mdt", -6},  {"pst", -8},  {"pdt", -7},  {"cst", -6},
        {"cdt", -5}, {"akst", -9}, {"akdt", -8}, {"hst", -10}, {"met", 1},   {"mest", 2},
        {"hkt", 8},  {"sgt", 8},   {"aest", 10}, {"aedt", 11}, {"nzst", 12}, {"nzdt", 13}};
    if (peek() >= 'A') {
      const std::string found = word();
      for (const auto& [label, hours] : kZones) {
        if (found != label || (!mail_ && (label == "cst" || label == "cdt"))) continue;
        at_ += found.size(), offset_ = 3600 * hours, zoned_ = true;
        break;
      }
    }
    if (offset_ != 0 || (peek() != '+' && peek() != '-')) return true;
    const int sign = text_[at_++] == '-' ? -1 : 1;
    int hours = 0, minutes = 0;
    if (!number(hours, 2)) return false;
    if ((take(':') || is_digit(peek())) && number(minutes, 2) != 2) return false;
    offset_ = sign * (3600 * hours + 60 * minutes), zoned_ = true;
    return hours <= 15 && minutes < 60;
  }

  std::optional<Timestamp> result() const {
    static constexpr int kDaysBefore[] = {0,   31,  59,  90,  120, 151, 181,
                                          212, 243, 273, 304, 334, 365};
    if (year_ < 1 || month_ < 1 || month_ > 12 || day_ < 1) return std::nullopt;
    const bool leap = year_ % 4 == 0 && (year_ % 100 != 0 || year_ % 400 == 0);
    const int length = kDaysBefore[month_] - kDaysBefore[month_ - 1] + (leap && month_ == 2);
    if (day_ > length) return std::nullopt;
    const int past = year_ - 1;
    const int days_before_1970 = 719162;
    const int days = 365 * past + past / 4 - past / 100 + past / 400 - days_before_1970 +
                     kDaysBefore[month_ - 1] + (leap && month_ > 2) + day_ - 1;
    return Timestamp{86400.0 * days + (clock_ - offset_) + fraction_, zoned_, has_clock_};
  }

  std::string_view text_;
  std::size_t at_ = 0;
  int year_ = 0, month_ = 0, day_ = 0, clock_ = 0, offset_ = 0;
  double fraction_ = 0;
  bool zoned_ = false, has_clock_ = false, mail_ = false;
};

}  // namespace ipp

#endif  // IPP_CORE_TEXT_TIMESTAMP_H_
