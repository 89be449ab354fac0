// The coefficients E that expand a product of primitives in Hermite Gaussians.
#include <math.h>

#include "integrals.h"

// Each side of a Coulomb integral carries the root of its prefactor 2 π^(5/2).
static const double ROOT_OF_PREFACTOR = 5.914967172795612861;

static void raise_power(int top, const double *from, double offset, double half_inverse, double *to) {
  for (int t = 0; t <= top + 1; t++)
    to[t] = (t > 0 ? half_inverse * from[t - 1] : 0) + (t <= top ? offset * from[t] : 0) +
            (t < top ? (t + 1) * from[t + 1] : 0);
}

void expand_axis(int top_a, int top_b, double a, double b, double separation, Expansion *out) {
  double inverse = 1 / (a + b);
  out->e[0][0][0] = 1;
  for (int i = 0; i <= top_a; i++) {
    if (i > 0) raise_power(i - 1, out->e[i - 1][0], -b * inverse * separation, 0.5 * inverse, out->e[i][0]);
    for (int j = 1; j <= top_b; j++)
      raise_power(i + j - 1, out->e[i][j - 1], a * inverse * separation, 0.5 * inverse, out->e[i][j]);
  }
}

// The derivative of e[i][j][t] and its Gaussian factor by A − B: that by A, less the centre's share.
static double parting(const Expansion *axis, int i, int j, int t, double a, double share) {
  double lowered = i > 0 && t < i + j ? i * axis->e[i - 1][j][t] : 0;
  return 2 * a * axis->e[i + 1][j][t] - lowered - (t > 0 ? share * axis->e[i][j][t - 1] : 0);
}

// By the triangle inequality, from (H_tuv|H_tuv) ∝ p^L (2t−1)!! (2u−1)!! (2v−1)!! / ((2L+1) √(2p)).
static double coulomb_norm(const Class *class, const double *e, double p) {
  static const double root_of_odd_factorial[] = {1, 1, 1.7321, 3.8730, 10.247, 30.741, 101.96};
  static const double inverse_root_of_odd[] = {1, 0.57736, 0.44722, 0.37797, 0.33334, 0.30152, 0.27736};
  double by_order[MAX_BRA_MOMENTUM], root = sqrt(p), power = 1 / sqrt(M_SQRT2 * root), sum = 0, largest = 0;
  for (int order = 0; order <= class->momentum; order++, power *= root) by_order[order] = power * inverse_root_of_odd[order];
  for (int k = 0; k < class->term_count; k++) {
    const unsigned char *h = class->terms[k].hermite;
    if (k > 0 && class->terms[k].product != class->terms[k - 1].product) sum = 0;
    sum += fabs(e[k]) * by_order[h[0] + h[1] + h[2]] * root_of_odd_factorial[h[0]] * root_of_odd_factorial[h[1]] *
           root_of_odd_factorial[h[2]];
    largest = MAX(largest, sum);
  }
  return largest;
}

static void expand_primitive(const Class *class, Shell a, int i, Shell b, int j, double factor, int derivatives,
                             double *out) {
  double p = a.exponents[i] + b.exponents[j], share = a.exponents[i] / p, *e = out + BRA_HEADER;
  Expansion axes[3];
  for (int x = 0; x < 3; x++) {
    double separation = a.centre[x] - b.centre[x];
    expand_axis(a.kind->momentum + derivatives, b.kind->momentum, a.exponents[i], b.exponents[j], separation, &axes[x]);
    out[CENTRE + x] = b.centre[x] + share * separation;
  }
  factor *= ROOT_OF_PREFACTOR / p;
  for (int k = 0; k < class->term_count; k++) {
    const Term *term = &class->terms[k];
    double weight = factor * a.coefficients[term->a.contraction * a.count + i] *
                    b.coefficients[term->b.contraction * b.count + j], along[3];
    for (int x = 0; x < 3; x++) along[x] = axes[x].e[term->a.powers[x]][term->b.powers[x]][term->hermite[x]];
    e[k] = weight * along[0] * along[1] * along[2];
    for (int x = 0; derivatives && x < 3; x++)
      e[(x + 1) * class->term_count + k] =
          weight * along[(x + 1) % 3] * along[(x + 2) % 3] *
          parting(&axes[x], term->a.powers[x], term->b.powers[x], term->hermite[x], a.exponents[i], share);
  }
  out[EXPONENT] = p;
  out[SHARE_OF_A] = share;
  out[BOUND] = coulomb_norm(class, e, p);
}

void expand_pair(Shell a, Shell b, int derivatives, double cutoff, Pair *pair, double *primitives) {
  const Class *class = &classes[pair->class];
  long stride = bra_stride(class, derivatives);
  double *unsorted = primitives + a.count * b.count * stride, squared = 0;
  for (int x = 0; x < 3; x++) squared += (a.centre[x] - b.centre[x]) * (a.centre[x] - b.centre[x]);
  // In an s shell with itself, the products ij and ji are one Gaussian.
  int itself = pair->shell_a == pair->shell_b, folded = itself && class->momentum == 0, count = 0;
  const double *order[a.count * b.count];
  for (int i = 0; i < a.count; i++)
    for (int j = 0; j < (folded ? i + 1 : b.count); j++) {
      double decay = a.exponents[i] * b.exponents[j] / (a.exponents[i] + b.exponents[j]) * squared;
      if (decay > NEGLIGIBLE_DECAY) continue;
      double *primitive = unsorted + count * stride, factor = exp(-decay) * (itself ? 0.5 : 1);
      expand_primitive(class, a, i, b, j, factor, derivatives, primitive);
      if (folded && i != j) {
        double mirror[stride];
        expand_primitive(class, a, j, b, i, factor, derivatives, mirror);
        add_scaled(class->term_count, 1, mirror + BRA_HEADER, primitive + BRA_HEADER);
        primitive[BOUND] += mirror[BOUND];
      }
      // A narrow product has a small norm, but may sit on a nucleus, whose attraction goes as √p.
      if (!(primitive[BOUND] * MAX(1, sqrt(primitive[EXPONENT])) > cutoff)) continue;
      int place = count++;
      for (; place > 0 && order[place - 1][BOUND] < primitive[BOUND]; place--) order[place] = order[place - 1];
      order[place] = primitive;
    }
  pair->count = count;
  pair->bound = 0;
  for (int k = 0; k < count; k++) {
    memcpy(primitives + k * stride, order[k], stride * sizeof(double));
    pair->bound += order[k][BOUND];
  }
}
