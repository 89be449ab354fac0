// Integrals (ab|P) with single shells in the lanes: auxiliary functions, nuclei, charges, grid points.
#include "integrals.h"

enum { ROWS_PER_RUN = 192, PRODUCTS_PER_RUN = 200000 };

typedef struct {
  const Distributions *pairs, *singles;
  Runs runs;
  double cutoff;
  const double *in;
  double *out;
  long columns;
  const long *depths;
} Job;

// rows[ab][P] = (ab|P), for every P.
static void integrate_rows(const Bench *bench, const Pair *bra, const Distributions *singles, double cutoff, double *rows) {
  long count = singles->functions, products = bra->size_a * bra->size_b;
  for (const Batch *ket = singles->batches; ket < singles->batches + singles->batch_count; ket++) {
    long size = classes[ket->class].products;
    integrate(bench, bra, ket, cutoff, bench->block);
    for (int lane = 0; lane < ket->lanes; lane++) {
      const double *from = (const double *)bench->block + lane;
      double *to = rows + singles->pairs[ket->first + lane].first_a;
      for (long p = 0; p < size; p++)
        for (long ab = 0; ab < products; ab++) to[ab * count + p] = from[(ab * size + p) * LANES];
    }
  }
}

void two_centre(const Distributions *singles, double *out) {
  Bench bench = open_bench(singles);
  for (const Pair *bra = singles->pairs; bra < singles->pairs + singles->pair_count; bra++)
    integrate_rows(&bench, bra, singles, 0, out + (long)bra->first_a * singles->functions);
  symmetrise(singles->functions, 0.5, out);
  close_bench(bench);
}

static void add_potentials(const void *shared, int run, double *unused) {
  const Job *job = shared;
  const Distributions *singles = job->singles;
  Bench bench = open_bench(singles);
  for (int i = job->runs.starts[run]; i < job->runs.starts[run + 1]; i++) {
    const Pair *bra = job->pairs->pairs + i;
    int products = bra->size_a * bra->size_b;
    vec sums[MAX_PRODUCTS];
    memset(sums, 0, products * sizeof(vec));
    for (int index = 0; index < singles->batch_count; index++) {
      integrate(&bench, bra, &singles->batches[index], 0, bench.block);
      for (int ab = 0; ab < products; ab++) sums[ab] += bench.block[ab] * load(job->in + index * LANES);
    }
    for (int ab = 0; ab < products; ab++)
      job->out[(long)(bra->first_a + ab / bra->size_b) * job->pairs->functions + bra->first_b + ab % bra->size_b] =
          sum_lanes(sums[ab]);
  }
  close_bench(bench);
}

void potential_matrix(const Distributions *pairs, const Distributions *points, const double *charges, double *out) {
  double *by_lane = allocate_zeros(points->batch_count * sizeof(vec));
  for (int i = 0; i < points->pair_count; i++) by_lane[i] = charges[points->pairs[i].first_a];
  Job job = {pairs, points, split_pairs(pairs, 1 + PRODUCTS_PER_RUN / (1 + points->functions)), 0, by_lane, out};
  parallel_for(add_potentials, &job, job.runs.count);
  symmetrise(pairs->functions, 1, out);
  free(job.runs.starts);
  free(by_lane);
}

enum { BATCHES_PER_RUN = 32 };

static void feel_density(const void *shared, int run, double *unused) {
  const Job *job = shared;
  const Distributions *pairs = job->pairs, *points = job->singles;
  Bench bench = open_bench(points);
  for (int index = run * BATCHES_PER_RUN; index < MIN((run + 1) * BATCHES_PER_RUN, points->batch_count); index++) {
    const Batch *ket = &points->batches[index];
    vec sum = {0};
    for (const Pair *bra = pairs->pairs; bra < pairs->pairs + pairs->pair_count; bra++) {
      const vec *integral = bench.block;
      integrate(&bench, bra, ket, 0, bench.block);
      for (long a = bra->first_a; a < bra->first_a + bra->size_a; a++)
        for (int b = 0; b < bra->size_b; b++) sum += job->in[a * pairs->functions + bra->first_b + b] * *integral++;
    }
    for (int lane = 0; lane < ket->lanes; lane++) job->out[points->pairs[ket->first + lane].first_a] = 2 * sum[lane];
  }
  close_bench(bench);
}

