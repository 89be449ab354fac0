// The gradient of Σ_terms Σ (ab|cd) (j A_ab B_cd − k A_ac B_bd). Every pair is differentiated as a bra
// against every ket, which needs one set of derivative routines instead of two.
#include "integrals.h"

typedef struct {
  const Distributions *set;
  double cutoff;
  int terms;
  const double *factors, *densities, *maxima;
} Job;

typedef struct { const double *matrix; vec *rows, *pairs; } Gathered;

// Adds j A_ab B_cd − k/2 (A_ac B_bd + A_ad B_bc) to the weights.
static void add_weights(long n, const Pair *bra, const Pair *ket, double j, double k, Gathered left, Gathered right,
                        const vec *prior, vec *weights) {
  int size_c = ket->size_a, size_d = ket->size_b, stride = size_c + size_d;
  for (long a = bra->first_a; a < bra->first_a + bra->size_a; a++)
    for (long b = bra->first_b; b < bra->first_b + bra->size_b; b++) {
      const vec *of_a = left.rows + a * stride, *of_b = right.rows + b * stride, *pairs = right.pairs;
      double coulomb = j * left.matrix[a * n + b];
      for (int c = 0; c < size_c; c++) {
        vec ac = 0.5 * k * of_a[c], bc = 0.5 * k * of_b[c];
        for (int d = size_c; d < stride; d++) *weights++ = *prior++ + coulomb * *pairs++ - ac * of_b[d] - of_a[d] * bc;
      }
    }
}

static void meet_ket(const void *shared, int index, double *gradient) {
  const Job *job = shared;
  const Distributions *set = job->set;
  const Batch *ket = &set->batches[index];
  const Pair *lead = set->pairs + ket->first;
  long n = set->functions, row_count = n * (lead->size_a + lead->size_b);
  Gathered gathered[2 * job->terms];
  int same[job->terms];
  for (int i = 0; i < 2 * job->terms; i++) {
    vec *rows = allocate((row_count + MAX_PRODUCTS) * sizeof(vec));
    gathered[i] = (Gathered){job->densities + i * n * n, rows, rows + row_count};
    same[i / 2] = i % 2 && memcmp(gathered[i].matrix, gathered[i - 1].matrix, n * n * sizeof(double)) == 0;
    if (!same[i / 2]) gather_rows(set, ket, gathered[i].matrix, rows, rows + row_count);
  }
  double by_shell[set->shells], own = batch_maxima(set, ket, job->maxima, by_shell);
  Bench bench = open_bench(set);

  for (const Pair *bra = set->pairs; bra < set->pairs + set->pair_count; bra++) {
    double weight = MAX(own * job->maxima[(long)bra->shell_a * set->shells + bra->shell_b],
                        by_shell[bra->shell_a] * by_shell[bra->shell_b]);
    if (bra->bound * ket->bound * weight < job->cutoff) continue;
    for (int term = 0; term < job->terms; term++) {
      // Eight for the orders of a and b, of c and d, and of bra and ket; shared by A B and B A.
      double share = same[term] ? 8 : 4, j = share * job->factors[2 * term], k = share * job->factors[2 * term + 1];
      Gathered left = gathered[2 * term], right = gathered[2 * term + !same[term]];
      add_weights(n, bra, lead, j, k, left, right, term ? bench.block : zeros, bench.block);
      if (!same[term]) add_weights(n, bra, lead, j, k, right, left, bench.block, bench.block);
    }
    vec together[3];
    differentiate(&bench, bra, set->derivatives, ket, job->cutoff / weight, bench.block, gradient, together);
  }
  close_bench(bench);
  for (int i = 0; i < 2 * job->terms; i++) free(gathered[i].rows);
}

void coulomb_exchange_gradient(const Distributions *set, double cutoff, int terms, const double *factors,
                               const double *densities, double *gradient) {
  double *maxima = shell_maxima(set, densities, 2 * terms);
  Job job = {set, cutoff, terms, factors, densities, maxima};
  parallel_sum(meet_ket, &job, set->batch_count, gradient, 3 * set->atoms);
  free(maxima);
}
