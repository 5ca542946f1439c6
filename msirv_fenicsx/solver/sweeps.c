/* After kernels.c: Newton's correction y, by sweeps over the nodes' blocks of the Jacobian.

   It is in single precision, which halves its traffic and does not limit the answer. An iterate's
   `rows` hold what a node's neighbours read: y of the fields that move; and under galerkin, from
   IMAGE on, the image z of all y under the node's reaction. Each is padded to whole vectors. The
   fields that stay put are in `still`, as columns. */

enum { VECTORS = ROW / FLOATS, STILL = FIELDS - MOVING };
static const int place[FIELDS] = {PLACE_OF_FIELD}; /* In a row; or from ROW on, in `still`. */
static const int way_at[IMAGE + 1] = {WAY_OF_PLACE};

/* A group of nodes, one to a lane, is solved at once. Its factors `lu` lie side by side. */
#define EACH_GROUP for (int q = 0; q < BLOCK; q += FLOATS)
#define FACTORS_AT(q) ((Floats *)(s->factors + (first + (q)) * FACTORS))
#define COLUMN(k) (*(Floats *)&columns[k][q])

/* A weight for each lane of a row's vector c, from a weight for each way. */
INLINE Floats by_lane(const float *weights, int c) {
    const int *w = way_at + FLOATS * c;
    int mixed = 0;
    EACH(k, FLOATS) mixed |= w[k] != w[0];
    if (!mixed) return weights[w[0]] - (Floats){0};
#ifndef __clang__
    if (WAYS == 2) { /* The usual case takes one load and one shuffle, within each 16 bytes. */
        int32_t lanes __attribute__((vector_size(BYTES)));
        EACH(k, FLOATS) lanes[k] = k / 4 * 4 + w[k];
        int64_t pair, none __attribute__((vector_size(BYTES))) = {0};
        memcpy(&pair, weights, sizeof pair);
        return __builtin_shuffle((Floats)(none + pair), lanes);
    }
#endif
    Floats own;
    EACH(k, FLOATS) own[k] = weights[w[k]];
    return own;
}

/* Whether a place in a row is more than padding. */
INLINE int used(int at) { return at < IMAGE ? at < MOVING : at < IMAGE + FIELDS; }

/* What a block's nodes gain from their neighbours' rows, as columns. */
static void gather(const System *restrict s, const Floats *restrict now, int64_t first, int n,
                   float columns[restrict][BLOCK]) {
    EACH_GROUP
        EACH(c, VECTORS) {
            const int image = FLOATS * c >= IMAGE;
            Floats sums[FLOATS];
            /* The mass matrix keeps half of z at its node, and spreads the rest. */
            EACH(k, FLOATS) {
                sums[k] = (Floats){0};
                if (image) sums[k] -= now[(first + LESSER(q + k, n - 1)) * VECTORS + c] / 2;
            }
            EACH(slice, FLOATS / SLICE) EACH_ENTRY(first + q + SLICE * slice) EACH(k, SLICE) {
                const Floats there = now[(int64_t)s->neighbour[e + k] * VECTORS + c];
                Floats *sum = sums + SLICE * slice + k;
                if (image) *sum += s->overlap[e + k] * there;
                else *sum += by_lane(s->rough_inflow + (e + k) * WAYS, c) * there;
            }
            transpose_floats(sums);
            EACH(k, FLOATS) if (used(FLOATS * c + k)) COLUMN(FLOATS * c + k) = sums[k];
        }
}

