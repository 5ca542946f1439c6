/* The loops of the tuned path. codegen.py defines the capitalised macros from a model's UFL.

   Arrays hold a row of FIELDS values a node. Residuals are in double precision. Newton's
   corrections are in single precision, which halves their traffic and does not limit the answer. */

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
#define EACH(k, count) _Pragma("GCC unroll 64") for (int k = 0; k < count; k++)
#define EACH_FIELD EACH(f, FIELDS)

static const int way[FIELDS] = {WAY_OF_FIELD}; /* -1 for a field that stays put. */
enum { TERMS = FIELDS + TALLIES, BLOCK = 32 };
/* A correction's row holds y, padded to eight; under galerkin, then its image z under the node's
   reaction, likewise. */
enum { PADDED = GREATER(FIELDS, 8), ROW = PADDED * (1 + GALERKIN) };

typedef struct { /* tuned.py has its twin. */
    int64_t nodes;
    const int32_t *start, *neighbour; /* Compressed rows, without the diagonal. */
    const double *inflow;             /* [entry][way]: the rate of gain from a neighbour. */
    const float *rough_inflow;
    const double *outflow;            /* [node][way]: the rate of loss to all neighbours. */
    const uint8_t *fixed;             /* Nodes with Dirichlet data. */
    const double *copies;             /* The state at other ranks' nodes, from row `nodes` on. */
    float *factors;                   /* [node / BLOCK][FACTORS][node % BLOCK] */
    float *level;                     /* [node / BLOCK], from `levels`. */
    const float *overlap;             /* [entry]: the mass matrix over the node's area; */
    const double *integrals;          /* and [node][TERMS], from `integrate`. Both for galerkin. */
    const double *coefficient[COEFFICIENTS];
    int64_t varies[COEFFICIENTS];     /* All bits set if it has a value a node, else 0. */
} System;

/* A block of nodes has a column for each field and coefficient, so that the reaction is computed
   for several nodes at once. In a loop over the block, q is the node. */
#define P(k) p[k][q]
#define EACH_IN_BLOCK _Pragma("GCC ivdep") for (int q = 0; q < BLOCK; q++)
#define EACH_BLOCK \
    double xs[FIELDS][BLOCK] = {{0}}, p[COEFFICIENTS + 1][BLOCK]; \
    for (int k = 0; k < COEFFICIENTS; k++) EACH_IN_BLOCK P(k) = s.coefficient[k][0]; \
    for (int64_t first = 0, n; (n = LESSER(BLOCK, s.nodes - first)) > 0; first += BLOCK)
#define LOAD_BLOCK \
    for (int q = 0; q < n; q++) EACH_FIELD xs[f][q] = state[(first + q) * FIELDS + f]; \
    for (int k = 0; k < COEFFICIENTS; k++) \
        if (s.varies[k]) for (int q = 0; q < n; q++) P(k) = s.coefficient[k][first + q];
#define AT_THE_NODE double x[FIELDS]; EACH_FIELD x[f] = xs[f][q];

/* y[f] += the sum over node i's neighbours j of WEIGHT times (ROW_OF_J)[f], for each field with a
   WAY. A row of `size` is read in chunks of `lanes`, counted from its end, with a sum for each of
   `ways`; the compiler drops the sums that no field takes. Most nodes have six neighbours; a
   loop that is vectorised across so few is slower, which the asm prevents. */
#define GATHER(type, lanes, size, ways, y, WAY, WEIGHT, ROW_OF_J) { \
    typedef type Lanes __attribute__((vector_size(lanes * sizeof(type)))); \
    enum { CHUNKS = (size + lanes - 1) / lanes }; \
    Lanes sums[CHUNKS][ways + 1]; \
    EACH(c, CHUNKS) EACH(w, ways) sums[c][w] = (Lanes){0}; \
    const int64_t begin = s.start[i], end = s.start[i + 1]; \
    if (end - begin == 6) EACH(k, 6) ADD_ENTRY(begin + k, lanes, size, ways, WEIGHT, ROW_OF_J) \
    else for (int64_t k = begin; k < end; k++) { \
        __asm__(""); \
        ADD_ENTRY(k, lanes, size, ways, WEIGHT, ROW_OF_J) \
    } \
    EACH(c, CHUNKS) EACH(w, ways) { \
        const Lanes sum = sums[c][w]; \
        EACH_FIELD if ((size - 1 - f) / lanes == c && (WAY) == w) \
            y[f] += sum[f - GREATER(size - lanes * (c + 1), 0)]; \
    } \
}

