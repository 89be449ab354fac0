// Gradients of weighted sums of (ab|P) and (P|Q). P's own derivative is minus that of the bra.
#include "integrals.h"

enum { ROWS_PER_RUN = 256 };

typedef struct {
  const Distributions *pairs, *singles;
  Runs runs;
  double cutoff;
  ThreeIndexWeights weights;
} Job;

// Differentiates Σ rows[ab][P] (ab|P) over every P. `pushes` gathers the bra's share for each batch.
static void differentiate_rows(const Bench *bench, const Pair *bra, int derivatives, const Distributions *singles,
                               double cutoff, const double *rows, double *gradient, vec *pushes) {
  long count = singles->functions, products = bra->size_a * bra->size_b;
  for (int index = 0; index < singles->batch_count; index++) {
    const Batch *ket = &singles->batches[index];
    long size = classes[ket->class].products;
    if (ket->lanes < LANES) memset(bench->block, 0, products * size * sizeof(vec));
    for (int lane = 0; lane < ket->lanes; lane++) {
      const double *from = rows + singles->pairs[ket->first + lane].first_a;
      double *to = (double *)bench->block + lane;
      for (long p = 0; p < size; p++)
        for (long ab = 0; ab < products; ab++) to[(ab * size + p) * LANES] = from[ab * count + p];
    }
    vec together[3];
    differentiate(bench, bra, derivatives, ket, cutoff, bench->block, gradient, together);
    for (int x = 0; x < 3; x++) pushes[3 * index + x] += together[x];
  }
}

static void push_back(const Distributions *singles, const vec *pushes, double *gradient) {
  for (int index = 0; index < singles->batch_count; index++)
    for (int lane = 0; lane < singles->batches[index].lanes; lane++)
      for (int x = 0; x < 3; x++)
        gradient[3 * singles->pairs[singles->batches[index].first + lane].atom_a + x] -= pushes[3 * index + x][lane];
}

void two_centre_gradient(const Distributions *singles, const double *weights, double *gradient) {
  Bench bench = open_bench(singles);
  vec *pushes = allocate_zeros(3 * singles->batch_count * sizeof(vec));
  for (const Pair *bra = singles->pairs; bra < singles->pairs + singles->pair_count; bra++)
    differentiate_rows(&bench, bra, 0, singles, 0, weights + (long)bra->first_a * singles->functions, gradient, pushes);
  push_back(singles, pushes, gradient);
  free(pushes);
  close_bench(bench);
}

// rows[μ][P] += Σ_i orbitals[μ][i] half[i][P], for the `size` functions μ of one shell.
static void add_orbital_weights(const double *orbitals, long size, long orbital_count, const double *half, long count,
                                double *rows, long stride) {
  long p = 0;
  for (; p + PANEL <= count; p += PANEL)
    for (long row = 0; row < size; row += TILE_ROWS)
      tiles[MIN(TILE_ROWS, size - row) - 1][TILE_VECTORS - 1](orbital_count, 1, orbitals + row * orbital_count,
          orbital_count, 1, half + p, count, 1, rows + row * stride + p, stride);
  for (long row = 0; p < count && row < size; row++)
    for (long i = 0; i < orbital_count; i++)
      add_scaled(count - p, orbitals[row * orbital_count + i], half + i * count + p, rows + row * stride + p);
}

// rows[ab][P] = Γ[ab][P] + Γ[ba][P].
static void weigh(const Job *job, const Pair *bra, double *rows) {
  const ThreeIndexWeights *w = &job->weights;
  long n = job->pairs->functions, count = job->singles->functions, occupied = w->orbital_count;
  memset(rows, 0, bra->size_a * bra->size_b * count * sizeof(double));
  for (long a = 0; a < bra->size_a; a++)
    for (long b = 0; b < bra->size_b; b++)
      for (long k = 0; k < w->terms; k++)
        add_scaled(count, 2 * w->densities[(k * n + bra->first_a + a) * n + bra->first_b + b], w->charges + k * count,
                   rows + (a * bra->size_b + b) * count);
  if (occupied == 0) return;
  for (long b = 0; b < bra->size_b; b++)
    add_orbital_weights(w->orbitals + bra->first_a * occupied, bra->size_a, occupied,
                        w->halves + (bra->first_b + b) * occupied * count, count, rows + b * count, bra->size_b * count);
  for (long a = 0; a < bra->size_a; a++)
    add_orbital_weights(w->orbitals + bra->first_b * occupied, bra->size_b, occupied,
                        w->halves + (bra->first_a + a) * occupied * count, count, rows + a * bra->size_b * count, count);
}

static void differentiate_run(const void *shared, int run, double *gradient) {
  const Job *job = shared;
  const Distributions *singles = job->singles;
  Bench bench = open_bench(singles);
  double *rows = allocate(MAX_PRODUCTS * sizeof(double) * singles->functions);
  vec *pushes = allocate_zeros(3 * singles->batch_count * sizeof(vec));
  for (int i = job->runs.starts[run]; i < job->runs.starts[run + 1]; i++) {
    const Pair *bra = job->pairs->pairs + i;
    weigh(job, bra, rows);
    differentiate_rows(&bench, bra, job->pairs->derivatives, singles, job->cutoff, rows, gradient, pushes);
  }
  push_back(singles, pushes, gradient);
  free(pushes);
  free(rows);
  close_bench(bench);
}

void three_centre_gradient(const Distributions *pairs, const Distributions *singles, double cutoff,
                           ThreeIndexWeights weights, double *gradient) {
  Job job = {pairs, singles, split_pairs(pairs, ROWS_PER_RUN), cutoff, weights};
  parallel_sum(differentiate_run, &job, job.runs.count, gradient, 3 * MAX(pairs->atoms, singles->atoms));
  free(job.runs.starts);
}
