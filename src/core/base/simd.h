// Vector arithmetic, with the instruction set chosen at run time.
//
// A kernel is written once, as a generic lambda over Pack<N, Width>, and handed to with_simd(),
// which compiles it for each instruction set. No compiler flag is needed.
#ifndef IPP_CORE_BASE_SIMD_H_
#define IPP_CORE_BASE_SIMD_H_

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <type_traits>

#include "memory.h"

#ifdef __x86_64__
#include <emmintrin.h>
#define IPP_X86_DISPATCH
#endif

// On Windows, GCC does not align its stack for wide registers. It gets the narrow ones, with fused
// multiply-add where the processor has it.
#if defined(_WIN32) && !defined(__clang__)
#define IPP_NARROW_STACK
#endif

// A kernel takes on its caller's instruction set only by being inlined into it.
#define IPP_KERNEL __attribute__((always_inline))
#define IPP_UNROLL _Pragma("GCC unroll 16")

namespace ipp {

// Doubles in a register: 2 is the portable path (SSE2 or NEON), 4 is AVX2 and 8 is AVX-512.
inline int widest_simd() {
#ifdef IPP_X86_DISPATCH
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512vl") ? 8 : 4;
  }
#endif
  return 2;
}

// The width in use. Tests lower it, between computations, to check each path.
inline int& simd_width() {
  static int width = widest_simd();
  return width;
}

#if defined(IPP_X86_DISPATCH) && defined(IPP_NARROW_STACK)
template <class Kernel>
__attribute__((target("fma,prefer-vector-width=128"))) void with_fma(const Kernel& kernel) {
  kernel(std::integral_constant<size_t, 2>());
}
#elif defined(IPP_X86_DISPATCH)
template <class Kernel>
__attribute__((target("avx2,fma"))) void with_avx2(const Kernel& kernel) {
  kernel(std::integral_constant<size_t, 4>());
}

template <class Kernel>
__attribute__((target("avx2,fma,avx512f,avx512vl"))) void with_avx512(const Kernel& kernel) {
  kernel(std::integral_constant<size_t, 8>());
}
#endif

// Calls kernel(width), where `width` converts to a compile-time size_t.
template <class Kernel>
void with_simd(const Kernel& kernel) {
#if defined(IPP_X86_DISPATCH) && defined(IPP_NARROW_STACK)
  if (simd_width() > 2) return with_fma(kernel);
#elif defined(IPP_X86_DISPATCH)
  if (simd_width() == 8) return with_avx512(kernel);
  if (simd_width() == 4) return with_avx2(kernel);
#endif
  kernel(std::integral_constant<size_t, 2>());
}

template <class Number, size_t Count>
struct Register;

template <>
struct Register<double, 2> {
  using Real = double __attribute__((vector_size(16)));
  using Bits = std::uint64_t __attribute__((vector_size(16)));
};

template <>
struct Register<double, 4> {
  using Real = double __attribute__((vector_size(32)));
  using Bits = std::uint64_t __attribute__((vector_size(32)));
};

template <>
struct Register<double, 8> {
  using Real = double __attribute__((vector_size(64)));
  using Bits = std::uint64_t __attribute__((vector_size(64)));
};

template <>
struct Register<float, 4> {
  using Real = float __attribute__((vector_size(16)));
};

#ifdef IPP_X86_DISPATCH
template <>
struct Register<float, 8> {
  using Real = float __attribute__((vector_size(32)));
  using Half = __uint128_t;
  using Halves = Half __attribute__((vector_size(32)));
};

template <>
struct Register<float, 16> {
  using Real = float __attribute__((vector_size(64)));
};
#endif

// N numbers, in as many registers as that takes. Every operation works in place, since passing
// wide registers by value would tie the calling convention to the instruction set.
template <size_t N, size_t Width, class Number = double>
class Pack {
  static constexpr size_t kStep = std::min(N, Width * sizeof(double) / sizeof(Number));
  static constexpr size_t kParts = N / kStep;
  using Real = typename Register<Number, kStep>::Real;

 public:
  IPP_KERNEL Pack() : part_{} {}
  IPP_KERNEL explicit Pack(const Number* source) : part_{} { load(source); }

