/* What the MPI module offers. It is loaded only under a launcher, since merely linking MPI would
 * slow every start of the program. */
#ifndef TC_SWEEP_TRANSPORT_H
#define TC_SWEEP_TRANSPORT_H

#include <stdbool.h>

/* The number in its name changes with this interface. */
#define TC_TRANSPORT_SYMBOL "tc_transport_2"

typedef struct tc_transport {
    /* May be called again before `finish`. False if the caller of the library uses MPI itself, or
     * it has been used up. */
    bool (*start)(int *rank, int *size);
    void (*finish)(void);

    bool (*all_agree)(unsigned long value);
    void (*broadcast)(void *bytes, int size);

    /* Rank 0 receives the bytes of rank r at bytes + r * size; its own stay where they are. */
    void (*gather)(void *bytes, int size);
} tc_transport;

#endif
