/* Working under a limit on memory, such as batch systems set.
 *
 * Some libraries cannot report that memory is short: OpenBLAS retries for ever, OpenMP exits if it
 * cannot start a thread, and libconfig crashes. These functions make sure of their needs in
 * advance. Without a limit they do nothing. */
#ifndef TC_BASE_MEMORY_H
#define TC_BASE_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

#include <taucrit/taucrit.h>

/* The limit on the address space or the data of this process, in bytes, or 0 if there is none. */
size_t tc_memory_limit(void);

/* Whether the limit leaves room for this many more bytes. */
bool tc_memory_has_room(size_t bytes);

/* Has OpenBLAS take the buffer that one thread needs, or returns TC_NO_MEMORY. */
tc_status tc_memory_reserve_blas(void);

/* After that call: the number of threads, from 1 to `wanted`, that leave half of the room for the
 * work itself. OpenBLAS has taken their buffers when it returns. */
int tc_memory_reserve_threads(int wanted);

#endif
