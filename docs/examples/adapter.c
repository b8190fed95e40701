/* Lets `gplmp check --run ./adapter` drive a C code. Put a call to yours in my_G. */
#include <complex.h>
#include <math.h>
#include <stdio.h>

#define MAX_WEIGHT 64

/* An example that knows only weight 1. */
static double complex my_G(int weight, const double complex *z, const int *side,
                           double complex y, int y_side) {
  if (weight != 1) return NAN;
  if (z[0] == 0) return clog(cimag(y) == 0 ? CMPLX(creal(y), 0.0 * y_side) : y);
  double complex x = 1 - y / z[0];
  return clog(cimag(x) == 0 ? CMPLX(creal(x), 0.0 * side[0] * creal(y)) : x);
}

int main(void) {
  double complex z[MAX_WEIGHT + 1]; /* The letters, and then y. */
  int side[MAX_WEIGHT + 1], weight;
  while (scanf("%d", &weight) == 1 && weight <= MAX_WEIGHT) {
    for (int i = 0; i <= weight; i++) {
      double re, im;
      if (scanf("%lf %lf %d", &re, &im, &side[i]) != 3) return 1;
      z[i] = CMPLX(re, im);
    }
    double complex value = my_G(weight, z, side, z[weight], side[weight]);
    printf("%.17g %.17g\n", creal(value), cimag(value));
    fflush(stdout);
  }
  return 0;
}
