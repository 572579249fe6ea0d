// Whether fields hold integers, other numbers or text.
#ifndef IPP_CORE_TEXT_CONTENT_H_
#define IPP_CORE_TEXT_CONTENT_H_

#include <cstdint>
#include <cstring>
#include <string_view>
#include <vector>

#include "timestamp.h"

namespace ipp {

// Ordered from the narrowest. An integer is spelled just as it would be printed, so 007 is not one.
// A number is one that fread() takes for a double.
enum class Content { kInteger, kNumber, kText };

// Moves `at` past a run of digits, and counts them. Eight bytes are tested at once, since a loop
// over single digits would end on a mispredicted branch in most fields.
inline std::size_t skip_digits(std::string_view text, std::size_t& at) {
  const std::size_t from = at;
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
  constexpr std::uint64_t kEach = 0x0101010101010101;
  for (std::uint64_t word = 0; at + sizeof(word) <= text.size(); at += sizeof(word)) {
    std::memcpy(&word, text.data() + at, sizeof(word));
    word ^= kEach * '0';
    const std::uint64_t others = (word | (word + kEach * (0x80 - 10))) & kEach * 0x80;
    if (others != 0) return (at += static_cast<std::size_t>(__builtin_ctzll(others)) / 8) - from;
  }
#endif
  while (at < text.size() && is_digit(text[at])) ++at;
  return at - from;
}

// Moves `at` past the number that starts there. Gives kText if none does.
inline Content skip_number(std::string_view text, std::size_t& at) {
  const std::size_t first = at;
  at += at < text.size() && text[at] == '-';
  const std::size_t whole = skip_digits(text, at);
  if (whole == 0 || whole > 18) return Content::kText;
  const std::size_t whole_end = at;
  if (at < text.size() && text[at] == '.') skip_digits(text, ++at);
  if (at + 1 < text.size() && (text[at] == 'e' || text[at] == 'E')) {
    at += text[at + 1] == '-' || text[at + 1] == '+' ? 2 : 1;
    const std::size_t exponent = skip_digits(text, at);
    if (exponent == 0 || exponent > 2) return Content::kText;
  }
  if (at - first > 30) return Content::kText;
  const bool zero_led = text[whole_end - whole] == '0' && at - first > 1;
  return at == whole_end && whole <= 9 && !zero_led ? Content::kInteger : Content::kNumber;
}

inline Content classify(std::string_view field) {
  if (field.empty()) return Content::kInteger;
  std::size_t at = 0;
  const Content content = skip_number(field, at);
  return at == field.size() ? content : Content::kText;
}

// Whether a number ends where this separator comes.
inline bool ends_numbers(char sep) {
  return !is_digit(sep) && std::string_view(".eE+-").find(sep) == std::string_view::npos;
}

// Whether a line is nothing but a number for each of `fields`, with one `sep` between them. If so,
// it has classified them.
inline bool classify_numbers(std::string_view line, char sep, std::vector<Content>& fields) {
  std::size_t at = 0;
  for (Content& field : fields) {
    if (at > line.size()) return false;
    field = skip_number(line, at);
    if (field == Content::kText || (at < line.size() && line[at] != sep)) return false;
    ++at;
  }
  return at > line.size();
}

}  // namespace ipp

#endif  // IPP_CORE_TEXT_CONTENT_H_
