from cepfast._native.core cimport cf_context, cf_status


cdef cf_context new_context() noexcept nogil
cdef int check(cf_status status) except -1