#define ADD_ENTRY(entry, lanes, size, ways, WEIGHT, ROW_OF_J) EACH(c, CHUNKS) { \
    const int64_t e = entry, j = s.neighbour[e], at = GREATER(size - lanes * (c + 1), 0); \
    Lanes there; \
    memcpy(&there, ROW_OF_J + at, sizeof there); \
    EACH(w, ways) sums[c][w] += WEIGHT * there; \
}

/* Each of eight fields' own weight, from a weight for each way. */
typedef float Eight __attribute__((vector_size(8 * sizeof(float))));
static inline __attribute__((always_inline)) Eight by_field(const float *weights, int at) {
    int32_t ways __attribute__((vector_size(sizeof(Eight))));
    EACH(k, 8) ways[k] = at + k < FIELDS ? GREATER(way[at + k], 0) : 0;
#ifndef __clang__
    if (WAYS == 2) { /* The usual case takes one load and one shuffle, within each half. */
        double pair;
        memcpy(&pair, weights, sizeof pair);
        double pairs __attribute__((vector_size(sizeof(Eight)))) = {pair, pair, pair, pair};
        EACH(k, 8) ways[k] += k / 4 * 4;
        return __builtin_shuffle((Eight)pairs, ways);
    }
#endif
    Eight own;
    EACH(k, 8) own[k] = weights[ways[k]];
    return own;
}

/* out = x + h (movement + reaction)(x) - base, and tallies = carried + |h| (their rates).
   `sizes` gets each field's largest |out|, then each field's largest |x|. */
void euler(const System *system, double h, const double *restrict state,
           const double *restrict base, double *restrict out, const double *restrict carried,
           double *restrict tallies, double *restrict sizes) {
    FLUSH_TO_ZERO
    const System s = *system;
    enum { RUN = 4 * FIELDS }; /* Four whole nodes, so that each place in it keeps to one field. */
    double own[TERMS][BLOCK], worst[RUN] = {0}, largest[RUN] = {0}, sums[RUN] = {0};
    EACH_BLOCK {
        if (GALERKIN)
            for (int q = 0; q < n; q++)
                EACH(k, TERMS) own[k][q] = s.integrals[(first + q) * TERMS + k];
        else {
            LOAD_BLOCK
            EACH_IN_BLOCK {
                AT_THE_NODE
                double rate[TERMS];
                REACTION
                EACH(k, TERMS) own[k][q] = k < FIELDS ? x[k] + h * rate[k] : fabs(h) * rate[k];
            }
        }
        const double *x = state + first * FIELDS;
        double *value = out + first * FIELDS, *tally = tallies + first * TALLIES;
        for (int64_t q = 0, i = first; q < n; q++, i++) {
            double moved[FIELDS];
            EACH_FIELD moved[f] = way[f] < 0 ? 0 : -s.outflow[i * WAYS + way[f]] * x[q * FIELDS + f];
            GATHER(double, (FIELDS < 4 ? 1 : 4), FIELDS, WAYS, moved, way[f], s.inflow[e * WAYS + w],
                   (j < s.nodes ? state : s.copies) + j * FIELDS)
            EACH_FIELD value[q * FIELDS + f] = own[f][q] + h * moved[f];
            EACH(k, TALLIES) tally[q * TALLIES + k] = own[FIELDS + k][q];
        }
        if (!base) continue;
        for (int k = 0; k < n * TALLIES; k++) tally[k] += carried[first * TALLIES + k];
        for (int k = 0; k < n * FIELDS; k++) value[k] -= base[first * FIELDS + k];
        for (int q = 0; q < n; q++)
            if (s.fixed[first + q]) EACH_FIELD value[q * FIELDS + f] = 0;
        for (int at = 0; at < n * FIELDS; at += RUN)
            for (int k = 0; k < LESSER(RUN, n * FIELDS - at); k++) {
                sums[k] += value[at + k];
                worst[k] = GREATER(fabs(value[at + k]), worst[k]);
                largest[k] = GREATER(fabs(x[at + k]), largest[k]);
            }
    }
    memset(sizes, 0, 2 * FIELDS * sizeof(double));
    for (int k = 0, f = 0; k < RUN; f = ++k % FIELDS) { /* A comparison passes over NaN. */
        sizes[f] = isnan(sums[k]) ? INFINITY : GREATER(worst[k], sizes[f]);
        sizes[FIELDS + f] = GREATER(largest[k], sizes[FIELDS + f]);
    }
    RESTORE_MODE
}

