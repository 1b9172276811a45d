/* Settings of other libraries that hold for the whole process, and so are the program's to make and
 * not our library's. They keep those libraries from hanging or aborting when memory is short. */
#define _DEFAULT_SOURCE /* NOLINT(bugprone-reserved-identifier): it declares MAP_ANONYMOUS */
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <flint/flint.h>
#include <gmp.h>

#include "cli.h"

enum {
    START_UP_MEMORY = 4 << 20, /* ample for what the libraries allocate before main */
    BLAS_BUFFER = 129 << 20,   /* what the OpenMP build of OpenBLAS maps besides, for one thread */
    STACK_SIZE = 1 << 20,      /* more than any command uses */
};

/* These are NULL unless the BLAS in use is OpenBLAS. */
__attribute__((weak)) int openblas_get_parallel(void);
__attribute__((weak)) void openblas_set_num_threads(int count);

static enum { STARTING, RUNNING, FINISHED } phase;

static _Noreturn void give_up(void)
{
    static const char message[] = "taucrit: out of memory\n";
    ssize_t written = write(STDERR_FILENO, message, sizeof message - 1);
    (void)written;
    _exit(EXIT_NO_ANSWER);
}

/* What follows relies on the order in which the GNU C library starts a program. */
#ifdef __GLIBC__
extern char **environ;

static bool blas_uses_openmp(void)
{
    enum { OPENMP_BUILD = 2 };
    return openblas_get_parallel && openblas_get_parallel() == OPENMP_BUILD;
}

/* Before main, OpenBLAS prepares a thread for each core, and each of them retries for ever if it
 * cannot map its buffer. We need none: our matrices are small, and our own threads use the cores.
 * OpenBLAS asks only the environment, and it is too early for setenv, whose change the C library
 * would drop as it starts. So this takes the place of the C library's getenv. */
char *getenv(const char *name)
{
    bool threads = strcmp(name, "OPENBLAS_NUM_THREADS") == 0 ||
                   (strcmp(name, "OMP_NUM_THREADS") == 0 && blas_uses_openmp());
    if (phase == STARTING && threads)
        return "1";
    size_t length = strlen(name);
    for (char **entry = environ; entry && *entry; entry++)
        if (strncmp(*entry, name, length) == 0 && (*entry)[length] == '=')
            return *entry + length + 1;
    return NULL;
}

static void check_start_up(void)
{
    size_t size = START_UP_MEMORY + (blas_uses_openmp() ? BLAS_BUFFER : 0);
    void *trial = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (trial == MAP_FAILED)
        give_up();
    munmap(trial, size);
}

/* The loader calls this before it starts any library. */
__attribute__((used, section(".preinit_array"))) static void (*const first)(void) = check_start_up;
#endif

static void *checked(void *memory)
{
    if (!memory)
        give_up();
    return memory;
}

static void *allocate(size_t size)
{
    return checked(malloc(size));
}

static void *allocate_zeros(size_t count, size_t size)
{
    return checked(calloc(count, size));
}

static void *resize(void *memory, size_t size)
{
    return checked(realloc(memory, size));
}

static void *resize_from(void *memory, size_t old_size, size_t size)
{
    (void)old_size;
    return resize(memory, size);
}

/* OpenMP and libconfig print a message and exit, and OpenMP's status is that of a refuted claim. */
static void correct_exit_status(void)
{
    if (phase == RUNNING)
        _exit(EXIT_NO_ANSWER);
}

static rlim_t limit_of(int resource)
{
    struct rlimit limit;
    return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

/* The stack counts towards a limit as it grows, and a stack that cannot grow ends in a crash. */
__attribute__((noinline)) static void grow_stack(void)
{
    volatile char room[STACK_SIZE];
    room[0] = 0;
    (void)room[0];
}

void guard_libraries(void)
{
    phase = RUNNING;
    if (openblas_set_num_threads)
        openblas_set_num_threads(1);
    mp_set_memory_functions(allocate, resize_from, NULL);
    __flint_set_memory_functions(allocate, allocate_zeros, resize, free);
    atexit(correct_exit_status);
    if (limit_of(RLIMIT_AS) != RLIM_INFINITY && limit_of(RLIMIT_STACK) > 2 * STACK_SIZE)
        grow_stack();
}

void release_libraries(void)
{
    phase = FINISHED;
}
