/* Functions that only OpenBLAS has. Each is NULL if the BLAS in use is another, which may be
 * decided as late as the start of the program. meson.build lists them too, for macOS's linker. */
#ifndef TC_BASE_OPENBLAS_H
#define TC_BASE_OPENBLAS_H

#include <stdbool.h>

/* NOLINTBEGIN(readability-redundant-declaration): OpenBLAS's cblas.h has them, but not as weak. */
__attribute__((weak)) int openblas_get_parallel(void);
__attribute__((weak)) int openblas_get_num_threads(void);
__attribute__((weak)) void openblas_set_num_threads(int count);
/* NOLINTEND(readability-redundant-declaration) */

/* OpenBLAS exports these, but no header of its own declares them. */
__attribute__((weak)) void *blas_memory_alloc(int position);
__attribute__((weak)) void blas_memory_free(void *buffer);

/* Whether it is the build of OpenBLAS that has no threads, and so no locks. */
static inline bool tc_openblas_is_sequential(void)
{
    return openblas_get_parallel && openblas_get_parallel() == 0;
}

#endif
