#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): it declares MAP_ANONYMOUS */
#include "base/memory.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>

#include "base/dense.h"
#include "base/openblas.h"

enum {
    /* OpenBLAS maps one buffer for each thread that is inside it at once, and keeps it for reuse.
     * Its size is 128 MiB on x86-64 and no more on other common processors, with a few pages more.
     */
    BLAS_BUFFER = 129 << 20,
    /* It warns if more than 50 buffers are held at once, or twice its largest number of threads. */
    MOST_BUFFERS_HELD = 48,
    THREAD_HEAP = 64 << 20, /* what the C library sets aside for each thread */
};

size_t tc_memory_limit(void)
{
    struct rlimit space;
    struct rlimit data;
    if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
        return 0;
    rlim_t least = space.rlim_cur < data.rlim_cur ? space.rlim_cur : data.rlim_cur;
    return least == RLIM_INFINITY ? 0 : (size_t)least;
}

bool tc_memory_has_room(size_t bytes)
{
    if (tc_memory_limit() == 0)
        return true;
    void *trial = mmap(NULL, bytes, PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    return trial != MAP_FAILED && munmap(trial, bytes) == 0;
}

/* Holding them all at once makes OpenBLAS map any that it does not have yet. */
static void take_buffers(int count)
{
    void *buffers[MOST_BUFFERS_HELD];
    int held = 0;
    tc_lapack_enter();
    for (; blas_memory_alloc && held < count && held < MOST_BUFFERS_HELD; held++)
        buffers[held] = blas_memory_alloc(0);
    while (held > 0)
        blas_memory_free(buffers[--held]);
    tc_lapack_leave();
}

tc_status tc_memory_reserve_blas(void)
{
    if (tc_memory_limit() == 0 || !openblas_get_parallel)
        return TC_OK;
    if (!tc_memory_has_room(BLAS_BUFFER))
        return TC_NO_MEMORY;
    take_buffers(1);
    return TC_OK;
}

/* OMP_STACKSIZE is a number of kilobytes, or a number and one of the letters B, K, M and G. */
static size_t thread_stack_size(void)
{
    static const char units[] = "BKMG";
    const char *setting = getenv("OMP_STACKSIZE");
    char *end = NULL;
    size_t size = setting ? strtoul(setting, &end, 10) : 0;
    if (size > 0) {
        end += strspn(end, " ");
        const char *unit = *end ? strchr(units, toupper((unsigned char)*end)) : NULL;
        return size << 10 * (unit ? unit - units : 1);
    }
    pthread_attr_t defaults;
    if (pthread_attr_init(&defaults) == 0) {
        pthread_attr_getstacksize(&defaults, &size);
        pthread_attr_destroy(&defaults);
    }
    return size;
}

int tc_memory_reserve_threads(int wanted)
{
    if (tc_memory_limit() == 0)
        return wanted;
    size_t each = (size_t)BLAS_BUFFER + THREAD_HEAP + thread_stack_size();
    int count = 1;
    while (count < wanted && tc_memory_has_room(2 * (size_t)count * each))
        count++;
    take_buffers(count);
    return count;
}
