/* One build's table of kernels. */
#include "kernels.h"
#include "vector.h"

#define QUOTE_(word) #word
#define QUOTE(word) QUOTE_(word)
#define X(result, name, parameters) .name = CF_KERNEL(name),

const cf_kernels CF_KERNEL(kernels) = {
    .name = QUOTE(CF_TARGET), .lanes = CF_LANES, .strip = CF_STRIP * CF_LANES, CF_KERNEL_LIST(X)};
