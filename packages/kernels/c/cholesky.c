// The inverse of a Cholesky factor, by halves, so that nearly all the work is in matrix products.
#include <math.h>

#include "algebra.h"

enum { SMALL_BLOCK = 16 };

// Gaussian elimination on the upper triangle, with the same column operations on a unit matrix.
static int invert_small(long n, long stride, double *s, double *x, double smallest) {
  for (long i = 0; i < n; i++) {
    double pivot = s[i * stride + i];
    if (!(pivot > smallest)) return 0;
    x[i * stride + i] = 1;
    for (long j = i + 1; j < n; j++) {
      double ratio = s[i * stride + j] / pivot;
      for (long k = j; k < n; k++) s[j * stride + k] -= ratio * s[i * stride + k];
      for (long k = 0; k <= i; k++) x[k * stride + j] -= ratio * x[k * stride + i];
    }
    double norm = 1 / sqrt(pivot);
    for (long k = 0; k <= i; k++) x[k * stride + i] *= norm;
  }
  return 1;
}

// With S = [A B; Bᵀ C] and F = X_Aᵀ B, the second half is that of C − Fᵀ F, and the corner is −X_A F X_C.
int inverse_cholesky(long n, long stride, double *s, double *x, double smallest) {
  if (n <= SMALL_BLOCK) return invert_small(n, stride, s, x, smallest);
  long first = 8 * PARTS(n, 16), second = n - first, diagonal = first * stride + first;
  if (!inverse_cholesky(first, stride, s, x, smallest)) return 0;
  double *corner = x + first, *coupling = s + first;
  multiply(first, second, first, 1, (Strided){x, 1, stride}, (Strided){coupling, stride, 1}, 0, corner, stride);
  Strided f = {corner, stride, 1};
  multiply(second, second, first, -1, (Strided){corner, 1, stride}, f, 1, s + diagonal, stride);
  if (!inverse_cholesky(second, stride, s + diagonal, x + diagonal, smallest)) return 0;
  multiply(first, second, second, 1, f, (Strided){x + diagonal, stride, 1}, 0, coupling, stride);
  multiply(first, second, first, -1, (Strided){x, stride, 1}, (Strided){coupling, stride, 1}, 0, corner, stride);
  return 1;
}
