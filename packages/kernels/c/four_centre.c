// Coulomb and exchange matrices from four-centre integrals.
//
// Each ket batch meets the bras from its own first pair on. A block is the same bits whether it is
// read from the store or computed again, so the size of the store changes no result.
#include "integrals.h"

// Vectors of integrals in one thread's turn: enough to dwarf clearing and adding its matrices.
#define VECTORS_PER_TURN(n) (250000 + 20.0 * (n) * (n))

typedef struct {
  const Distributions *set;
  double cutoff, screening;
  const double *density, *maxima, *vectors;
  int stored_batches, filling;
  vec *store;
  const int *turns;
} Build;

void measure_batches(const Distributions *set, double cutoff, double *vectors) {
  vectors[0] = 0;
  for (int index = 0; index < set->batch_count; index++) {
    const Batch *ket = &set->batches[index];
    long rows = 0;
    for (const Pair *bra = set->pairs + ket->first; bra < set->pairs + set->pair_count; bra++)
      if (bra->bound * ket->bound >= cutoff) rows += bra->size_a * bra->size_b;
    vectors[index + 1] = vectors[index] + rows * classes[ket->class].products;
  }
}

static void meet_bras(const Build *build, int index, const Bench *bench, const Digest *digest, double *by_shell) {
  const Distributions *set = build->set;
  const Batch *ket = &set->batches[index];
  const Class *class = &classes[ket->class];
  const Pair *first = set->pairs + ket->first;
  double own = batch_maxima(set, ket, build->maxima, by_shell);
  int stored = index < build->stored_batches;
  vec *next = stored ? build->store + (long)build->vectors[index] : NULL;
  for (const Pair *bra = first; bra < set->pairs + set->pair_count; bra++) {
    double bound = bra->bound * ket->bound;
    if (bound < build->cutoff) continue;
    long size = bra->size_a * bra->size_b * class->products;
    int matters = bound * largest_factor(set, bra, build->maxima, by_shell, own) >= build->screening;
    vec *block = stored ? next : bench->block;
    if (stored) next += size;
    if (stored ? build->filling : matters) {
      integrate(bench, bra, ket, build->cutoff, block);
      // Pairs of one batch meet each other twice.
      if (bra < first + ket->lanes) for (long i = 0; i < size; i++) block[i] *= 0.5;
    }
    if (matters) class->digest(digest, bra, block);
  }
}

// The inverse of gather_rows, adding.
static void scatter_rows(const Distributions *set, const Batch *ket, const Digest *digest, double *coulomb,
                         double *exchange) {
  const Pair *pairs = set->pairs + ket->first;
  long n = set->functions, size_c = pairs->size_a, size_d = pairs->size_b, stride = size_c + size_d;
  for (int row = 0; row < stride; row++) {
    double *to[LANES];
    for (int lane = 0; lane < ket->lanes; lane++)
      to[lane] = exchange + n * (row < size_c ? pairs[lane].first_a + row : pairs[lane].first_b + row - size_c);
    long i = 0;
    for (; i + LANES <= n; i += LANES) {
      vec square[LANES];
      for (int j = 0; j < LANES; j++) square[j] = digest->exchange_rows[(i + j) * stride + row];
      transpose(square);
      for (int lane = 0; lane < ket->lanes; lane++) store(to[lane] + i, load(to[lane] + i) + square[lane]);
    }
    for (; i < n; i++)
      for (int lane = 0; lane < ket->lanes; lane++) to[lane][i] += digest->exchange_rows[i * stride + row][lane];
  }
  for (int lane = 0; lane < ket->lanes; lane++)
    for (int c = 0; c < size_c; c++)
      for (int d = 0; d < size_d; d++)
        coulomb[(pairs[lane].first_a + c) * n + pairs[lane].first_b + d] += digest->coulomb_pairs[c * size_d + d][lane];
}

static void take_turn(const void *job, int turn, double *out) {
  const Build *build = job;
  const Distributions *set = build->set;
  long n = set->functions, most_rows = n * 2 * MAX_SHELL_SIZE;
  vec *density_rows = allocate((2 * most_rows + set->rows) * sizeof(vec)), *exchange_rows = density_rows + most_rows;
  vec density_pairs[MAX_PRODUCTS], coulomb_pairs[MAX_PRODUCTS], *coulomb_bras = exchange_rows + most_rows;
  Digest digest = {n, build->density, density_rows, density_pairs, exchange_rows, coulomb_pairs, coulomb_bras};
  Bench bench = open_bench(set);
  double by_shell[set->shells];
  const Pair *first = set->pairs + set->batches[build->turns[turn]].first;
  memset(coulomb_bras + first->row, 0, (set->rows - first->row) * sizeof(vec));

  for (int index = build->turns[turn]; index < build->turns[turn + 1]; index++) {
    const Batch *ket = &set->batches[index];
    const Pair *pair = set->pairs + ket->first;
    gather_rows(set, ket, build->density, density_rows, density_pairs);
    memset(exchange_rows, 0, n * (pair->size_a + pair->size_b) * sizeof(vec));
    memset(coulomb_pairs, 0, pair->size_a * pair->size_b * sizeof(vec));
    meet_bras(build, index, &bench, &digest, by_shell);
    scatter_rows(set, ket, &digest, out, out + n * n);
  }
  for (const Pair *bra = first; bra < set->pairs + set->pair_count; bra++)
    for (int a = 0; a < bra->size_a; a++)
      for (int b = 0; b < bra->size_b; b++)
        out[(bra->first_a + a) * n + bra->first_b + b] += sum_lanes(coulomb_bras[bra->row + a * bra->size_b + b]);
  close_bench(bench);
  free(density_rows);
}

void coulomb_exchange(const Distributions *set, double cutoff, double screening, const double *density,
                      const double *vectors, int stored_batches, int filling, vec *store, double *out) {
  long n = set->functions;
  int *turns = allocate((set->batch_count + 1) * sizeof(int)), count = 0;
  for (int index = 0; index < set->batch_count; index++)
    if (index == 0 || vectors[index] - vectors[turns[count - 1]] > VECTORS_PER_TURN(n)) turns[count++] = index;
  turns[count] = set->batch_count;
  double *maxima = shell_maxima(set, density, 1);
  Build build = {set, cutoff, screening, density, maxima, vectors, stored_batches, filling, store, turns};
  parallel_sum(take_turn, &build, count, out, 2 * n * n);
  symmetrise(n, 2, out);
  symmetrise(n, 1, out + n * n);
  free(maxima);
  free(turns);
}
