# cepfast's recursions and Whittle fit, for `cimport`. This interface only ever grows.
#
# The caller owns every array, and no output may overlap another array. Each function returns a
# status. Outputs are unspecified unless it is OK, and are then finite. None touches the GIL.
# docs/native.md gives the range of each argument.

cdef enum:
    OK = 0
    INVALID = 1
    NO_MEMORY = 2
    SINGULAR = 3
    OVERFLOW = 4
    NOT_CONVERGED = 5

cdef const char *status_message(int status) noexcept nogil

# Power series, as in cepfast.kernels. Each array starts at lag 0, and holds at least one value.
cdef int cepstrum_to_ma(const double *c, size_t n_c, double *psi, size_t n_psi) noexcept nogil
cdef int cepstrum_to_ar(const double *c, size_t n_c, double *pi, size_t n_pi) noexcept nogil
cdef int ma_to_cepstrum(const double *psi, size_t n_psi, double *c, size_t n_c) noexcept nogil
cdef int series_power(const double *a, size_t n_a, double power, double *out,
                      size_t n_out) noexcept nogil

# Autoregressions. ar and pacf hold lags 1..order; acov and variances hold 0..order.
cdef int levinson(const double *acov, size_t order, double *ar, double *pacf,
                  double *variances) noexcept nogil
cdef int pacf_to_ar(const double *pacf, size_t order, double *ar) noexcept nogil
cdef int ar_to_pacf(const double *ar, size_t order, double *pacf) noexcept nogil

# Fits (nobs - 1) // 2 ordinates, and keeps the order K with the least -2 loglike + penalty K.
# A null fixed_d estimates d. params receives c_0..c_K, d if it is estimated, then each cycle's d,
# and needs room for K = max_order.
cdef int fit_fexp(const double *density, size_t nobs, const double *fixed_d, const double *periods,
                  size_t n_periods, int min_order, int max_order, double penalty, double *params,
                  int *order, double *loglike) noexcept nogil
