/* The loops of predictor.py, over ROWS rows of past rates of change, each of n values: FIELDS a
   node. A loop's LANES values are a few whole nodes, so a lane keeps to one field. */

#include <stdint.h>

enum { LANES = 4 * FIELDS, BLOCK = 64 * LANES };

/* Put scale (new - old) in row `newest`, and its product with each row in products[row][field]. */
void remember(int64_t n, float *restrict rows, int64_t newest, double scale,
              const double *restrict new, const double *restrict old, double *restrict products) {
    double sums[ROWS][LANES] = {{0}}, rate[BLOCK];
    for (int64_t first = 0; first < n; first += BLOCK) { /* A block stays in cache. */
        const int count = n - first < BLOCK ? n - first : BLOCK, whole = count / LANES * LANES;
        for (int i = 0; i < count; i++)
            rate[i] = rows[newest * n + first + i] = scale * (new[first + i] - old[first + i]);
        for (int k = 0; k < ROWS; k++) {
            const float *row = rows + k * n + first;
            for (int i = 0; i < whole; i += LANES)
                for (int j = 0; j < LANES; j++) sums[k][j] += rate[i + j] * row[i + j];
            for (int i = whole; i < count; i++) sums[k][i - whole] += rate[i] * row[i];
        }
    }
    for (int k = 0; k < ROWS; k++)
        for (int j = 0; j < LANES; j++) products[k * FIELDS + j % FIELDS] += sums[k][j];
}

/* guess = state + the sum of the rows, with weights[row][field]. */
void predict(int64_t n, const float *restrict rows, const double *restrict weights,
             const double *restrict state, double *restrict guess) {
    double lanes[ROWS][LANES];
    for (int k = 0; k < ROWS; k++)
        for (int j = 0; j < LANES; j++) lanes[k][j] = weights[k * FIELDS + j % FIELDS];
    for (int64_t i = 0; i < n; i += LANES) {
        const int count = n - i < LANES ? n - i : LANES;
        for (int j = 0; j < count; j++) {
            double sum = state[i + j];
            for (int k = 0; k < ROWS; k++) sum += lanes[k][j] * rows[k * n + i + j];
            guess[i + j] = sum;
        }
    }
}
