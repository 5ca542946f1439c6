/* The tuned path's residual, in double precision. codegen.py defines, from a model's UFL, the
   capitalised macros that are not defined here.

   A state has a row of FIELDS values a node, so that a neighbour's values come in a few loads. All
   else is held a BLOCK of nodes at a time, with a column for each field, so that a vector holds
   several nodes. */

enum { TERMS = FIELDS + TALLIES };
enum { AHEAD = 2 * BLOCK }; /* Nodes: time enough for memory to answer. */
static const int way[FIELDS] = {WAY_OF_FIELD}; /* -1 for a field that stays put. */

typedef struct { /* tuned.py has its twin. */
    int64_t nodes;
    int64_t reach;                    /* No neighbour is so many nodes away. */
    const int32_t *start, *neighbour; /* As `Slices` of stencil.py has them. */
    const double *inflow;             /* [entry][way]: the rate of gain from a neighbour. */
    const float *rough_inflow;
    const double *outflow;            /* [block][way][q]: the rate of loss to all neighbours. */
    const uint8_t *fixed;             /* Nodes with Dirichlet data; null if there are none. */
    const double *copies;             /* Other ranks' rows, from row `nodes` on; or null. */
    const float *overlap;             /* [entry]: the mass matrix over the node's area; */
    const double *integrals;          /* and [node][TERMS], from `integrate`. Both for galerkin. */
    double *base;                     /* [block][TERMS][q], from `begin`. */
    double *sizes;                    /* From `residual`. */
    float *factors, *right;           /* From `factor`; see sweeps.c. `right` is as `base` is. */
    float *rows[2], *still[2];        /* Two iterates of a correction; see sweeps.c. */
    float *level;                     /* [block]; and the blocks beside each, in compressed rows. */
    const int32_t *first_beside, *beside;
    const double *coefficient[COEFFICIENTS]; /* A value a node; or null, */
    double uniform[COEFFICIENTS];            /* and then this one holds. */
} System;

#define EACH_FIELD EACH(f, FIELDS)
/* A block has n nodes from `first` on. In a loop over it q is the node, and may run past n. */
#define EACH_BLOCK(from, to) \
    for (int64_t first = from, n; (n = LESSER(BLOCK, to - first)) > 0; first += BLOCK)
#define EACH_IN_BLOCK _Pragma("GCC ivdep") for (int q = 0; q < BLOCK; q++)
#define P(k) p[k][q]

#define OUTFLOW(w) s->outflow[first * WAYS + (w) * BLOCK + q]
/* Node i's entries e. A node that lies k further on in its slice has e + k. */
#define EACH_ENTRY(i) for (int64_t e = s->start[(uint64_t)(i) / SLICE] + (uint64_t)(i) % SLICE; \
                           e < s->start[(uint64_t)(i) / SLICE + 1]; e += SLICE)

/* A row is read a vector at a time, counted from its end. The first part may overlap the next. */
enum { PARTS = (FIELDS + DOUBLES - 1) / DOUBLES };
enum { TOGETHER = 3 }; /* The sums of so many parts fit in the registers. */
#define PART_OF(f) (PARTS - 1 - (FIELDS - 1 - (f)) / DOUBLES)
#define PART_START(c) GREATER(FIELDS - DOUBLES * (PARTS - (c)), 0)

INLINE Doubles part(const double *row, int c) {
    if (FIELDS >= DOUBLES) return *(const Doubles *)(row + PART_START(c));
    Doubles values = {0};
    EACH(f, LESSER(FIELDS, DOUBLES)) values[f] = row[f];
    return values;
}

/* A block's rows as columns. The last node stands in for those past it. */
static void to_columns(const double *restrict rows, int n, double columns[restrict][BLOCK]) {
    for (int q = 0; q < BLOCK; q += DOUBLES)
        EACH(c, PARTS) {
            Doubles v[DOUBLES];
            EACH(k, DOUBLES) v[k] = part(rows + LESSER(q + k, n - 1) * FIELDS, c);
            transpose_doubles(v);
            EACH_FIELD if (PART_OF(f) == c) *(Doubles *)&columns[f][q] = v[f - PART_START(c)];
        }
}

/* A column's first n values. */
INLINE void copy(double *restrict to, const double *restrict from, int n) {
    if (n == BLOCK) EACH(k, BLOCK / DOUBLES) ((Doubles *)to)[k] = ((const Doubles *)from)[k];
    else memcpy(to, from, n * sizeof(double));
}

static void uniform_coefficients(const System *s, double p[][BLOCK]) {
    for (int k = 0; k < COEFFICIENTS; k++) EACH_IN_BLOCK P(k) = s->uniform[k];
}

static void varying_coefficients(const System *s, int64_t first, int n, double p[][BLOCK]) {
    for (int k = 0; k < COEFFICIENTS; k++)
        if (s->coefficient[k]) {
            copy(p[k], s->coefficient[k] + first, n);
            for (int q = n; q < BLOCK; q++) P(k) = p[k][n - 1];
        }
}

/* What a vector's worth of nodes, from q on, gain from their neighbours in some parts of a row. A
   part has a sum for each way of moving, and the compiler drops those that none of its fields
   takes. */
