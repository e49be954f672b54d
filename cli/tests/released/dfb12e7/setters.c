/* Calls the setters that its arguments name, as in `mass 23 93 parameter GF 1.2e-5`, and says which
 * refuse. Then it prints the value of each point that it reads. NAME and LEGS are macros. */
#define _GNU_SOURCE
#include <fenv.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define JOIN(name, function) name##_##function
#define EXPAND(name, function) JOIN(name, function)
#define CALL(function) EXPAND(NAME, function)

int main(int count, char **words) {
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    for (char **word = words + 1; word + 2 < words + count; word += 3) {
        double value = atof(word[2]);
        int status = !strcmp(*word, "mass")      ? CALL(set_mass)(atoi(word[1]), value)
                     : !strcmp(*word, "width")   ? CALL(set_width)(atoi(word[1]), value)
                     : !strcmp(*word, "alpha_s") ? CALL(set_alpha_s)(value)
                                                 : CALL(set_parameter)(word[1], value);
        if (status) fprintf(stderr, "status %d: %s\n", status, CALL(error)());
    }
    for (double p[4 * LEGS], value;; printf("%.17g\n", value)) {
        for (int real = 0; real < 4 * LEGS; real++)
            if (scanf("%lf", &p[real]) != 1) return 0;
        if (CALL(evaluate)(1, p, &value)) fprintf(stderr, "%s\n", CALL(error)());
    }
}
