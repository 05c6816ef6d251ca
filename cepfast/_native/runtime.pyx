"""The instruction set, chosen once at import, and the passage from C statuses to exceptions."""

import os
import threading

from cepfast._native.core cimport (CF_INTERRUPTED, CF_NO_MEMORY, CF_SINGULAR, cf_context,
                                   cf_kernels, cf_status, cf_supported_kernels)


cdef extern from "Python.h":
    const char *CF_VERSION
    const char *CF_COMPILER
    # Declared without `except`: the exception stays set while the C code unwinds.
    int PyErr_CheckSignals()
    void PyErr_SetNone(object)


class SingularError(ValueError):
    """A matrix is not positive definite. Callers catch it and say what that means."""


cdef list list_supported():
    names = []
    while cf_supported_kernels(len(names)) != NULL:
        names.append(cf_supported_kernels(len(names)).name.decode())
    return names


cdef int choose(tuple supported) except -1:
    levels = ("baseline", "avx2", "avx512")
    cap = os.environ.get("CEPFAST_SIMD", "").strip().lower() or "avx512"
    if cap not in levels:
        raise ValueError(f"CEPFAST_SIMD is {cap!r}; use baseline, avx2 or avx512, or unset it.")
    return min(levels.index(cap), len(supported) - 1)


SUPPORTED = tuple(list_supported())
cdef const cf_kernels *kernels = cf_supported_kernels(choose(SUPPORTED))
INSTRUCTION_SET = kernels.name.decode()
LANES = kernels.lanes
VERSION = CF_VERSION.decode()
COMPILER = CF_COMPILER.decode()


# Signals reach the main thread alone, so a worker thread sets `worker.stop` to an Event instead.
worker = threading.local()


cdef int interrupted() noexcept nogil:
    with gil:
        stop = getattr(worker, "stop", None)
        if stop is not None and stop.is_set():
            PyErr_SetNone(KeyboardInterrupt)
            return -1
        return PyErr_CheckSignals()


cdef cf_context new_context() noexcept nogil:
    cdef cf_context context
    context.kernels, context.interrupted, context.work = kernels, interrupted, 0
    return context


cdef int check(cf_status status) except -1:
    if status == CF_INTERRUPTED:
        return -1
    if status == CF_NO_MEMORY:
        raise MemoryError("cepfast could not allocate its workspace")
    if status == CF_SINGULAR:
        raise SingularError
    return 0