INLINE void gains_in_parts(const System *restrict s, const double *restrict state, int shared,
                           int64_t first, int q, int from, int parts,
                           double columns[restrict][BLOCK]) {
    Doubles sums[TOGETHER][WAYS + 1][DOUBLES];
    EACH(c, parts) EACH(w, WAYS) EACH(k, DOUBLES) sums[c][w][k] = (Doubles){0};
    EACH_ENTRY(first + q) EACH(k, DOUBLES) {
        const int64_t j = s->neighbour[e + k];
        const double *row = (shared && j >= s->nodes ? s->copies : state) + j * FIELDS;
        EACH(c, parts) EACH(w, WAYS)
            sums[c][w][k] += s->inflow[(e + k) * WAYS + w] * part(row, from + c);
    }
    EACH(c, parts) EACH(w, WAYS) {
        transpose_doubles(sums[c][w]);
        EACH_FIELD if (PART_OF(f) == from + c && way[f] == w)
            *(Doubles *)&columns[f][q] = sums[c][w][f - PART_START(from + c)];
    }
}

/* What a block's nodes gain from their neighbours, as columns. This is the longest work on a block,
   so it also fetches what later blocks will read, and write in `out`. */
INLINE void gains(const System *restrict s, const double *restrict state, int shared, int64_t first,
                  const double *out, double columns[restrict][BLOCK]) {
    for (int q = 0; q < BLOCK; q += DOUBLES) {
        const int64_t soon = first + q + AHEAD;
        FETCH(state, FIELDS, soon + s->reach, DOUBLES);
        FETCH(s->outflow, WAYS, soon, DOUBLES);
        FETCH(s->base, TERMS, soon, DOUBLES);
        if (out) FETCH(out, FIELDS, soon, DOUBLES);
        EACH(k, (PARTS + TOGETHER - 1) / TOGETHER) {
            const int from = k * TOGETHER, parts = LESSER(PARTS - from, TOGETHER);
            gains_in_parts(s, state, shared, first, q, from, parts, columns);
        }
    }
}

/* A block's columns `xs`; and its `terms`: x + h (movement + reaction)(x), then |h| times each
   tally's rate. */
static void euler(const System *restrict s, double h, const double *state, int64_t first, int n,
                  const double *out, double p[restrict][BLOCK], double xs[restrict][BLOCK],
                  double terms[restrict][BLOCK]) {
    to_columns(state + first * FIELDS, n, xs);
    if (s->copies) gains(s, state, 1, first, out, terms);
    else gains(s, state, 0, first, out, terms);
    if (!GALERKIN) varying_coefficients(s, first, n, p);
    EACH_IN_BLOCK {
        double x[FIELDS], rate[TERMS];
        EACH_FIELD x[f] = xs[f][q];
        REACTION
        EACH(k, TERMS) {
            double term = k < FIELDS ? x[k] + h * rate[k] : fabs(h) * rate[k];
            if (GALERKIN) term = s->integrals[(first + LESSER(q, n - 1)) * TERMS + k];
            if (k < FIELDS && way[k] >= 0) term += h * (terms[k][q] - OUTFLOW(way[k]) * x[k]);
            terms[k][q] = term;
        }
    }
}

/* The step's explicit part, of length h, into `base`. */
void begin(const System *s, double h, const double *state) {
    FLUSH_TO_ZERO
    ALIGNED double p[COEFFICIENTS + 1][BLOCK], xs[FIELDS][BLOCK];
    uniform_coefficients(s, p);
    EACH_BLOCK(0, s->nodes)
        euler(s, h, state, first, n, NULL, p, xs, (void *)(s->base + first * TERMS));
    RESTORE_MODE
}

/* out = x - h (movement + reaction)(x) - base, with a block's columns n long. `tallies` gets a row
   of the whole step's for each; and `sizes` each field's largest |out|, then its largest |x|. */
void residual(const System *s, double h, const double *restrict state, double *restrict out,
              double *restrict tallies) {
    FLUSH_TO_ZERO
    ALIGNED double p[COEFFICIENTS + 1][BLOCK], xs[FIELDS][BLOCK], terms[TERMS][BLOCK];
    ALIGNED double worst[FIELDS][4] = {{0}}, largest[FIELDS][4] = {{0}}, total[4] = {0};
    uniform_coefficients(s, p);
    EACH_BLOCK(0, s->nodes) {
        const double *restrict base = s->base + first * TERMS;
        euler(s, -h, state, first, n, out, p, xs, terms);
        for (int k = FIELDS; k < TERMS; k++) {
            EACH_IN_BLOCK terms[k][q] += base[k * BLOCK + q];
            copy(tallies + (k - FIELDS) * s->nodes + first, terms[k], n);
        }
        for (int q = s->fixed ? 0 : n; q < BLOCK; q++)
            if (q >= n || s->fixed[first + q])
                for (int f = 0; f < FIELDS; f++) terms[f][q] = base[f * BLOCK + q];
        for (int f = 0; f < FIELDS; f++) {
            double *value = terms[f];
            ACROSS_LANES(k, 0, 4)
                EACH(step, BLOCK / 4) {
                    const int q = 4 * step + k;
                    total[k] += value[q] -= base[f * BLOCK + q];
                    worst[f][k] = GREATER(fabs(value[q]), worst[f][k]);
                    largest[f][k] = GREATER(fabs(xs[f][q]), largest[f][k]);
                }
            copy(out + first * FIELDS + f * n, value, n);
        }
    }
    double *sizes = memset(s->sizes, 0, 2 * FIELDS * sizeof(double));
    for (int f = 0; f < FIELDS; f++)
        for (int k = 0; k < 4; k++) { /* A comparison passes over NaN, and a sum does not. */
            sizes[f] = isnan(total[k]) ? INFINITY : GREATER(worst[f][k], sizes[f]);
            sizes[FIELDS + f] = GREATER(largest[f][k], sizes[FIELDS + f]);
        }
    RESTORE_MODE
}
