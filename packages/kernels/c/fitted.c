// Contractions of the fitted integrals B[panel][row][P], one panel of P at a time while it is in the cache.
#include "integrals.h"

// A pass of the Gram product takes so many orbitals that a tile's rows stay in the first-level cache, and
// a band of so many columns that they stay in the second.
enum { GRAM_ORBITALS = 20, GRAM_BAND = 96, GRAM_TILE = GRAM_ROWS * GRAM_COLUMNS };

typedef struct {
  const Distributions *pairs;
  const double *fitted, *density, *orbitals;
  long count, panels;
  Strided right;
  long right_count;
  double *out;
} Job;

// half[i][P] = Σ_ν orbitals[ν][i] B[μν][P].
static void half_transform(const Job *job, const double *panel, long function, vec *half) {
  const Neighbour *first = job->pairs->neighbours + job->pairs->neighbour_starts[function];
  const Neighbour *end = job->pairs->neighbours + job->pairs->neighbour_starts[function + 1];
  for (long i = 0, left = PARTS(job->count, TILE_ROWS); left > 0; left--) {
    long rows = PARTS(job->count - i, left);
    sparse_tiles[rows - 1](first, end, job->orbitals + i, job->count, panel, half + i * TILE_VECTORS);
    i += rows;
  }
}

// J[row] = Σ_P B[row][P] Σ_row' B[row'][P] D[row'].
static void add_coulomb(long rows, const vec *panel, const double *density, double *coulomb) {
  vec charges[2][TILE_VECTORS] = {{{0}}};
  long row = 0;
  for (; row + 2 <= rows; row += 2)
    for (int i = 0; i < 2; i++)
      for (int v = 0; v < TILE_VECTORS; v++) charges[i][v] += density[row + i] * panel[(row + i) * TILE_VECTORS + v];
  for (int v = 0; v < TILE_VECTORS; v++) {
    charges[0][v] += charges[1][v];
    if (row < rows) charges[0][v] += density[row] * panel[row * TILE_VECTORS + v];
  }
  for (row = 0; row < rows; row += LANES) {
    vec products[LANES];
#pragma GCC unroll 8
    for (int lane = 0; lane < LANES; lane++) {
      const vec *from = panel + MIN(row + lane, rows - 1) * TILE_VECTORS;
      products[lane] = from[0] * charges[0][0];
      for (int v = 1; v < TILE_VECTORS; v++) products[lane] += from[v] * charges[0][v];
    }
    store(coulomb + row, sum_each(products));
  }
}

// K is summed as tiles of its lower triangle, in this order.
#define FOR_EACH_TILE(n)                                  \
  for (long top = 0, tile = 0; top < (n); top += GRAM_ROWS) \
    for (long left = 0; left < MIN(top + GRAM_ROWS, (n)); left += GRAM_COLUMNS, tile += GRAM_TILE)

static void contract_panel(const void *shared, int index, double *out) {
  const Job *job = shared;
  long n = job->pairs->functions, rows = job->pairs->rows, stride = (job->count * TILE_VECTORS) | 1;
  const double *panel = job->fitted + index * rows * PANEL;
  add_coulomb(rows, (const vec *)panel, job->density, out);
  if (job->count == 0) return;

  vec *halves = allocate((n + GRAM_ROWS) * stride * sizeof(vec));
  for (long function = 0; function < n; function++) half_transform(job, panel, function, halves + function * stride);
  memset(halves + n * stride, 0, GRAM_ROWS * stride * sizeof(vec));
  double *exchange = out + PARTS(rows, LANES) * LANES;
  for (long i = 0, passes = PARTS(job->count, GRAM_ORBITALS); passes > 0; passes--) {
    long orbitals = PARTS(job->count - i, passes);
    const vec *part = halves + i * TILE_VECTORS;
    for (long band = 0; band < n; band += GRAM_BAND)
      FOR_EACH_TILE(n) {
        if (left < band || left >= band + GRAM_BAND) continue;
        gram_tile(orbitals * TILE_VECTORS, part + top * stride, part + left * stride, stride, exchange + tile);
      }
    i += orbitals;
  }
  free(halves);
}

#define FOR_EACH_ROW(set)                                                              \
  for (const Pair *pair = (set)->pairs; pair < (set)->pairs + (set)->pair_count; pair++) \
    for (long a = pair->first_a, row = pair->row; a < pair->first_a + pair->size_a; a++) \
      for (long b = pair->first_b; b < pair->first_b + pair->size_b; b++, row++)

void fitted_coulomb_exchange(const Distributions *pairs, const double *fitted, int panels, const double *density,
                             const double *orbitals, long count, double *out) {
  long n = pairs->functions, padded = PARTS(pairs->rows, LANES) * LANES, length = padded;
  if (count > 0) FOR_EACH_TILE(n) length += GRAM_TILE;
  double *packed = allocate(padded * sizeof(double)), *sums = allocate_zeros(length * sizeof(double));
  FOR_EACH_ROW(pairs) packed[row] = 2 * density[a * n + b];
  Job job = {pairs, fitted, packed, orbitals, count};
  parallel_sum(contract_panel, &job, panels, sums, length);

  FOR_EACH_ROW(pairs) out[a * n + b] = sums[row];
  symmetrise(n, 1, out);
  double *exchange = out + n * n;
  if (count > 0) FOR_EACH_TILE(n)
    for (long i = top; i < MIN(top + GRAM_ROWS, n); i++)
      for (long j = left; j < MIN(left + GRAM_COLUMNS, i + 1); j++)
        exchange[i * n + j] = exchange[j * n + i] = sums[padded + tile + (i - top) * GRAM_COLUMNS + j - left];
  free(packed);
  free(sums);
}

static void transform_panel(const void *shared, int index, double *unused) {
  const Job *job = shared;
  long n = job->pairs->functions, stride = (job->count * TILE_VECTORS) | 1, width = job->panels * PANEL;
  const double *panel = job->fitted + index * (long)job->pairs->rows * PANEL;
  vec *halves = allocate(n * stride * sizeof(vec));
  for (long function = 0; function < n; function++) half_transform(job, panel, function, halves + function * stride);
  for (long i = 0; i < job->count; i++)
    for (long a = 0; a < job->right_count; a += TILE_ROWS)
      tiles[MIN(TILE_ROWS, job->right_count - a) - 1][TILE_VECTORS - 1](n, 1, job->right.values + a * job->right.column,
          job->right.column, job->right.row, (const double *)(halves + i * TILE_VECTORS), stride * LANES, 0,
          job->out + (i * job->right_count + a) * width + index * PANEL, width);
  free(halves);
}

void fitted_transform(const Distributions *pairs, const double *fitted, int panels, const double *left, long left_count,
                      Strided right, long right_count, double *out) {
  Job job = {pairs, fitted, NULL, left, left_count, panels, right, right_count, out};
  parallel_for(transform_panel, &job, panels);
}
