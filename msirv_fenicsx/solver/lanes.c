/* Before the other files: vectors of doubles and of floats, and their transposes.

   These are the generic vectors of GCC and Clang, so any processor serves. */

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <string.h>

#ifdef __SSE__ /* Ahead of a wave values underflow, which is slow unless they flush to zero. */
#include <xmmintrin.h>
#define FLUSH_TO_ZERO const unsigned mode = _mm_getcsr(); _mm_setcsr(mode | 0x8040);
#define RESTORE_MODE _mm_setcsr(mode);
#else
#define FLUSH_TO_ZERO
#define RESTORE_MODE
#endif

#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define INLINE static inline __attribute__((always_inline))
#define ALIGNED _Alignas(CACHE_LINE) /* compiler.py defines its size. */
/* A loop that is written out, so that k is a constant and what depends on it costs nothing. */
#define EACH(k, count) _Pragma("GCC unroll 256") for (int k = 0; k < count; k++)
/* A short loop that is to become a vector, and so must not be written out first. */
#define ACROSS_LANES(k, from, count) _Pragma("GCC ivdep") _Pragma("GCC unroll 1") \
    for (int64_t k = from; k < (int64_t)from + count; k++)

#ifdef __AVX__ /* A vector that is wider than the processor's is several times slower. */
#define BYTES 32
#else
#define BYTES 16
#endif
enum { DOUBLES = BYTES / sizeof(double), FLOATS = BYTES / sizeof(float) };
typedef double Doubles __attribute__((vector_size(BYTES), aligned(8), may_alias));
typedef float Floats __attribute__((vector_size(BYTES), aligned(4), may_alias));

/* Ask for some rows of a table now, so that they come from memory while other work goes on. They
   may lie past its end. */
#define FETCH(table, width, first, rows) \
    EACH(line, (int)((rows) * (width) * sizeof *(table) + CACHE_LINE - 1) / CACHE_LINE) \
        __builtin_prefetch((const char *)((table) + (first) * (width)) + CACHE_LINE * line)

/* Lanes picked by number, from those of a and then those of b. */
#ifdef __clang__
#define PICK(integer, a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define PICK(integer, a, b, ...) \
    __builtin_shuffle(a, b, (integer __attribute__((vector_size(BYTES)))){__VA_ARGS__})
#endif

/* The first or the second halves of a and b, interleaved within each 16 bytes. */
#if BYTES == 32
#define FIRST_DOUBLES(a, b) PICK(int64_t, a, b, 0, 4, 2, 6)
#define SECOND_DOUBLES(a, b) PICK(int64_t, a, b, 1, 5, 3, 7)
#define FIRST_FLOATS(a, b) PICK(int32_t, a, b, 0, 8, 1, 9, 4, 12, 5, 13)
#define SECOND_FLOATS(a, b) PICK(int32_t, a, b, 2, 10, 3, 11, 6, 14, 7, 15)
#else
#define FIRST_DOUBLES(a, b) PICK(int64_t, a, b, 0, 2)
#define SECOND_DOUBLES(a, b) PICK(int64_t, a, b, 1, 3)
#define FIRST_FLOATS(a, b) PICK(int32_t, a, b, 0, 4, 1, 5)
#define SECOND_FLOATS(a, b) PICK(int32_t, a, b, 2, 6, 3, 7)
#endif

/* A transpose works within each 16 bytes first. Wider vectors then exchange those parts. */
INLINE void exchange_parts(Doubles *one, Doubles *other) {
#if BYTES == 32
    const Doubles a = *one, b = *other;
    *one = PICK(int64_t, a, b, 0, 1, 4, 5);
    *other = PICK(int64_t, a, b, 2, 3, 6, 7);
#endif
}

INLINE void transpose_doubles(Doubles v[DOUBLES]) {
    EACH(k, DOUBLES / 2) {
        const Doubles a = v[2 * k], b = v[2 * k + 1];
        v[2 * k] = FIRST_DOUBLES(a, b);
        v[2 * k + 1] = SECOND_DOUBLES(a, b);
    }
    EACH(k, DOUBLES - 2) exchange_parts(v + k, v + k + 2);
}

INLINE void transpose_floats(Floats v[FLOATS]) {
    EACH(round, 2) EACH(k, FLOATS / 4) {
        const Floats a = v[4 * k], b = v[4 * k + 1], c = v[4 * k + 2], d = v[4 * k + 3];
        v[4 * k] = FIRST_FLOATS(a, c);
        v[4 * k + 1] = SECOND_FLOATS(a, c);
        v[4 * k + 2] = FIRST_FLOATS(b, d);
        v[4 * k + 3] = SECOND_FLOATS(b, d);
    }
    EACH(k, FLOATS - 4) exchange_parts((Doubles *)v + k, (Doubles *)v + k + 4);
}
