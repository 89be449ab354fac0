// Operations on a matrix element by element.
#include "algebra.h"

// Without their signs, doubles are ordered as their bits are, with NaN above all.
double largest(long length, const double *x) {
  int64_t most = 0, bits;
  for (long i = 0; i < length; i++) {
    memcpy(&bits, x + i, sizeof bits);
    most = MAX(most, bits & INT64_MAX);
  }
  double result;
  memcpy(&result, &most, sizeof result);
  return result;
}

void assign(long rows, long columns, Strided from, double *to, long to_row, long to_column) {
  for (long i = 0; i < rows; i++)
    for (long j = 0; j < columns; j++) to[i * to_row + j * to_column] = from.values[i * from.row + j * from.column];
}

void symmetrise(long n, double factor, double *matrix) {
  for (long i = 0; i < n; i++)
    for (long j = 0; j <= i; j++)
      matrix[i * n + j] = matrix[j * n + i] = factor * (matrix[i * n + j] + matrix[j * n + i]);
}
