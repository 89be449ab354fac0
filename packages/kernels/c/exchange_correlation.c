// E = Σ_g w_g f(ρ, σ, τ), and its derivatives by the density matrix and by the nuclei's positions.
#include "kohn_sham.h"

typedef struct {
  Quadrature quadrature;
  Mixture mixture;
  Density density;
  const double *inverse_distances;  // only for a gradient
} Job;

// The functional on one block. All of it is multiplied by the points' weights.
typedef struct { vec energy[ROW], by_density[ROW], by_slope[3][ROW], by_tau[ROW]; } Field;

INLINE const vec *derivative(const Sample *sample, int index) { return sample->values + index * sample->stride; }

// Leaves Dφ in `applied`, followed by D∂φ for each axis if `slopes` or if τ needs them.
static void find_field(const Job *job, const Sample *sample, const Block *block, int slopes, vec *applied, Field *field) {
  Rung rung = job->mixture.rung;
  Variables variables = {0};
  vec slope[3][ROW] = {0};
  apply_density(sample, sample->values, applied);
  add_products(sample->count, 1, sample->values, applied, variables.rho);
  for (int x = 0; x < 3 && rung > LOCAL; x++) {
    vec *applied_slope = applied + (1 + x) * sample->stride;
    add_products(sample->count, 2, derivative(sample, 1 + x), applied, slope[x]);
    for (int i = 0; i < ROW; i++) variables.sigma[i] += slope[x][i] * slope[x][i];
    if (slopes || rung == META) apply_density(sample, derivative(sample, 1 + x), applied_slope);
    if (rung == META) add_products(sample->count, 0.5, derivative(sample, 1 + x), applied_slope, variables.tau);
  }
  Response response;
  evaluate_mixture(&job->mixture, &variables, &response);
  for (int i = 0; i < ROW; i++) {
    vec weight = load(block->weight + i * LANES);
    field->energy[i] = weight * response.energy[i] * variables.rho[i];
    field->by_density[i] = weight * response.by.rho[i];
    for (int x = 0; x < 3; x++) field->by_slope[x][i] = 2 * weight * response.by.sigma[i] * slope[x][i];
    field->by_tau[i] = weight * response.by.tau[i];
  }
}

// local = factor · left rightᵀ + keep · local, summed over the points.
static void integrate_rows(long count, double factor, const vec *left, const vec *right, double keep, double *local) {
  multiply(count, count, BLOCK, factor, (Strided){(const double *)left, BLOCK, 1},
           (Strided){(const double *)right, 1, BLOCK}, keep, local, count);
}

// Adds a matrix whose symmetric part is φ (f_ρ φ + 2 f_∇ρ · ∇φ)ᵀ + ½ f_τ ∇φ · ∇φᵀ.
static void add_potential(Rung rung, const Sample *sample, const Field *field, vec *rows, double *local, double *out) {
  long count = sample->count, n = sample->shells.table->functions;
  const vec *dx = derivative(sample, 1), *dy = derivative(sample, 2), *dz = derivative(sample, 3);
  for (long at = 0; at < count * ROW; at += ROW)
    for (int i = 0; i < ROW; i++) {
      vec sum = field->by_density[i] * sample->values[at + i];
      if (rung > LOCAL)
        sum += 2 * (field->by_slope[0][i] * dx[at + i] + field->by_slope[1][i] * dy[at + i] + field->by_slope[2][i] * dz[at + i]);
      rows[at + i] = sum;
    }
  integrate_rows(count, 1, sample->values, rows, 0, local);
  for (int x = 1; x <= 3 && rung == META; x++) {
    for (long at = 0; at < count * ROW; at += ROW)
      for (int i = 0; i < ROW; i++) rows[at + i] = field->by_tau[i] * derivative(sample, x)[at + i];
    integrate_rows(count, 0.5, derivative(sample, x), rows, 1, local);
  }
  for (long first = 0, end; first < count; first = end) {
    for (end = first + 1; end < count && sample->functions[end] == sample->functions[end - 1] + 1;) end++;
    for (long i = 0; i < count; i++)
      add_scaled(end - first, 1, local + i * count + first, out + sample->functions[i] * n + sample->functions[first]);
  }
}

