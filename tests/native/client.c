/* A user's program, valid as C and as C++. It sees the installed header and nothing else. */
#include <cepfast.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define CHECK(condition)                                      \
    if (!(condition)) {                                       \
        printf("line %d failed: %s\n", __LINE__, #condition); \
        return 1;                                             \
    }

int main(void) {
    const cepfast_isa *isa = cepfast_find_isa(NULL);
    CHECK(isa && cepfast_find_isa(cepfast_isa_name(isa)) == isa);
    CHECK(strcmp(cepfast_isa_name(cepfast_find_isa("baseline")), "baseline") == 0);
    CHECK(!cepfast_find_isa("avx3"));

    const double acov[] = {4, 2, 1}, indefinite[] = {1, 2, 1};
    double ar[2], pacf[2], variances[3];
    CHECK(cepfast_levinson(isa, acov, 2, ar, pacf, variances) == CEPFAST_OK);
    CHECK(ar[0] == 0.5 && ar[1] == 0 && variances[2] == 3);
    CHECK(cepfast_levinson(isa, indefinite, 2, ar, pacf, variances) == CEPFAST_SINGULAR);
    CHECK(cepfast_levinson(NULL, acov, 2, ar, pacf, variances) == CEPFAST_INVALID);
    CHECK(cepfast_levinson(isa, NULL, 2, ar, pacf, variances) == CEPFAST_INVALID);
    CHECK(cepfast_levinson(isa, acov, 2, ar, NULL, variances) == CEPFAST_INVALID);
    CHECK(cepfast_levinson(isa, acov, (size_t)-1, ar, pacf, variances) == CEPFAST_INVALID);
    CHECK(cepfast_levinson(isa, acov, 0, NULL, NULL, variances) == CEPFAST_OK);
    CHECK(strcmp(cepfast_status_message(-1), "unknown status") == 0);

    /* A periodogram that equals a model's spectrum gives that model back. */
    const double pi = acos(-1.0);
    double density[100], params[7], loglike;
    int order;
    for (int j = 1; j <= 100; j++) {
        const double w = 2 * pi * j / 201;
        density[j - 1] = exp(1 + 2 * 0.5 * cos(w)) * pow(2 * sin(w / 2), -2 * 0.3) / (2 * pi);
    }
    CHECK(cepfast_fit_fexp(isa, density, 201, NULL, NULL, 0, 0, 5, 2, params, &order, &loglike) ==
          CEPFAST_OK);
    CHECK(order == 1 && fabs(params[0] - 1) + fabs(params[1] - 0.5) + fabs(params[2] - 0.3) < 1e-9);
    CHECK(cepfast_fit_fexp(isa, density, 0, NULL, NULL, 0, 0, 5, 2, params, &order, &loglike) ==
          CEPFAST_INVALID);
    printf("d = %.3f\n", params[2]);
    return 0;
}