void potential_at(const Distributions *pairs, const Distributions *points, const double *density, double *out) {
  Job job = {pairs, points, {0}, 0, density, out};
  parallel_for(feel_density, &job, PARTS(points->batch_count, BATCHES_PER_RUN));
}

static void integrate_run(const void *shared, int run, double *unused) {
  const Job *job = shared;
  Bench bench = open_bench(job->singles);
  for (int index = job->runs.starts[run]; index < job->runs.starts[run + 1]; index++) {
    const Pair *bra = job->pairs->pairs + index;
    integrate_rows(&bench, bra, job->singles, job->cutoff, job->out + (long)bra->row * job->singles->functions);
  }
  close_bench(bench);
}

void three_centre(const Distributions *pairs, const Distributions *singles, double cutoff, double *out, double *row_of) {
  Job job = {pairs, singles, split_pairs(pairs, ROWS_PER_RUN), cutoff, NULL, out};
  parallel_for(integrate_run, &job, job.runs.count);
  free(job.runs.starts);
  for (const Pair *pair = pairs->pairs; pair < pairs->pairs + pairs->pair_count; pair++)
    for (long a = pair->first_a, row = pair->row; a < pair->first_a + pair->size_a; a++)
      for (long b = pair->first_b; b < pair->first_b + pair->size_b; b++) row_of[a * pairs->functions + b] = row++;
}

// A run's integrals are multiplied by the weights while they are still in the cache.
static void fit_run(const void *shared, int run, double *unused) {
  enum { DEPTH = 384 };
  const Job *job = shared;
  const Pair *first = job->pairs->pairs + job->runs.starts[run], *end = job->pairs->pairs + job->runs.starts[run + 1];
  long count = job->singles->functions, rows = end[-1].row + end[-1].size_a * end[-1].size_b - first->row;
  double *raw = allocate(rows * count * sizeof(double));
  Bench bench = open_bench(job->singles);
  for (const Pair *bra = first; bra < end; bra++)
    integrate_rows(&bench, bra, job->singles, job->cutoff, raw + (bra->row - first->row) * count);
  close_bench(bench);

  for (long k = 0; k < count; k += DEPTH)
    for (long panel = 0; panel < PARTS(job->columns, PANEL); panel++) {
      long depth = MIN(DEPTH, job->depths[panel] - k);
      double *fitted = job->out + (panel * job->pairs->rows + first->row) * PANEL;
      for (long row = 0; row < rows && (depth > 0 || k == 0); row += TILE_ROWS)
        tiles[MIN(TILE_ROWS, rows - row) - 1][TILE_VECTORS - 1](depth, 1, raw + row * count + k, count, 1,
            job->in + (panel * count + k) * PANEL, PANEL, k > 0, fitted + row * PANEL, PANEL);
    }
  free(raw);
}

void fit(const Distributions *pairs, const Distributions *singles, double cutoff, const double *weights, long columns,
         double *fitted) {
  long count = singles->functions, panels = PARTS(columns, PANEL), depths[panels];
  double *packed = allocate(panels * count * PANEL * sizeof(double));
  for (long panel = 0; panel < panels; panel++) {
    double *to = packed + panel * count * PANEL;
    pack_panel(count, MIN(PANEL, columns - panel * PANEL), (Strided){weights + panel * PANEL, columns, 1}, to);
    // Triangular weights end in rows of zeros, which halves the work.
    long used = count * PANEL;
    while (used > 0 && to[used - 1] == 0) used--;
    depths[panel] = PARTS(used, PANEL);
  }
  Job job = {pairs, singles, split_pairs(pairs, ROWS_PER_RUN), cutoff, packed, fitted, columns, depths};
  parallel_for(fit_run, &job, job.runs.count);
  free(job.runs.starts);
  free(packed);
}
