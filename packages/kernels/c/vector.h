// Vectors of LANES doubles, and the few operations that C's vector extensions lack.
#pragma once
#include <stdint.h>
#include <string.h>

#define INLINE static inline __attribute__((always_inline))

typedef double vec __attribute__((vector_size(8 * LANES)));
typedef int64_t lane_indices __attribute__((vector_size(8 * LANES)));
typedef double unaligned_vec __attribute__((vector_size(8 * LANES), aligned(8), may_alias));

// The same register as twice as many floats, and the half of it that a vector of doubles rounds to.
typedef float floats __attribute__((vector_size(8 * LANES)));
typedef float half_floats __attribute__((vector_size(4 * LANES)));

#ifdef __clang__
#define SHUFFLE(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (lane_indices){__VA_ARGS__})
#endif

INLINE vec load(const double *from) { return *(const unaligned_vec *)from; }
INLINE void store(double *to, vec value) { *(unaligned_vec *)to = value; }

INLINE double sum_lanes(vec value) {
  for (int half = LANES / 2; half > 0; half /= 2)
    for (int lane = 0; lane < half; lane++) value[lane] += value[lane + half];
  return value[0];
}

// Adding this rounds a small positive number to an integer, and leaves that in the low bits.
#define ROUNDER 0x1.8p52

INLINE uint32_t rounded_lane(const vec *rounded, int lane) {
  uint32_t low;
  memcpy(&low, (const double *)rounded + lane, sizeof low);
  return low;
}

#if defined(__x86_64__)
// Only what is used is declared here: <immintrin.h> would take most of each file's compile time.
#define VECTOR_REGISTER "v"
#if defined(__AVX__)
INLINE vec larger(vec a, vec b) { vec r; __asm__("vmaxpd %2, %1, %0" : "=v"(r) : "v"(a), "v"(b)); return r; }
INLINE vec square_root(vec a) { vec r; __asm__("vsqrtpd %1, %0" : "=v"(r) : "v"(a)); return r; }
#else
INLINE vec larger(vec a, vec b) { return __builtin_ia32_maxpd(a, b); }
INLINE vec square_root(vec a) { return __builtin_ia32_sqrtpd(a); }
#endif
#else
#if defined(__aarch64__)
#define VECTOR_REGISTER "w"
#endif
INLINE vec larger(vec a, vec b) { return (vec){__builtin_fmax(a[0], b[0]), __builtin_fmax(a[1], b[1])}; }
INLINE vec square_root(vec a) { return (vec){__builtin_sqrt(a[0]), __builtin_sqrt(a[1])}; }
#endif

INLINE vec inverse_root(vec a) {
#if defined(__AVX512F__)
  // One fourth-order step takes the processor's 14 bits to 52.
  vec guess;
  __asm__("vrsqrt14pd %1, %0" : "=v"(guess) : "v"(a));
  vec error = 1 - a * guess * guess;
  return guess + guess * error * (0.5 + error * (0.375 + error * 0.3125));
#else
  return 1 / square_root(a);
#endif
}

// Stops the compiler from loading a value again for each of its uses.
INLINE vec in_register(vec value) {
#ifdef VECTOR_REGISTER
  __asm__("" : "+" VECTOR_REGISTER(value));
#endif
  return value;
}
