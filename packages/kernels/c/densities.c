// Density matrices as a batch of kets sees them.
#include <math.h>

#include "integrals.h"

// The rows of `first[lane]` on, turned so that each lane has its own.
static void gather_shell(const double *matrix, long n, const long first[LANES], int size, vec *rows, long stride) {
  for (int c = 0; c < size; c++) {
    long i = 0;
    for (; i + LANES <= n; i += LANES) {
      vec square[LANES];
      for (int lane = 0; lane < LANES; lane++) square[lane] = load(matrix + (first[lane] + c) * n + i);
      transpose(square);
      for (int j = 0; j < LANES; j++) rows[(i + j) * stride + c] = square[j];
    }
    for (; i < n; i++)
      for (int lane = 0; lane < LANES; lane++) rows[i * stride + c][lane] = matrix[(first[lane] + c) * n + i];
  }
}

void gather_rows(const Distributions *set, const Batch *ket, const double *matrix, vec *rows, vec *pairs) {
  const Pair *pair = set->pairs + ket->first;
  long n = set->functions, first_c[LANES], first_d[LANES], size_c = pair->size_a, size_d = pair->size_b;
  for (int lane = 0; lane < LANES; lane++) {
    // An empty lane's integrals are zero, so any rows will do for it.
    const Pair *own = lane < ket->lanes ? pair + lane : pair;
    first_c[lane] = own->first_a, first_d[lane] = own->first_b;
    for (int c = 0; c < size_c; c++)
      for (int d = 0; d < size_d; d++) pairs[c * size_d + d][lane] = matrix[(own->first_a + c) * n + own->first_b + d];
  }
  gather_shell(matrix, n, first_c, size_c, rows, size_c + size_d);
  gather_shell(matrix, n, first_d, size_d, rows + size_c, size_c + size_d);
}

double *shell_maxima(const Distributions *set, const double *matrices, int count) {
  long n = set->functions, shells = set->shells;
  double *maxima = allocate_zeros(shells * shells * sizeof(double));
  int *shell_of = allocate_zeros(n * sizeof(int));
  for (const Pair *pair = set->pairs; pair < set->pairs + set->pair_count; pair++) {
    for (int a = 0; a < pair->size_a; a++) shell_of[pair->first_a + a] = pair->shell_a;
    for (int b = 0; b < pair->size_b; b++) shell_of[pair->first_b + b] = pair->shell_b;
  }
  for (long i = 0; i < count * n; i++) {
    double *row = maxima + shell_of[i % n] * shells;
    for (long j = 0; j < n; j++) row[shell_of[j]] = MAX(row[shell_of[j]], fabs(matrices[i * n + j]));
  }
  free(shell_of);
  return maxima;
}

double batch_maxima(const Distributions *set, const Batch *ket, const double *maxima, double *by_shell) {
  long shells = set->shells;
  double own = 0;
  memset(by_shell, 0, shells * sizeof(double));
  for (const Pair *pair = set->pairs + ket->first, *end = pair + ket->lanes; pair < end; pair++) {
    const double *of_c = maxima + pair->shell_a * shells, *of_d = maxima + pair->shell_b * shells;
    for (long shell = 0; shell < shells; shell++) by_shell[shell] = MAX(by_shell[shell], MAX(of_c[shell], of_d[shell]));
    own = MAX(own, of_c[pair->shell_b]);
  }
  return own;
}
