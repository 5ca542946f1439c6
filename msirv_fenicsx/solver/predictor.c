/* After lanes.c: the loops of predictor.py. A ring holds ROWS past rates of change, each of n
   values: FIELDS a node. A RUN is four whole nodes, so each place in it keeps to a field. */

enum { RUN = 4 * FIELDS, PIECE = RUN * (1024 / RUN + 4), OLDER = ROWS - 1 };
enum { SAMPLE = 4096, WIDEST_STRIDE = 8 }; /* About so many nodes give weights as good as all do. */

#if BYTES == 32
INLINE Doubles widened(const float *at) { return (Doubles){at[0], at[1], at[2], at[3]}; }
#else
INLINE Doubles widened(const float *at) { return (Doubles){at[0], at[1]}; }
#endif

/* The ring's row that was written `age` steps before the last, when so many steps are `seen`. */
INLINE int64_t row_of(int64_t seen, int age) { return (seen + ROWS - 1 - age) % ROWS; }

/* Put scale (new - old) in the ring, and its product with each rate in products[field][age].
   On a large mesh the products are those of a sample: one piece in every few. */
void remember(int64_t n, float *ring, int64_t seen, double scale, const double *restrict new,
              const double *restrict old, double products[restrict][ROWS]) {
    FLUSH_TO_ZERO
    ALIGNED double sums[ROWS][RUN] = {{0}};
    const int64_t stride = LESSER(1 + n / FIELDS / SAMPLE, WIDEST_STRIDE);
    float *rows[ROWS];
    EACH(age, ROWS) rows[age] = ring + row_of(seen, age) * n;
    for (int64_t first = 0; first < n; first += PIECE) { /* A piece stays in cache. */
        const int64_t end = LESSER(first + PIECE, n), whole = end / RUN * RUN;
        for (int64_t i = first; i < end; i++) rows[0][i] = scale * (new[i] - old[i]);
        if (first / PIECE % stride) continue;
        for (int at = 0; at < RUN; at += DOUBLES) {
            Doubles sum[ROWS];
            EACH(age, ROWS) sum[age] = *(Doubles *)&sums[age][at];
            for (int64_t i = first + at; i < whole; i += RUN)
                EACH(age, ROWS) sum[age] += widened(rows[0] + i) * widened(rows[age] + i);
            EACH(age, ROWS) *(Doubles *)&sums[age][at] = sum[age];
        }
        for (int64_t i = whole; i < end; i++)
            EACH(age, ROWS) sums[age][i - whole] += (double)rows[0][i] * rows[age][i];
    }
    memset(products, 0, FIELDS * sizeof *products);
    for (int at = 0; at < RUN; at++) EACH(age, ROWS) products[at % FIELDS][age] += sums[age][at];
    RESTORE_MODE
}

/* Ridge regression of one field's newest rate on its older ones, by elimination on their Gram
   matrix. Returns the sum of squares that is left. */
static double regress(const double gram[ROWS][ROWS], double ridge, double weights[OLDER]) {
    double a[ROWS][ROWS];
    memcpy(a, gram, sizeof a);
    for (int k = OLDER; k > 0; k--) {
        a[k][k] = fabs(a[k][k]) + ridge;
        for (int i = 0; i < k; i++)
            for (int j = 0; j < k; j++) a[i][j] -= a[i][k] / a[k][k] * a[k][j];
    }
    for (int k = 1; k <= OLDER; k++) {
        double rest = a[k][0];
        for (int j = 1; j < k; j++) rest -= a[k][j] * weights[j - 1];
        weights[k - 1] = rest / a[k][k];
    }
    return fabs(a[0][0]);
}

/* guess = state + length times a rate: that which follows the newest as that followed the older,
   less RINGING times what the same weights missed of the newest. */
void predict(int64_t n, const float *ring, int64_t seen, double length,
             const double grams[][ROWS][ROWS], const double *restrict state,
             double *restrict guess) {
    FLUSH_TO_ZERO
    ALIGNED double lanes[ROWS][RUN];
    for (int f = 0; f < FIELDS; f++) {
        double weights[OLDER], round_off = 1e-100;
        EACH(age, ROWS) round_off = GREATER(1e-14 * grams[f][age][age], round_off);
        /* What the past cannot explain, such as a new intervention, damps the weights. */
        const double unexplained = regress(grams[f], round_off, weights);
        regress(grams[f], round_off + unexplained, weights);
        EACH(age, ROWS) {
            const double moved_on = age < OLDER ? weights[age] : 0;
            const double missed = age ? -weights[age - 1] : 1;
            for (int at = f; at < RUN; at += FIELDS)
                lanes[age][at] = length * (moved_on - RINGING * missed);
        }
    }
    const float *rows[ROWS];
    EACH(age, ROWS) rows[age] = ring + row_of(seen, age) * n;
    int64_t i = 0;
    for (int at = 0; i + DOUBLES <= n; i += DOUBLES, at = at + DOUBLES < RUN ? at + DOUBLES : 0) {
        Doubles change = {0};
        EACH(age, ROWS) change += *(Doubles *)&lanes[age][at] * widened(rows[age] + i);
        *(Doubles *)(guess + i) = *(const Doubles *)(state + i) + change;
    }
    for (; i < n; i++) {
        guess[i] = state[i];
        EACH(age, ROWS) guess[i] += lanes[age][i % RUN] * rows[age][i];
    }
    RESTORE_MODE
}
