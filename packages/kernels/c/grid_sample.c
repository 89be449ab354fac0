// Basis functions on a block of points, and the density that they make there.
#include <math.h>

#include "grid.h"

// exp(x) for x ≤ 0. It levels off at exp(−100), so that no later product is subnormal, which is slow.
INLINE vec decay(vec x) {
  x = larger(x, (vec){0} - 100);
  vec rounded = x * M_LOG2E + ROUNDER, halvings = rounded - ROUNDER;
  vec r = x - halvings * 0x1.62e42fee00000p-1 - halvings * 0x1.a39ef35793c76p-33, r2 = r * r, r4 = r2 * r2;
  vec low = 1 + r + r2 * (1. / 2 + r * (1. / 6));
  vec middle = 1. / 24 + r * (1. / 120) + r2 * (1. / 720 + r * (1. / 5040));
  vec high = 1. / 40320 + r * (1. / 362880) + r2 * (1. / 3628800 + r * (1. / 39916800)) + r4 * (1. / 479001600);
  return (vec)((lane_indices)(low + r4 * (middle + r4 * high)) + ((lane_indices)rounded << 52));
}

INLINE int contractions_of(Shell shell) { return shell.kind->functions[shell.kind->size - 1].contraction + 1; }

// Solves |c| r^l exp(−a r²) = cutoff for r², by iteration from r = 1.
static double reach_of(Shell shell, int primitive, double cutoff) {
  double size = 0, squared = 1;
  for (int c = 0; c < contractions_of(shell); c++) size = MAX(size, fabs(shell.coefficients[c * shell.count + primitive]));
  double logarithm = log(size / MAX(cutoff, 1e-30));
  for (int step = 0; step < 3; step++)
    squared = (logarithm + 0.5 * shell.kind->momentum * log(MAX(squared, 1))) / shell.exponents[primitive];
  return squared;
}

Sample open_sample(Shells shells, Density density, int order, double cutoff) {
  long n = shells.table->functions, derivatives = (order + 1) * (order + 2) * (order + 3) / 6;
  ShellEntry last = shells.table->entries[shells.table->count - 1];
  Sample sample = {shells, density, order, allocate((last.offset + 3 + last.count) * sizeof(double))};
  for (int index = 0; index < shells.table->count; index++) {
    Shell shell = shell_at(shells, index);
    for (int k = 0; k < shell.count; k++) sample.reaches[shell.exponents + k - shells.numbers] = reach_of(shell, k, cutoff);
  }
  sample.stride = (n | 1) * ROW;
  sample.functions = allocate(2 * n * sizeof(int));
  sample.atoms = sample.functions + n;
  sample.values = allocate(derivatives * sample.stride * sizeof(vec));
  sample.gathered = allocate(n * n * sizeof(double));
  sample.orbitals = allocate(density.rank * ROW * sizeof(vec));
  return sample;
}

void close_sample(Sample sample) {
  free(sample.reaches), free(sample.functions), free(sample.values), free(sample.gathered), free(sample.orbitals);
}

// A block's points as one centre sees them.
typedef struct { vec offsets[3][ROW], squared[ROW]; double nearest; } Surroundings;

static void look_from(const double *centre, const Block *block, Surroundings *out) {
  vec nearest = (vec){0} + INFINITY;
  for (int i = 0; i < ROW; i++) {
    vec squared = {0};
    for (int x = 0; x < 3; x++) {
      vec offset = out->offsets[x][i] = load(block->position[x] + i * LANES) - centre[x];
      squared += offset * offset;
    }
    nearest = smaller(nearest, out->squared[i] = squared);
  }
  out->nearest = -largest_lane(-nearest);
}

// radial[c][k] = Σ coefficient (−2a)^k exp(−a r²) for contraction c. Returns 0 if no primitive reaches the block.
static int sum_primitives(const Sample *sample, Shell shell, const Surroundings *around, vec radial[2][3][ROW]) {
  const double *reaches = sample->reaches + (shell.exponents - sample->shells.numbers);
  int used = 0;
  for (int p = 0; p < shell.count; p++) {
    if (reaches[p] < around->nearest) continue;
    vec gaussian[ROW];
    for (int i = 0; i < ROW; i++) gaussian[i] = decay(-shell.exponents[p] * around->squared[i]);
    for (int c = 0; c < contractions_of(shell); c++) {
      double factor = shell.coefficients[c * shell.count + p];
      for (int k = 0; k <= sample->order; k++, factor *= -2 * shell.exponents[p]) {
        if (used) for (int i = 0; i < ROW; i++) radial[c][k][i] += factor * gaussian[i];
        else for (int i = 0; i < ROW; i++) radial[c][k][i] = factor * gaussian[i];
      }
    }
    used = 1;
  }
  return used;
}

