# NumPy's C interface in place of memoryviews, each of which costs as much as a short fit's pass.

cimport numpy as np


cdef inline double *doubles(np.ndarray array) except NULL:
    if np.PyArray_TYPE(array) != np.NPY_DOUBLE or not np.PyArray_ISCARRAY_RO(array):
        raise TypeError("expected a contiguous array of native float64")
    return <double *>np.PyArray_DATA(array)


cdef inline np.ndarray empty(np.npy_intp size):
    return np.PyArray_EMPTY(1, &size, np.NPY_DOUBLE, 0)


cdef inline np.ndarray read_only(np.ndarray array):
    np.PyArray_CLEARFLAGS(array, np.NPY_ARRAY_WRITEABLE)
    return array
