/* Reads points of g g > t t~ g, and prints their values. Its arguments are alpha_s
 * and the top mass. It is C and C++ at once. */
#include <stdio.h>
#include <stdlib.h>

#include "cfqcd_gg_ttxg.h"

#define MOST 64

int main(int count, char **arguments) {
    static double momenta[MOST * CFQCD_GG_TTXG_LEGS * 4], values[MOST];
    size_t reals = 0;
    if (cfqcd_gg_ttxg_interface() != CFQCD_GG_TTXG_INTERFACE) return 2;
    if (count == 3 && (cfqcd_gg_ttxg_set_alpha_s(atof(arguments[1])) ||
                       cfqcd_gg_ttxg_set_mass(6, atof(arguments[2])))) {
        fprintf(stderr, "%s\n", cfqcd_gg_ttxg_error());
        return 1;
    }
    while (reals < sizeof momenta / sizeof *momenta && scanf("%lf", &momenta[reals]) == 1) reals++;

    size_t points = reals / (4 * CFQCD_GG_TTXG_LEGS);
    int status = cfqcd_gg_ttxg_evaluate(points, momenta, values);
    for (size_t point = 0; point < points; point++) printf("%.17g\n", values[point]);
    if (status) fprintf(stderr, "status %d: %s\n", status, cfqcd_gg_ttxg_error());
    return 0;
}
