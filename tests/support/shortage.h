/* Makes one allocation fail: one of our own, of Jansson's, of a stream's or of KLU's. The test must
 * be linked with the --wrap options in meson.build. It works under the sanitizers too. */
#ifndef TC_TESTS_SHORTAGE_H
#define TC_TESTS_SHORTAGE_H

#include <stdbool.h>

/* Counts allocations from 0, and fails the one with this index. With -1, it fails none, and records
 * the chain of calls that leads to each. Only one thread may allocate meanwhile. */
void shortage_begin(long index);

/* Returns how many allocations were asked for. */
long shortage_end(void);

/* Whether no earlier allocation of the recorded run was made by the same chain of calls. */
bool shortage_is_new_place(long index);

/* Prints the chain of calls of the allocation that failed last, for addr2line. */
void shortage_print_place(void);

#endif
