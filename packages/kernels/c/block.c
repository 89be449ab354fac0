// The loops over primitives for one bra pair and one batch of kets.
#include "integrals.h"

// Seeds are made for several bra primitives at a time, so that their long chains of latency overlap.
enum { SEEDS_AT_ONCE = 24 };

vec zeros[MAX_PRODUCTS * MAX_BRA_HERMITES];

Bench open_bench(const Distributions *kets) {
  long seeds = (SEEDS_AT_ONCE + kets->most_primitives) * MAX_SEED_STRIDE, x = MAX_PRODUCTS * MAX_BRA_HERMITES;
  vec *memory = allocate((seeds + CUBE_VECTORS + x + MAX_PRODUCTS * MAX_PRODUCTS) * sizeof(vec));
  return (Bench){memory, memory + seeds, memory + seeds + CUBE_VECTORS, memory + seeds + CUBE_VECTORS + x};
}

// With α = pq / (p + q) and T = α |P − Q|², the prefactor is 1 / √(p + q). Charges too far apart to
// overlap act as points whatever their width, so p + q is raised until T is within the table's reach.
INLINE vec *sow(const double *bra, const vec *ket, long ket_stride, int count, const Boys *table, vec *seed) {
  double p = bra[EXPONENT], px = bra[CENTRE], py = bra[CENTRE + 1], pz = bra[CENTRE + 2];
  double inverse_reach = table->inverse_reach;
  for (long stride = table->stride; count > 0; count--, ket += ket_stride, seed += stride) {
    vec x = px - ket[CENTRE], y = py - ket[CENTRE + 1], z = pz - ket[CENTRE + 2], product = p * ket[EXPONENT];
    vec scaled = product * (x * x + y * y + z * z);
    vec prefactor = inverse_root(larger(p + ket[EXPONENT], scaled * inverse_reach)), inverse = prefactor * prefactor;
    vec argument = scaled * inverse;
    seed[0] = x, seed[1] = y, seed[2] = z;
    seed[SEED_ARGUMENT] = argument;
    seed[SEED_ROW] = argument * BOYS_ROWS_PER_UNIT + ROUNDER;
    seed[SEED_STEP] = -2 * product * inverse;
    seed[SEED_PREFACTOR] = prefactor;
  }
  return seed;
}

// Calls `use` for each bra primitive that matters, with the ket's potential on its Hermite functions,
// up to `momentum`, in bench->x. Inlining makes the call direct.
INLINE void for_each_potential(const Bench *bench, const Pair *bra, int momentum, long stride, const Batch *ket,
                               double cutoff, void (*use)(void *state, const double *primitive), void *state) {
  const Class *class = &classes[ket->class];
  const Boys *table = &boys[momentum + class->momentum];
  const double *primitive = bra->primitives, *end = primitive + bra->count * stride;
  for (int reached = ket->count; primitive < end;) {
    int counts[SEEDS_AT_ONCE], taken = 0, total = 0;
    vec *seed = bench->seeds;
    for (const double *next = primitive; next < end && total < SEEDS_AT_ONCE; next += stride) {
      while (reached > 0 && next[BOUND] * ket->bounds[reached - 1] < cutoff) reached--;
      if (reached == 0) {
        end = next;
        break;
      }
      seed = sow(next, ket->primitives, KET_HEADER + class->term_count, reached, table, seed);
      total += counts[taken++] = reached;
    }
    table->evaluate(total, seed = bench->seeds);
    for (int i = 0; i < taken; seed += counts[i++] * table->stride, primitive += stride) {
      class->ket[momentum](counts[i], seed, ket->primitives + KET_HEADER, bench->x, bench->cube);
      use(state, primitive);
    }
  }
}

typedef struct { const Class *class; const vec *x, *prior; long columns; vec *out; } Integrals;

INLINE void add_integrals(void *state, const double *primitive) {
  Integrals *sum = state;
  sum->class->bra(primitive + BRA_HEADER, sum->x, sum->columns, sum->prior, sum->out);
  sum->prior = sum->out;
}

void integrate(const Bench *bench, const Pair *bra, const Batch *ket, double cutoff, vec *out) {
  const Class *class = &classes[bra->class];
  Integrals sum = {class, bench->x, zeros, classes[ket->class].products, out};
  for_each_potential(bench, bra, class->momentum, bra_stride(class, 0), ket, cutoff, add_integrals, &sum);
  if (sum.prior == zeros) memset(out, 0, class->products * sum.columns * sizeof(vec));
}

typedef struct { const Class *class; const vec *x, *weights; long columns; int apart; vec by_a[3], together[3]; } Derivatives;

// Moving A moves the centre P by its share a / p, and parts A from B; moving B does the rest.
INLINE void add_derivatives(void *state, const double *primitive) {
  Derivatives *sum = state;
  const double *e = primitive + BRA_HEADER;
  vec by_centre[3];
  sum->class->translation(e, sum->x, sum->columns, sum->weights, by_centre);
  for (int x = 0; x < 3; x++) {
    sum->together[x] += by_centre[x];
    if (!sum->apart) continue;
    sum->by_a[x] += primitive[SHARE_OF_A] * by_centre[x];
    sum->by_a[x] += sum->class->separation(e + (x + 1) * sum->class->term_count, sum->x, sum->columns, sum->weights);
  }
}

void differentiate(const Bench *bench, const Pair *bra, int derivatives, const Batch *ket, double cutoff,
                   const vec *weights, double *gradient, vec together[3]) {
  const Class *class = &classes[bra->class];
  Derivatives sum = {class, bench->x, weights, classes[ket->class].products, bra->atom_a != bra->atom_b};
  for_each_potential(bench, bra, class->momentum + 1, bra_stride(class, derivatives), ket, cutoff, add_derivatives, &sum);
  for (int x = 0; x < 3; x++) {
    together[x] = sum.together[x];
    gradient[3 * bra->atom_b + x] += sum_lanes(sum.together[x] - sum.by_a[x]);
    if (sum.apart) gradient[3 * bra->atom_a + x] += sum_lanes(sum.by_a[x]);
  }
}