// Two products with the factor are cheaper than one with the matrix, if its rank is low.
INLINE int uses_factor(const Sample *sample) {
  return sample->density.factor && 2 * sample->density.rank < sample->count;
}

static void gather_density(Sample *sample) {
  long n = sample->shells.table->functions, count = sample->count, rank = sample->density.rank;
  for (long i = 0; i < count; i++) {
    long row = sample->functions[i];
    if (uses_factor(sample)) memcpy(sample->gathered + i * rank, sample->density.factor + row * rank, rank * sizeof(double));
    else for (long j = 0; j < count; j++) sample->gathered[i * count + j] = sample->density.matrix[row * n + sample->functions[j]];
  }
}

void take_sample(Sample *sample, const Block *block) {
  Surroundings around;
  vec radial[2][3][ROW];
  long count = 0;
  for (int index = 0, atom = -1; index < sample->shells.table->count; index++) {
    Shell shell = shell_at(sample->shells, index);
    if (shell.atom != atom) look_from(shell.centre, block, &around);
    atom = shell.atom;
    if (!sum_primitives(sample, shell, &around, radial)) continue;
    for (int c = 0; c < contractions_of(shell); c++)
      shell_values(shell.kind->momentum, sample->order, ROW, *around.offsets, *radial[c],
                   sample->values + (count + c) * ROW, sample->stride);
    for (int f = 0; f < shell.kind->size; f++, count++) sample->functions[count] = shell.first + f, sample->atoms[count] = atom;
  }
  sample->count = count;
  gather_density(sample);
}

// out = A rows, for A of m × depth. The rows are in the first-level cache or near it, so nothing is packed.
static void combine_rows(long m, long depth, Strided a, const vec *rows, vec *out) {
  for (long j = 0; j < ROW; j += TILE_VECTORS)
    for (long i = 0; i < m; i += TILE_ROWS)
      tiles[MIN(TILE_ROWS, m - i) - 1][TILE_VECTORS - 1](depth, 1, a.values + i * a.row, a.row, a.column,
                                                         (const double *)(rows + j), BLOCK, 0,
                                                         (double *)(out + i * ROW + j), BLOCK);
}

void apply_density(const Sample *sample, const vec *rows, vec *out) {
  long count = sample->count, rank = sample->density.rank;
  if (!uses_factor(sample)) return combine_rows(count, count, (Strided){sample->gathered, count, 1}, rows, out);
  combine_rows(rank, count, (Strided){sample->gathered, 1, rank}, rows, sample->orbitals);
  combine_rows(count, rank, (Strided){sample->gathered, rank, 1}, sample->orbitals, out);
}

void add_products(long count, double factor, const vec *left, const vec *right, vec *out) {
  enum { STRIP = 12 };
  _Static_assert(ROW % STRIP == 0, "A row must be whole strips.");
  for (int start = 0; start < ROW; start += STRIP) {
    vec sums[STRIP] = {0};
    for (long f = 0; f < count; f++)
      for (int i = 0; i < STRIP; i++) sums[i] += left[f * ROW + start + i] * right[f * ROW + start + i];
    for (int i = 0; i < STRIP; i++) out[start + i] += factor * sums[i];
  }
}

typedef struct { Shells shells; const double *density, *positions; long count; double *out; } Probes;

static void probe_density(const void *job, int item, double *unused) {
  const Probes *probes = job;
  Sample sample = open_sample(probes->shells, (Density){probes->density}, 0, 0);
  vec *applied = allocate(sample.stride * sizeof(vec));
  long first = (long)item * BLOCKS_PER_ITEM * BLOCK, end = MIN(first + BLOCKS_PER_ITEM * BLOCK, probes->count);
  for (; first < end; first += BLOCK) {
    Block block;
    for (int g = 0; g < BLOCK; g++)
      for (int x = 0; x < 3; x++) block.position[x][g] = probes->positions[3 * MIN(first + g, end - 1) + x];
    take_sample(&sample, &block);
    apply_density(&sample, sample.values, applied);
    vec density[ROW] = {0};
    add_products(sample.count, 1, sample.values, applied, density);
    memcpy(probes->out + first, density, MIN(BLOCK, end - first) * sizeof(double));
  }
  free(applied);
  close_sample(sample);
}

void density_at(Shells shells, const double *density, long count, const double *positions, double *out) {
  Probes probes = {shells, density, positions, count, out};
  parallel_for(probe_density, &probes, PARTS(count, BLOCKS_PER_ITEM * BLOCK));
}
