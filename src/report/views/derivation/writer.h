/* What the two files that write a derivation for a reader share. */
#ifndef TC_REPORT_VIEWS_DERIVATION_WRITER_H
#define TC_REPORT_VIEWS_DERIVATION_WRITER_H

#include "report/prose.h"
#include "report/views/derivation/derivation.h"

typedef struct tc_step_writer {
    tc_prose *prose;
    const tc_derivation *d;
    const char *name; /* of the scanned parameter */
    const char *const *delays;
} tc_step_writer;

/* Writes prose with the writer `p`; see tc_prose_say. */
#define SAY(...) tc_prose_say(p->prose, __VA_ARGS__)

/* The same at the start of a new row of displayed mathematics. */
#define ROW(...) (tc_prose_row(p->prose), SAY(__VA_ARGS__))

static inline const char *tc_compared_with_zero(int sign)
{
    return sign > 0 ? "> 0" : sign < 0 ? "< 0" : "= 0";
}

/* With diffusion, so many modes are written out, and that of the selected crossing. */
static inline bool tc_mode_is_shown(const tc_derivation *d, int mode)
{
    enum { MODES_SHOWN = 6 };
    return mode < d->modes->mode + MODES_SHOWN || mode == d->algebra.mode;
}

/* sum powers[k] d_k over the delays, in brackets unless it is a single name or number. */
void tc_say_delay(const tc_step_writer *p, const int *powers);

/* Each writes one step. `matrix` is scratch memory. */
void tc_write_linearization(const tc_step_writer *p, double *matrix);
void tc_write_characteristic(const tc_step_writer *p);
void tc_write_test_without_delay(const tc_step_writer *p);

#endif
