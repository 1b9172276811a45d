/* The operators that a model may call by name. */
#include "operator/operator.h"

const tc_operator *const tc_named_operators[] = {&tc_uniform_kernel, &tc_gamma_kernel,
                                                 &tc_laplacian, &tc_space_mean, NULL};

const tc_operator *tc_operator_named(const char *name, size_t length)
{
    for (const tc_operator *const *op = tc_named_operators; *op; op++)
        if (strlen((*op)->name) == length && memcmp((*op)->name, name, length) == 0)
            return *op;
    return NULL;
}
