#include "support/shortage.h"

#include <errno.h>
#include <execinfo.h>
#include <jansson.h>
#include <stdio.h>
#include <suitesparse/klu.h>
#include <unistd.h>

#include "sweep/journal.h"

enum { MOST_RECORDED = 1 << 18, DEEPEST = 48 };

static bool counting;
static long count, failing;
static uint64_t places[MOST_RECORDED];
static void *frames[DEEPEST];
static int depth;

static bool fails(void)
{
    if (!counting)
        return false;
    long index = count++;
    if (failing < 0 || index == failing)
        depth = backtrace(frames, DEEPEST);
    if (failing < 0 && index < MOST_RECORDED)
        places[index] = tc_hash(TC_EMPTY_HASH, frames, (size_t)depth * sizeof *frames);
    if (index == failing)
        errno = ENOMEM;
    return index == failing;
}

static void *fail_in_klu(klu_common *common)
{
    common->status = KLU_OUT_OF_MEMORY;
    return NULL;
}

/* NOLINTBEGIN(bugprone-reserved-identifier, bugprone-macro-parentheses): the linker's names. */
#define WRAP(name, parameters, arguments, failure)                                                 \
    void *__real_##name parameters;                                                                \
    void *__wrap_##name parameters;                                                                \
    void *__wrap_##name parameters                                                                 \
    {                                                                                              \
        return fails() ? failure : __real_##name arguments;                                        \
    }

WRAP(malloc, (size_t size), (size), NULL)
WRAP(calloc, (size_t items, size_t size), (items, size), NULL)
WRAP(realloc, (void *old, size_t size), (old, size), NULL)
WRAP(strdup, (const char *text), (text), NULL)
WRAP(fopen, (const char *path, const char *mode), (path, mode), NULL)
WRAP(fopen64, (const char *path, const char *mode), (path, mode), NULL)
WRAP(fdopen, (int descriptor, const char *mode), (descriptor, mode), NULL)
WRAP(open_memstream, (char **text, size_t *size), (text, size), NULL)
WRAP(klu_analyze, (int n, int *starts, int *rows, klu_common *common), (n, starts, rows, common),
     fail_in_klu(common))
WRAP(klu_factor, (int *starts, int *rows, double *values, klu_symbolic *order, klu_common *common),
     (starts, rows, values, order, common), fail_in_klu(common))
/* NOLINTEND(bugprone-reserved-identifier, bugprone-macro-parentheses) */

void shortage_begin(long index)
{
    json_set_alloc_funcs(__wrap_malloc, free);
    count = 0;
    failing = index;
    counting = true;
}

long shortage_end(void)
{
    counting = false;
    return count;
}

bool shortage_is_new_place(long index)
{
    for (long k = 0; index < MOST_RECORDED && k < index; k++)
        if (places[k] == places[index])
            return false;
    return true;
}

void shortage_print_place(void)
{
    backtrace_symbols_fd(frames, depth, STDERR_FILENO);
}