#define LU(k) s.factors[(first * FACTORS + (k) * BLOCK) + q]

/* Solve each of a block's nodes for its column of `ys`, and put the results in rows. */
static inline void solve(const System s, int64_t first, int n, float h, float ys[FIELDS][BLOCK],
                         float *restrict rows) {
    float solved[FIELDS][BLOCK];
    EACH_IN_BLOCK {
        float y[FIELDS];
        EACH_FIELD y[f] = ys[f][q];
        SOLVE
        EACH_FIELD solved[f][q] = y[f];
    }
    for (int64_t q = 0, i = first; q < n; q++, i++) {
        EACH_FIELD rows[q * ROW + f] = solved[f][q];
        if (GALERKIN) EACH_FIELD {
            const float lost = way[f] < 0 ? 0 : h * s.outflow[i * WAYS + way[f]] * solved[f][q];
            rows[q * ROW + PADDED + f] = s.fixed[i] ? 0 : ys[f][q] - lost;
        }
    }
}

/* Factor each node's block of the Jacobian of x - h (movement + reaction)(x). Then round the
   residual into `right`, a block at a time, and take the first sweep from zero into `next`. */
void factor(const System *system, double h, double gain, const double *restrict state,
            const double *restrict residual, float *restrict right, float *restrict next) {
    FLUSH_TO_ZERO
    const System s = *system;
    double lost[WAYS + 1][BLOCK] = {{0}};
    EACH_BLOCK {
        float ys[FIELDS][BLOCK], *own = right + first * FIELDS;
        LOAD_BLOCK
        for (int q = 0; q < n; q++) {
            EACH(w, WAYS) lost[w][q] = h * s.outflow[(first + q) * WAYS + w];
            EACH_FIELD own[f * BLOCK + q] = residual[(first + q) * FIELDS + f];
        }
        EACH_IN_BLOCK {
            AT_THE_NODE
            double a[FIELDS][FIELDS];
            EACH_FIELD EACH(g, FIELDS) a[f][g] = f != g ? 0 : way[f] < 0 ? 1 : 1 + lost[way[f]][q];
            JACOBIAN
            FACTOR
            EACH_FIELD ys[f][q] = (float)gain * own[f * BLOCK + q];
        }
        for (int q = 0; q < n; q++)
            if (s.fixed[first + q]) for (int k = 0; k < FACTORS; k++) LU(k) = 0;
        solve(s, first, n, h, ys, next + first * ROW);
    }
    RESTORE_MODE
}

/* Each block's level, from 0 to 1: its largest residual over `top` times the value there, and at
   least `decay` times the level of the blocks `beside` it. */