/* Jacobi's method: the columns of a block's gains become those of its own solution. */
static void solve(const System *s, float h, int64_t first, int n, float columns[restrict][BLOCK]) {
    EACH_GROUP {
        const Floats *restrict lu = FACTORS_AT(q);
        Floats y[FIELDS];
        EACH_FIELD {
            y[f] = *(Floats *)(s->right + first * FIELDS + f * BLOCK + q);
            if (way[f] >= 0) y[f] += h * COLUMN(place[f]);
            if (GALERKIN) COLUMN(IMAGE + f) = y[f] -= COLUMN(IMAGE + f);
        }
        SOLVE
        EACH_FIELD COLUMN(place[f]) = y[f];
    }
    if (GALERKIN) EACH_FIELD if (way[f] >= 0) EACH_IN_BLOCK
        columns[IMAGE + f][q] -= h * (float)OUTFLOW(way[f]) * columns[place[f]][q];
    for (int q = 0; GALERKIN && s->fixed && q < n; q++)
        if (s->fixed[first + q]) EACH_FIELD columns[IMAGE + f][q] = 0;
}

/* For a block: iterate `to` = a columns + b (the other iterate) + c (what it held before). Of those
   three it reads the first few `terms`, as the rest may be left from a step that failed. */
INLINE void combine(const System *s, int to, int terms, float a, float b, float c, int64_t first,
                    int n, float columns[restrict][BLOCK]) {
#define COMBINED(new, now, before) \
    (terms == 1 ? a * new : terms == 2 ? a * new + b * now : a * new + b * now + c * before)
    Floats *restrict next = (Floats *)s->rows[to] + first * VECTORS;
    const Floats *restrict now = (Floats *)s->rows[!to] + first * VECTORS;
    for (int q = 0; q < n; q += FLOATS)
        EACH(o, VECTORS) {
            Floats v[FLOATS] = {{0}};
            EACH(k, FLOATS) if (used(FLOATS * o + k)) v[k] = COLUMN(FLOATS * o + k);
            transpose_floats(v);
            EACH(k, FLOATS) if (used(FLOATS * o) && q + k < n) {
                const int at = (q + k) * VECTORS + o;
                next[at] = COMBINED(v[k], now[at], next[at]);
            }
        }
    float *restrict still = s->still[to] + first * STILL;
    const float *restrict still_now = s->still[!to] + first * STILL;
    for (int k = 0; k < STILL; k++) EACH_IN_BLOCK {
        const int at = k * BLOCK + q;
        still[at] = COMBINED(columns[ROW + k][q], still_now[at], still[at]);
    }
}

/* A block's level, from 0 to 1: its largest residual over `top` times the value there. */
static float level_of(double top, const float *restrict right, const double *restrict xs) {
    int32_t most = 0, bits; /* Positive floats sort as their bits do, and those vectorise. */
    for (int k = 0; k < FIELDS * BLOCK; k++) {
        const float share = LESSER(fabsf(right[k]) / ((float)fabs(top * xs[k]) + FLT_MIN), 1);
        memcpy(&bits, &share, sizeof bits);
        most = GREATER(bits, most);
    }
    float level;
    memcpy(&level, &most, sizeof level);
    return level;
}

/* Factor a group's blocks of the Jacobian of x - h (movement + reaction)(x). */
static void factor_group(const System *s, double h, int64_t first, int from,
                         double p[restrict][BLOCK], double xs[restrict][BLOCK],
                         float *restrict entries) {
#define ENTRY(k) entries[FLOATS * (k) + q - from]
    ACROSS_LANES(q, from, FLOATS) {
        double x[FIELDS], diagonal[FIELDS];
        EACH_FIELD x[f] = xs[f][q];
        EACH_FIELD diagonal[f] = way[f] < 0 ? 1 : 1 + h * OUTFLOW(way[f]);
        JACOBIAN
    }
    Floats *lu = (Floats *)entries;
    FACTOR
}

/* Factor each node's block, round the residual
   into `right`, and take the first sweep, from zero into iterate 0. Find the levels, if `top`. */
