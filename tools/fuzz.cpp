// The program that tools/fuzz builds. Beside crashes and hangs, it fails where two ways of scanning
// one file disagree.
#include <unistd.h>

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <ctime>
#include <random>
#include <sstream>

#include "text/pieces.h"

namespace {

using namespace std::string_literals;

const std::vector<std::string> kRows = {"1,22,1600000000.5",
                                        "007,-1e5,123456789012345678",
                                        "\"Li, Bo\",\"a \"\"b\"\"\",2021-03",
                                        "a,\"two\nlines\",2021-03-14T14:05:00.25+01:00",
                                        "#tag,\"c\\\"d\",20210314T140500",
                                        ",,",
                                        "% note"};
const std::vector<std::string> kDates = {"2021-03-14 15:05:00,5 CET",
                                         "Thu Mar 14 19:12:06 2019 +0100",
                                         "14/Mar/2021:07:05:00 -0700",
                                         "Mon, 14 May 2001 16:39:00 -0700 (PDT)",
                                         "March 14th, 2021 at 2:05 p.m.",
                                         "20210314T1405Z",
                                         "\xE2\x80\x8E[14/03/21, 8:28\xE2\x80\xAFp.\xC2\xA0m.]",
                                         "14 Mar 2019 15:28 CST"};
const std::vector<std::string> kTokens = {
    "\"",   "\"\"",         "\\\"",     ",",  " ", "\t", "\n", "\r", "\r\n", "\0"s, "#",
    "#N/A", "\xEF\xBB\xBF", "\xE2\x80", "-",  "+", ":",  ".",  "e",  "(",    "]",   "99999999999",
    "0",    "PM",           "Sep",      "UTC"};

// One case in this many is long enough to be scanned in pieces. None should take this many seconds.
constexpr long kLongEvery = 2000;
constexpr unsigned kHang = 30;

std::mt19937_64 engine;

template <class Items>
auto any_of(const Items& items) {
  return items[engine() % items.size()];
}

std::string mutate(std::string text) {
  for (auto left = engine() % 4; left > 0; --left) {
    const std::size_t at = engine() % (text.size() + 1), count = engine() % 6;
    switch (engine() % 5) {
      case 0:
        text.erase(at, count);
        break;
      case 1:
        text.resize(at);
        break;
      case 2:
        text.insert(at, 1, static_cast<char>(engine()));
        break;
      case 3:
        text.insert(at, text.substr(engine() % (text.size() + 1), 8 * count));
        break;
      default:
        text.replace(at, count % 2, any_of(kTokens));
    }
  }
  return text;
}

void require(bool holds, const char* what) {
  if (holds) return;
  std::fprintf(stderr, "Failed: %s\n", what);
  std::exit(1);
}

bool agree(const ipp::TableScan& a, const ipp::TableScan& b) {
  return a.rows == b.rows && a.problem == b.problem && a.content == b.content &&
         a.plain == b.plain && a.stamped == b.stamped && (!a.stamped || a.seconds == b.seconds);
}

// The text is copied to a block of its own size, so that reading past it is caught.
void try_date(const std::string& path) {
  const std::string text = mutate(any_of(kDates));
  std::ofstream(path, std::ios::binary) << text;
  const std::vector<char> exact(text.begin(), text.end());
  for (int order = 0; order < 4; ++order) {
    const auto stamp = ipp::TimestampParser::parse({exact.data(), exact.size()},
                                                   static_cast<ipp::DateOrder>(order));
    require(!stamp || std::abs(stamp->seconds) < 3e11, "a date lies in the years 1 to 9999");
  }
}

void try_table(const std::string& path, bool is_long, ipp::Context& context) {
  const ipp::Dialect dialect{any_of(",,,;\t ."s), engine() % 4 > 0};
  std::string text;
  for (auto left = is_long ? 90000 : engine() % 8; left > 0; --left) {
    const std::string row = any_of(kRows) + "\n";
    text += engine() % (is_long ? 90000 : 3) == 0 ? mutate(row) : row;
  }
  std::replace(text.begin(), text.end(), ',', dialect.sep);
  std::ofstream(path, std::ios::binary) << text;
  const ipp::TableShape shape{static_cast<std::int64_t>(engine() % 2),
                              3,
                              static_cast<ipp::Comments>(1 + engine() % 2),
                              {0, 2},
                              2 + engine() % 2};
  const auto scan = [&](std::ostream* copy) {
    ipp::RecordReader reader(path, dialect);
    return ipp::scan_table(reader, shape, copy, [] {});
  };
  std::ostringstream copy;
  const ipp::TableScan whole = scan(nullptr);
  require(agree(whole, scan(&copy)), "skimming numbers changes nothing");
  const auto pieces = ipp::scan_in_pieces(path, dialect, shape, context);
  require(!pieces || agree(whole, *pieces), "scanning in pieces changes nothing");
  ipp::RecordReader reader(path, dialect, static_cast<std::int64_t>(engine() % (text.size() + 1)));
  for (ipp::Record record; reader.next(record);) {
    if (record.marked) ipp::shaped_like_row(record, record.fields.size());
  }
}

}  // namespace

int main(int count, char** arguments) {
  require(count == 4, "the arguments are a scratch file, seconds and a seed");
  engine.seed(std::stoul(arguments[3]));
  ipp::Context context(2, [](double) {});
  long cases = 0;
  for (const auto end = std::time(nullptr) + std::stol(arguments[2]); std::time(nullptr) < end;) {
    alarm(kHang);
    try_date(arguments[1]);
    try_table(arguments[1], ++cases % kLongEvery == 0, context);
  }
  std::printf("%ld tables and as many dates: no crash, hang or disagreement.\n", cases);
}
