// Fixed pseudo-random numbers. R's generator is left alone, and no draw depends on the threads.
#ifndef IPP_CORE_BASE_SCRAMBLE_H_
#define IPP_CORE_BASE_SCRAMBLE_H_

#include <cstdint>

namespace ipp {

// The SplitMix64 finaliser.
inline std::uint64_t scramble(std::uint64_t key) {
  key = (key + 1) * 0x9E3779B97F4A7C15U;
  key = (key ^ key >> 30) * 0xBF58476D1CE4E5B9U;
  key = (key ^ key >> 27) * 0x94D049BB133111EBU;
  return key ^ key >> 31;
}

// A number in [-1, 1) for each key.
inline double noise(std::uint64_t key) {
  return static_cast<double>(static_cast<std::int64_t>(scramble(key))) * 0x1p-63;
}

}  // namespace ipp

#endif  // IPP_CORE_BASE_SCRAMBLE_H_
