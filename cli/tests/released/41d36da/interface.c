/* Uses all of version 1 of the exported interface, on one point of g g > t t~ g. */
#include "cfqcd_gg_ttxg.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* A changed type would conflict with these. */
int cfqcd_gg_ttxg_evaluate(size_t points, const double *momenta, double *values);
int cfqcd_gg_ttxg_set_alpha_s(double alpha_s);
int cfqcd_gg_ttxg_set_mass(int pdg, double mass);
double cfqcd_gg_ttxg_mass(int leg);
const char *cfqcd_gg_ttxg_error(void);
int cfqcd_gg_ttxg_interface(void);
void smatrix_(const double *p, double *ans);

#if !defined(CFQCD_GG_TTXG_H) || CFQCD_GG_TTXG_INTERFACE != 1 || CFQCD_GG_TTXG_LEGS != 5 || \
    CFQCD_BAD_POINT != 1 || CFQCD_BAD_ARGUMENT != 2 || CFQCD_BAD_CPU != 3
#error a constant has changed
#endif

int main(void) {
    double p[CFQCD_GG_TTXG_LEGS * 4], values[3], none;
    for (int real = 0; real < CFQCD_GG_TTXG_LEGS * 4; real++) assert(scanf("%lf", &p[real]) == 1);
    assert(cfqcd_gg_ttxg_interface() == 1);
    assert(cfqcd_gg_ttxg_evaluate(0, NULL, NULL) == 0);
    assert(cfqcd_gg_ttxg_evaluate(1, p, &values[0]) == 0);
    smatrix_(p, &values[1]);
    assert(cfqcd_gg_ttxg_set_alpha_s(0.236) == 0);
    assert(cfqcd_gg_ttxg_evaluate(1, p, &values[2]) == 0);
    printf("%.17g %.17g %.17g\n", values[0], values[1], values[2]);

    assert(cfqcd_gg_ttxg_mass(0) == 0 && cfqcd_gg_ttxg_mass(2) == 173);
    assert(isnan(cfqcd_gg_ttxg_mass(5)) && isnan(cfqcd_gg_ttxg_mass(-1)));
    assert(cfqcd_gg_ttxg_set_mass(5, 4.7) == 0);
    assert(cfqcd_gg_ttxg_set_mass(6, 100) == 0 && cfqcd_gg_ttxg_mass(3) == 100);
    assert(cfqcd_gg_ttxg_evaluate(1, p, &none) == CFQCD_BAD_POINT && isnan(none));
    assert(strlen(cfqcd_gg_ttxg_error()) > 0);
    assert(cfqcd_gg_ttxg_set_mass(6, 0) == CFQCD_BAD_ARGUMENT);
    assert(cfqcd_gg_ttxg_set_alpha_s(0) == CFQCD_BAD_ARGUMENT);
    assert(cfqcd_gg_ttxg_evaluate(1, NULL, &none) == CFQCD_BAD_ARGUMENT);
    return 0;
}