void factor(const System *s, double h, double gain, double top, const double *state,
            const double *residual) {
    FLUSH_TO_ZERO
    ALIGNED double p[COEFFICIENTS + 1][BLOCK], xs[FIELDS][BLOCK];
    ALIGNED float columns[ROW + STILL][BLOCK];
    uniform_coefficients(s, p);
    EACH_BLOCK(0, s->nodes) {
        float *restrict right = s->right + first * FIELDS;
        for (int f = 0; f < FIELDS; f++)
            for (int q = 0; q < n; q++) right[f * BLOCK + q] = residual[first * FIELDS + f * n + q];
        to_columns(state + first * FIELDS, n, xs);
        varying_coefficients(s, first, n, p);
        if (top) s->level[first / BLOCK] = level_of(top, right, (double *)xs);
        EACH_GROUP factor_group(s, h, first, q, p, xs, s->factors + (first + q) * FACTORS);
        for (int q = 0; s->fixed && q < n; q++)
            if (s->fixed[first + q])
                for (int k = 0; k < FACTORS; k++) FACTORS_AT(q - q % FLOATS)[k][q % FLOATS] = 0;
        memset(columns, 0, (GALERKIN ? ROW : MOVING) * sizeof *columns);
        solve(s, h, first, n, columns);
        combine(s, 0, 1, gain, 0, 0, first, n, columns);
    }
    RESTORE_MODE
}

/* Raise each block's level to `decay` times that of the blocks beside it. */
void spread_levels(const System *s, float decay) {
    const int64_t blocks = s->nodes / BLOCK + 1;
    for (int64_t k = 1 - blocks; k < blocks; k++) { /* Backwards, and then forwards. */
        const int64_t block = k < 0 ? -k : k;
        for (int64_t e = s->first_beside[block]; e < s->first_beside[block + 1]; e++)
            s->level[block] = GREATER(decay * s->level[s->beside[e]], s->level[block]);
    }
}

/* A Chebyshev sweep over some blocks, into iterate `to`, with the weights of `combine`. A block
   whose level is below `waiting` keeps what `factor` gave it. */
static void sweep(const System *s, int64_t from, int64_t end, float h, const float *weights,
                  int to) {
    const float a = weights[0], b = weights[1], c = weights[2], waiting = weights[3];
    ALIGNED float columns[ROW + STILL][BLOCK];
    EACH_BLOCK(from, end) {
        if (s->level[first / BLOCK] >= waiting) {
            gather(s, (Floats *)s->rows[!to], first, n, columns);
            solve(s, h, first, n, columns);
            if (c) combine(s, to, 3, a, b, c, first, n, columns);
            else combine(s, to, 2, a, b, 0, first, n, columns);
        } else if (!c) {
            memcpy(s->rows[to] + first * ROW, s->rows[!to] + first * ROW, n * ROW * sizeof(float));
            memcpy(s->still[to] + first * STILL, s->still[!to] + first * STILL,
                   STILL * sizeof *columns);
        }
    }
}

/* Some sweeps, after so many are `done`; and the result, if `out` is given. Each sweep follows
   just out of `reach` behind the last, and so finds its data still in cache. */
void sweeps(const System *s, float h, int64_t done, int64_t count, const float (*weights)[4],
            double *restrict out) {
    FLUSH_TO_ZERO
    const int64_t lag = (s->reach / BLOCK + 1) * BLOCK, last = done + count;
    const float *rows = s->rows[last % 2], *still = s->still[last % 2];
    for (int64_t lead = 0; lead < s->nodes + count * lag; lead += lag)
        for (int64_t k = done, from = lead; k <= last && from >= 0; k++, from -= lag) {
            const int64_t end = LESSER(from + lag, s->nodes);
            if (k < last) sweep(s, from, end, h, weights[k], (k + 1) % 2);
            else if (out) EACH_BLOCK(from, end)
                for (int64_t q = 0, i = first; q < n; q++, i++)
                    EACH_FIELD out[i * FIELDS + f] = way[f] >= 0
                        ? rows[i * ROW + place[f]]
                        : still[first * STILL + (place[f] - ROW) * BLOCK + q];
        }
    RESTORE_MODE
}