  IPP_KERNEL void load(const Number* source) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) {
      Real value;
      std::memcpy(&value, source + i * kStep, sizeof(Real));
      part_[i] = value;
    }
  }
  IPP_KERNEL void store(Number* target) const {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) {
      const Real value = part_[i];
      std::memcpy(target + i * kStep, &value, sizeof(Real));
    }
  }
  // this = this * factor + term
  IPP_KERNEL void affine(Number factor, Number term) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] = part_[i] * factor + term;
  }
  // this += factor * other
  IPP_KERNEL void add(Number factor, const Pack& other) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] += factor * other.part_[i];
  }
  // Calls use(k, factor) for each of the first `Count` numbers, as a factor for add(). Four floats
  // come in one load and are spread by shuffles, since the sparse products run short of loads.
  template <size_t Count, class Use>
  IPP_KERNEL static void with_factors(const Number* source, const Use& use) {
    if constexpr (std::is_same_v<Number, float> && Count == 4 && kStep == 8) {
      typename Register<Number, kStep>::Half half;
      std::memcpy(&half, source, sizeof(half));
      const auto v = reinterpret_cast<Real>(typename Register<Number, kStep>::Halves{half, half});
      use(0, Real{v[0], v[0], v[0], v[0], v[4], v[4], v[4], v[4]});
      use(1, Real{v[1], v[1], v[1], v[1], v[5], v[5], v[5], v[5]});
      use(2, Real{v[2], v[2], v[2], v[2], v[6], v[6], v[6], v[6]});
      use(3, Real{v[3], v[3], v[3], v[3], v[7], v[7], v[7], v[7]});
    } else {
      IPP_UNROLL for (size_t k = 0; k < Count; ++k) use(k, Number{source[k]});
    }
  }
  IPP_KERNEL void add(const Real& factor, const Pack& other) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] += factor * other.part_[i];
  }
  // this += a * b
  IPP_KERNEL void add_product(const Pack& a, const Pack& b) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] += a.part_[i] * b.part_[i];
  }
  IPP_KERNEL void add_to(Number* target) const {
    Pack sum(target);
    sum.add(1, *this);
    sum.store(target);
  }
  // Lanes in which the divisor is not positive become 0.
  IPP_KERNEL void divide_where_positive(const Pack& divisor) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) {
      part_[i] = divisor.part_[i] > 0 ? part_[i] / divisor.part_[i] : Real{};
    }
  }
  IPP_KERNEL void operator+=(Number term) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] += term;
  }
  IPP_KERNEL void operator*=(Number factor) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] *= factor;
  }
  IPP_KERNEL void operator*=(const Pack& other) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] *= other.part_[i];
  }
  IPP_KERNEL void operator/=(const Pack& other) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] /= other.part_[i];
  }
  IPP_KERNEL Number sum() const {
    Real all = part_[0];
    IPP_UNROLL for (size_t i = 1; i < kParts; ++i) all += part_[i];
    Number total = 0;
    IPP_UNROLL for (size_t lane = 0; lane < kStep; ++lane) total += all[lane];
    return total;
  }
  IPP_KERNEL Number max() const {
    Number top = part_[0][0];
    IPP_UNROLL for (size_t i = 0; i < N; ++i) top =
        std::max<Number>(top, part_[i / kStep][i % kStep]);
    return top;
  }
  IPP_KERNEL void keep_larger(const Pack& other) {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] =
        part_[i] > other.part_[i] ? part_[i] : other.part_[i];
  }
  IPP_KERNEL void abs() {
    using Bits = typename Register<Number, kStep>::Bits;
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) {
      part_[i] = reinterpret_cast<Real>(reinterpret_cast<Bits>(part_[i]) << 1 >> 1);
    }
  }
  IPP_KERNEL void keep_positive() {
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) part_[i] = part_[i] > 0 ? part_[i] : Real{};
  }
  // Zeroes the lanes in which `test` has its sign bit set.
  IPP_KERNEL void zero_where_negative(const Pack& test) {
    using Bits = typename Register<Number, kStep>::Bits;
    IPP_UNROLL for (size_t i = 0; i < kParts; ++i) {
      const Bits keep = (reinterpret_cast<Bits>(test.part_[i]) >> 63) - 1;
      part_[i] = reinterpret_cast<Real>(reinterpret_cast<Bits>(part_[i]) & keep);
    }
  }

 private:
  Real part_[kParts];
};

// Calls visit(i, lane) for each i below `count`. Sums kept by lane need not wait for one another,
// and the lanes compile to vector instructions.
template <size_t Lanes, class Visit>
IPP_KERNEL inline void for_each_in_lanes(size_t count, const Visit& visit) {
  size_t i = 0;
  for (; i + Lanes <= count; i += Lanes) {
    for (size_t lane = 0; lane < Lanes; ++lane) visit(i + lane, lane);
  }
  for (; i < count; ++i) visit(i, 0);
}

// Calls visit(i) for each i from `begin` up to `end`, taking the two halves in turn. Neighbours
// that add to one place must wait for each other, and the halves need not.
template <class Visit>
IPP_KERNEL inline void for_each_in_halves(size_t begin, size_t end, const Visit& visit) {
  const size_t half = (end - begin) / 2;
  for (size_t i = begin; i < begin + half; ++i) {
    visit(i);
    visit(i + half);
  }
  if ((end - begin) % 2 == 1) visit(end - 1);
}

// The same in four parts, for short loops in which many neighbours add to one place.
template <class Visit>
IPP_KERNEL inline void for_each_in_quarters(size_t count, const Visit& visit) {
  const size_t quarter = count / 4;
  for (size_t i = 0; i < quarter; ++i) {
    IPP_UNROLL for (size_t part = 0; part < 4; ++part) visit(i + part * quarter);
  }
  for (size_t i = 4 * quarter; i < count; ++i) visit(i);
}

// Replaces some values with their square roots. A compiler takes those one by one, to set errno.
inline void take_roots(double* values, size_t count) {
  size_t i = 0;
#ifdef IPP_X86_DISPATCH
  for (; i + 2 <= count; i += 2) _mm_storeu_pd(values + i, _mm_sqrt_pd(_mm_loadu_pd(values + i)));
#endif
  for (; i < count; ++i) values[i] = std::sqrt(values[i]);
}

// The inner product of N doubles, in four sums so that the additions need not wait for one another.
template <size_t N>
IPP_KERNEL inline double dot(const double* a, const double* b) {
  double sum[4] = {};
  IPP_UNROLL for (size_t k = 0; k < N; k += 4) {
    IPP_UNROLL for (size_t lane = 0; lane < 4; ++lane) sum[lane] += a[k + lane] * b[k + lane];
  }
  return (sum[0] + sum[1]) + (sum[2] + sum[3]);
}

}  // namespace ipp

#endif  // IPP_CORE_BASE_SIMD_H_
