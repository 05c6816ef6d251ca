"""The EXP and FEXP fit to a periodogram."""

cimport numpy as np
from libc.stddef cimport ptrdiff_t

from cepfast._native.arrays cimport doubles, empty, read_only
from cepfast._native.core cimport cf_context, cf_status
from cepfast._native.runtime cimport check, new_context

np.import_array()


cdef extern from "fexp_fit.h" nogil:
    ctypedef struct cf_ordinates:
        const double *density
        size_t nobs
        size_t pool
        const ptrdiff_t *omitted
        size_t n_omitted

    ctypedef struct cf_poles:
        bint estimate_d
        double d
        const double *periods
        int n_cycles

    ctypedef struct cf_fexp_options:
        int min_order
        int max_order
        double penalty
        bint regression
        double log_bias
        int max_iterations

    ctypedef struct cf_fexp_result:
        double *params
        double *loglikes
        int order
        int last_order
        int iterations
        bint converged
        int n_unconverged

    cf_status cf_fit_fexp(cf_context *, const cf_ordinates *, const cf_poles *,
                          const cf_fexp_options *, cf_fexp_result *)
    cf_status cf_fexp_information(cf_context *, const cf_ordinates *, const cf_poles *, int,
                                  const double *, double *)


cdef class Problem:
    """A periodogram and the poles to fit to it. It keeps alive the arrays that C points into."""

    cdef tuple arrays
    cdef cf_ordinates ordinates
    cdef cf_poles poles

    def __init__(self, np.ndarray density, size_t nobs, size_t pool, np.ndarray omitted, d,
                 np.ndarray periods):
        if np.PyArray_TYPE(omitted) != np.NPY_INTP or not np.PyArray_ISCARRAY_RO(omitted):
            raise TypeError("expected a contiguous array of indices")
        self.arrays = (density, omitted, periods)
        self.ordinates = cf_ordinates(doubles(density), nobs, pool,
                                      <ptrdiff_t *>np.PyArray_DATA(omitted), omitted.shape[0])
        self.poles = cf_poles(d is None, d or 0.0, doubles(periods), periods.shape[0])

    cdef int size(self, int order) noexcept:
        return order + 1 + self.poles.estimate_d + self.poles.n_cycles

    def fit(self, int min_order, int max_order, double penalty, bint regression, double log_bias,
            int max_iterations):
        cdef cf_context context = new_context()
        cdef cf_fexp_options options = cf_fexp_options(min_order, max_order, penalty, regression,
                                                       log_bias, max_iterations)
        cdef np.ndarray params = empty(self.size(max_order))
        cdef np.ndarray loglikes = empty(max_order - min_order + 1)
        cdef cf_fexp_result result
        cdef cf_status status
        result.params = doubles(params)
        result.loglikes = doubles(loglikes)
        with nogil:
            status = cf_fit_fexp(&context, &self.ordinates, &self.poles, &options, &result)
        check(status)
        if result.order < max_order:
            params = params[:self.size(result.order)].copy()
            loglikes = loglikes[:result.last_order - min_order + 1].copy()
        return (result.order, read_only(params), read_only(loglikes), result.iterations,
                result.converged, result.n_unconverged)

    def information(self, int order, np.ndarray params):
        cdef cf_context context = new_context()
        cdef int size = self.size(order)
        cdef np.ndarray matrix = empty(size * size)
        cdef const double *at = NULL if params is None else doubles(params)
        cdef double *out = doubles(matrix)
        cdef cf_status status
        with nogil:
            status = cf_fexp_information(&context, &self.ordinates, &self.poles, order, at, out)
        check(status)
        return matrix.reshape(size, size)
