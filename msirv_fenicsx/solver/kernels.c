/* The loops of the tuned path. codegen.py defines the capitalised macros from a model's UFL.

   Arrays hold a row of FIELDS values a node. Residuals are in double precision. Newton's
   corrections are in single precision, which halves their traffic and does not limit the answer. */

#include <math.h>
#include <stdint.h>

#ifdef __SSE__ /* Ahead of a wave values underflow, which is slow unless they flush to zero. */
#include <xmmintrin.h>
#define FLUSH_TO_ZERO const unsigned mode = _mm_getcsr(); _mm_setcsr(mode | 0x8040);
#define RESTORE_MODE _mm_setcsr(mode);
#else
#define FLUSH_TO_ZERO
#define RESTORE_MODE
#endif

/* With some six neighbours, a loop vectorised across them is half as slow again. */
#define NOT_ACROSS_NEIGHBOURS __asm__("");
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ((a) > (b) ? (a) : (b))
#define P(k) (s.coefficient[k][i & s.varies[k]])
#define EACH_FIELD _Pragma("GCC unroll 64") for (int f = 0; f < FIELDS; f++)

static const int way[FIELDS] = {WAY_OF_FIELD}; /* -1 for a field that stays put. */

typedef struct { /* tuned.py has its twin. */
    int64_t nodes;
    const int32_t *start, *neighbour; /* Compressed rows, without the diagonal. */
    const double *inflow;             /* [entry][way]: the rate of gain from a neighbour. */
    const float *rough_inflow;
    const double *outflow;            /* [node][way]: the rate of loss to all neighbours. */
    const uint8_t *fixed;             /* Nodes with Dirichlet data. */
    const double *copies;             /* The state at other ranks' nodes, from row `nodes` on. */
    float *factors;                   /* [node][FACTORS] */
    const double *coefficient[COEFFICIENTS];
    int64_t varies[COEFFICIENTS];     /* All bits set if it has a value a node, else 0. */
} System;

/* out = x + h (movement + reaction)(x) - base, and tallies = carried + |h| (their rates).
   `sizes` gets each field's largest |out|, then each field's largest |x|. */
void euler(const System *system, double h, const double *restrict state,
           const double *restrict base, double *restrict out, const double *restrict carried,
           double *restrict tallies, double *restrict sizes) {
    FLUSH_TO_ZERO
    const System s = *system;
    double worst[FIELDS] = {0}, largest[FIELDS] = {0}, sum = 0;
    for (int64_t i = 0; i < s.nodes; i++) {
        const double *x = state + i * FIELDS;
        double rate[FIELDS + TALLIES];
        REACTION
        EACH_FIELD if (way[f] >= 0) rate[f] -= s.outflow[i * WAYS + way[f]] * x[f];
        for (int64_t e = s.start[i]; e < s.start[i + 1]; e++) {
            NOT_ACROSS_NEIGHBOURS
            const int64_t j = s.neighbour[e];
            const double *there = (j < s.nodes ? state : s.copies) + j * FIELDS;
            EACH_FIELD if (way[f] >= 0) rate[f] += s.inflow[e * WAYS + way[f]] * there[f];
        }
        const double free = !s.fixed[i];
        EACH_FIELD {
            const double value = free * (x[f] + h * rate[f] - (base ? base[i * FIELDS + f] : 0));
            out[i * FIELDS + f] = value;
            sum += value;
            worst[f] = GREATER(fabs(value), worst[f]);
            largest[f] = GREATER(fabs(x[f]), largest[f]);
        }
        for (int k = 0; k < TALLIES; k++)
            tallies[i * TALLIES + k] =
                (base ? carried[i * TALLIES + k] : 0) + fabs(h) * rate[FIELDS + k];
    }
    EACH_FIELD sizes[f] = worst[f], sizes[FIELDS + f] = largest[f];
    if (isnan(sum)) sizes[0] = INFINITY; /* A comparison passes over NaN. */
    RESTORE_MODE
}

/* Factor each node's block of the Jacobian of x - h (movement + reaction)(x). Then round the
   residual into `right`, and take the first sweep from zero into `first`. */
void factor(const System *system, double h, double gain, const double *restrict state,
            const double *restrict residual, float *restrict right, float *restrict first) {
    FLUSH_TO_ZERO
    const System s = *system;
    for (int64_t i = 0; i < s.nodes; i++) {
        const double *x = state + i * FIELDS;
        double a[FIELDS][FIELDS];
        EACH_FIELD for (int g = 0; g < FIELDS; g++) a[f][g] = 0;
        EACH_FIELD a[f][f] = 1 + (way[f] >= 0 ? h * s.outflow[i * WAYS + way[f]] : 0);
        JACOBIAN
        float *restrict lu = s.factors + i * FACTORS, y[FIELDS];
        FACTOR
        if (s.fixed[i])
            for (int k = 0; k < FACTORS; k++) lu[k] = 0;
        EACH_FIELD y[f] = right[i * FIELDS + f] = residual[i * FIELDS + f];
        SOLVE
        EACH_FIELD first[i * FIELDS + f] = (float)gain * y[f];
    }
    RESTORE_MODE
}

/* One Chebyshev sweep: next = a Jacobi(now) + b now + c next, where next held the one before. */
void sweep(const System *system, float h, float a, float b, float c, const float *restrict right,
           const float *restrict now, float *restrict next) {
    FLUSH_TO_ZERO
    const System s = *system;
    for (int64_t i = 0; i < s.nodes; i++) {
        float y[FIELDS] = {0};
        for (int64_t e = s.start[i]; e < s.start[i + 1]; e++) {
            NOT_ACROSS_NEIGHBOURS
            const float *there = now + (int64_t)s.neighbour[e] * FIELDS;
            EACH_FIELD if (way[f] >= 0) y[f] += s.rough_inflow[e * WAYS + way[f]] * there[f];
        }
        EACH_FIELD y[f] = right[i * FIELDS + f] + h * y[f];
        const float *lu = s.factors + i * FACTORS;
        SOLVE
        float *out = next + i * FIELDS;
        EACH_FIELD out[f] = a * y[f] + b * now[i * FIELDS + f] + c * out[f];
    }
    RESTORE_MODE
}
