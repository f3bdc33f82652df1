/* Vector instructions, chosen when the library is loaded, so that one binary serves every processor. */
#ifndef ISOLITH_BASE_SIMD_H
#define ISOLITH_BASE_SIMD_H

/* Marks a static function whose loops the compiler vectorises once each for AVX-512, AVX2 and the baseline.
 * Keep OpenMP regions outside it: their bodies are not cloned. The core is built without contraction of
 * floating-point operations, so all clones give the same bits. */
#if defined(__x86_64__) && defined(__linux__) && !defined(__clang__) && __GNUC__ >= 12 &&                    \
    !defined(ISOLITH_BASELINE_ONLY)
#define ISO_VECTORIZED __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define ISO_VECTORIZED
#endif

/* For the helpers of such a function, which must be compiled into each clone. */
#define ISO_INLINE static inline __attribute__((always_inline))

#endif