// Moving a function's centre by x changes φ by −∂xφ, and ∇φ by −∂x∇φ.
static void add_function_gradient(Rung rung, const Sample *sample, const Field *field, const vec *applied, double *gradient) {
  static const int second[3][3] = {{4, 5, 6}, {5, 7, 8}, {6, 8, 9}};
  for (long f = 0; f < sample->count; f++) {
    vec sums[3] = {0};
    for (long i = 0, at = f * ROW; i < ROW; i++, at++) {
      vec by_value = field->by_density[i] * applied[at];
      for (int k = 0; k < 3 && rung > LOCAL; k++) {
        vec applied_slope = applied[(1 + k) * sample->stride + at];
        vec by_slope = field->by_slope[k][i] * applied[at] + 0.5 * field->by_tau[i] * applied_slope;
        by_value += field->by_slope[k][i] * applied_slope;
        for (int x = 0; x < 3; x++) sums[x] += by_slope * derivative(sample, second[x][k])[at];
      }
      for (int x = 0; x < 3; x++) sums[x] += by_value * derivative(sample, 1 + x)[at];
    }
    for (int x = 0; x < 3; x++) gradient[3 * sample->atoms[f] + x] -= 2 * sum_lanes(sums[x]);
  }
}

// A block moves with its owner, and moving everything together changes nothing. So the owner's
// gradient is minus the sum of the others', for whom the points are at rest.
static void add_gradient(const Job *job, const Sample *sample, long index, const Field *field, const vec *applied,
                         double *local, double *out) {
  Nuclei nuclei = job->quadrature.nuclei;
  int owner = job->quadrature.owners[index];
  memset(local, 0, 3 * nuclei.count * sizeof(double));
  add_function_gradient(job->mixture.rung, sample, field, applied, local);
  differentiate_partition(nuclei, job->inverse_distances, owner, job->quadrature.blocks + index, field->energy, local);
  for (long atom = 0; atom < nuclei.count; atom++)
    for (int x = 0; x < 3 && atom != owner; x++) out[3 * atom + x] += local[3 * atom + x], out[3 * owner + x] -= local[3 * atom + x];
}

static void integrate_blocks(const void *shared, int item, double *out) {
  const Job *job = shared;
  const Quadrature *quadrature = &job->quadrature;
  long n = quadrature->shells.table->functions, first = (long)item * BLOCKS_PER_ITEM;
  int differentiate = job->inverse_distances != NULL;
  Sample sample = open_sample(quadrature->shells, job->density, (job->mixture.rung > LOCAL) + differentiate, quadrature->cutoff);
  vec *applied = allocate(4 * sample.stride * sizeof(vec)), energy = {0};
  double *local = allocate(MAX(n * n, 3 * quadrature->nuclei.count) * sizeof(double));
  for (long index = first; index < MIN(first + BLOCKS_PER_ITEM, quadrature->count); index++) {
    Field field;
    take_sample(&sample, quadrature->blocks + index);
    if (sample.count == 0) continue;
    find_field(job, &sample, quadrature->blocks + index, differentiate, applied, &field);
    for (int i = 0; i < ROW; i++) energy += field.energy[i];
    if (differentiate) add_gradient(job, &sample, index, &field, applied, local, out);
    else add_potential(job->mixture.rung, &sample, &field, applied, local, out);
  }
  if (!differentiate) out[n * n] = sum_lanes(energy);
  free(applied), free(local);
  close_sample(sample);
}

void exchange_correlation(Quadrature quadrature, Functional functional, Density density, int differentiate, double *out) {
  long n = quadrature.shells.table->functions;
  double *inverse = differentiate ? inverse_distances(quadrature.nuclei) : NULL;
  Job job = {quadrature, open_mixture(functional), density, inverse};
  parallel_sum(integrate_blocks, &job, PARTS(quadrature.count, BLOCKS_PER_ITEM), out,
               differentiate ? 3 * quadrature.nuclei.count : n * n + 1);
  if (!differentiate) symmetrise(n, 0.5, out);
  close_mixture(job.mixture);
  free(inverse);
}
