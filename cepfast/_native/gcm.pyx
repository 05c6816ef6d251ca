"""The generalised cepstral model's search."""

cimport numpy as np

from cepfast._native.arrays cimport doubles, empty
from cepfast._native.core cimport cf_context, cf_status
from cepfast._native.runtime cimport check, new_context
from cepfast._native.whittle cimport Problem, cf_ordinates

np.import_array()


cdef extern from "gcm_fit.h" nogil:
    ctypedef struct cf_gcm_options:
        double min_power
        double max_power
        int min_order
        int max_order
        double penalty
        int max_iterations

    ctypedef struct cf_gcm_result:
        double *params
        double *loglikes
        double *powers
        double *profile
        int order
        int iterations
        bint converged
        bint on_circle

    int cf_gcm_column_count(const cf_gcm_options *)
    cf_status cf_fit_gcm(cf_context *, const cf_ordinates *, const cf_gcm_options *,
                         cf_gcm_result *)


def fit(Problem problem, double min_power, double max_power, int min_order, int max_order,
        double penalty, int max_iterations):
    cdef cf_context context = new_context()
    cdef cf_gcm_options options = cf_gcm_options(min_power, max_power, min_order, max_order,
                                                 penalty, max_iterations)
    cdef np.ndarray params = empty(max_order + 1)
    cdef np.ndarray loglikes = empty(max_order - min_order + 1)
    cdef np.ndarray powers = empty(max_order - min_order + 1)
    cdef np.ndarray profile = empty(2 * cf_gcm_column_count(&options) * (min_power < max_power))
    cdef cf_gcm_result result
    cdef cf_status status
    result.params = doubles(params)
    result.loglikes = doubles(loglikes)
    result.powers = doubles(powers)
    result.profile = doubles(profile) if min_power < max_power else NULL
    with nogil:
        status = cf_fit_gcm(&context, &problem.ordinates, &options, &result)
    check(status)
    return (params[:result.order + 1], loglikes, powers, profile, result.iterations,
            result.converged, result.on_circle)
