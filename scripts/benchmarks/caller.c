/* Reads requests of the line protocol: one list of GPLs at as many points as its argument says.
   Prints the mean seconds for a point by gplmp_G, and then by gplmp_G_many, from the second on. */
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

#include "gplmp.h"

enum { MOST_CASES = 50000, MOST_WEIGHT = 8 };

static gplmp_complex z[MOST_CASES][MOST_WEIGHT + 1];
static int sides[MOST_CASES][MOST_WEIGHT + 1], weights[MOST_CASES];
static gplmp_complex numbers[MOST_CASES * (MOST_WEIGHT + 1)], values[MOST_CASES];
static int all_sides[MOST_CASES * (MOST_WEIGHT + 1)], statuses[MOST_CASES];

static double now(void) {
  struct timespec t;
  clock_gettime(CLOCK_MONOTONIC, &t);
  return t.tv_sec + 1e-9 * t.tv_nsec;
}

static void one_each(int first, int count) {
  for (int i = first; i < first + count; i++)
    if (gplmp_G(weights[i], z[i], sides[i], z[i][weights[i]], &values[i])) gplmp_abort();
}

static void all_at_once(int first, int count) {
  int total = 0;
  for (int i = first; i < first + count; i++)
    for (int k = 0; k <= weights[i]; k++, total++) {
      numbers[total] = z[i][k];
      all_sides[total] = k < weights[i] ? sides[i][k] : 0;
    }
  if (gplmp_G_many(count, weights + first, numbers, all_sides, values, statuses)) gplmp_abort();
}

static double mean_seconds(void (*evaluate)(int, int), int points, int count) {
  evaluate(0, count);
  double start = now();
  for (int point = 1; point < points; point++) evaluate(point * count, count);
  return (now() - start) / (points - 1);
}

int main(int argc, char **argv) {
  int n = 0, points = argc == 2 ? atoi(argv[1]) : 0;
  if (points < 2) return 2;
  for (int m; scanf("%d", &m) == 1; weights[n++] = m) {
    if (n == MOST_CASES || m > MOST_WEIGHT) return 2;
    for (int i = 0; i <= m; i++)
      if (scanf("%lf %lf %d", &z[n][i].re, &z[n][i].im, &sides[n][i]) != 3) return 2;
  }
  printf("%f\n", mean_seconds(one_each, points, n / points));
  printf("%f\n", mean_seconds(all_at_once, points, n / points));
  return 0;
}