void levels(const System *system, double top, float decay, const double *restrict state,
            const double *restrict residual, const int32_t *start, const int32_t *beside) {
    const int64_t size = system->nodes * FIELDS, blocks = system->nodes / BLOCK + 1;
    float *level = system->level;
    for (int64_t block = 0; block < blocks; block++) {
        const int64_t first = block * BLOCK * FIELDS, n = LESSER(BLOCK * FIELDS, size - first);
        const double *x = state + first, *r = residual + first;
        int32_t most = 0, bits; /* Positive floats sort as their bits do, and those vectorise. */
        for (int k = 0; k < n; k++) {
            const float share = LESSER(fabs(r[k]) / (top * fabs(x[k]) + 1e-100), 1);
            memcpy(&bits, &share, sizeof bits);
            most = GREATER(bits, most);
        }
        memcpy(level + block, &most, sizeof most);
    }
    for (int64_t k = 1 - blocks; k < blocks; k++) /* Backwards, and then forwards. */
        for (int64_t block = k < 0 ? -k : k, e = start[block]; e < start[block + 1]; e++)
            level[block] = GREATER(decay * level[beside[e]], level[block]);
}

/* A Chebyshev sweep over some blocks: next = a Jacobi(now) + b now + c next, where next held the
   one before. A block whose level is below `waiting` keeps what `factor` gave it. */
static void sweep(const System *system, int64_t from, int64_t to, float h, const float *weights,
                  const float *restrict right, const float *restrict now, float *restrict next) {
    const System s = *system;
    const float a = weights[0], b = weights[1], c = weights[2], waiting = weights[3];
    float ys[FIELDS][BLOCK] = {{0}}, rows[BLOCK * ROW] = {0};
    for (int64_t first = from, n; (n = LESSER(BLOCK, to - first)) > 0; first += BLOCK) {
        if (s.level[first / BLOCK] < waiting) {
            if (!c) memcpy(next + first * ROW, now + first * ROW, n * ROW * sizeof(float));
            continue;
        }
        for (int64_t q = 0, i = first; q < n; q++, i++) {
            float y[FIELDS], z[FIELDS];
            EACH_FIELD y[f] = way[f] < 0 ? 0.0f : -0.0f; /* Adding to -0 costs nothing. */
            GATHER(float, 8, PADDED, 1, y, way[f] < 0, by_field(s.rough_inflow + e * WAYS, at),
                   now + j * ROW)
            if (GALERKIN) { /* The mass matrix keeps half of z at its node, and spreads the rest. */
                EACH_FIELD z[f] = -now[i * ROW + PADDED + f] / 2;
                GATHER(float, 8, PADDED, 1, z, 0, s.overlap[e], now + j * ROW + PADDED)
                EACH_FIELD y[f] -= z[f] * (1 / h);
            }
            EACH_FIELD ys[f][q] = y[f];
        }
        EACH_FIELD EACH_IN_BLOCK ys[f][q] = right[first * FIELDS + f * BLOCK + q] + h * ys[f][q];
        solve(s, first, n, h, ys, rows);
        for (int64_t k = 0, at = first * ROW; k < n * ROW; k++, at++)
            next[at] = a * rows[k] + b * now[at] + (c ? c * next[at] : 0);
    }
}

/* Some sweeps, from `one` into `other` and back in turn; and the result, if `out` is given. No
   neighbour is over `reach` nodes away, so each sweep follows that far behind the last, and finds
   its data still in cache. */
void sweeps(const System *system, float h, int64_t count, const float (*weights)[4], int64_t reach,
            const float *right, float *one, float *other, double *out) {
    FLUSH_TO_ZERO
    const int64_t nodes = system->nodes, lag = (reach / BLOCK + 1) * BLOCK;
    float *rows[2] = {one, other};
    for (int64_t lead = 0; lead < nodes + count * lag; lead += lag)
        for (int64_t k = 0, from = lead; k <= count && from >= 0; k++, from -= lag) {
            const int64_t to = LESSER(from + lag, nodes);
            if (k < count && from < to)
                sweep(system, from, to, h, weights[k], right, rows[k % 2], rows[1 - k % 2]);
            else if (out)
                for (int64_t i = from; i < to; i++)
                    EACH_FIELD out[i * FIELDS + f] = rows[count % 2][i * ROW + f];
        }
    RESTORE_MODE
}
