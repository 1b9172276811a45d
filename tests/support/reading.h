/* For tests of the readers of model files. `name` ends in .cfg or .ode. */
#ifndef TC_TESTS_READING_H
#define TC_TESTS_READING_H

#include "support/support.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

/* The bytes must load. */
tc_model *read_bytes(const char *name, const char *bytes, size_t size);
tc_model *read_text(const char *name, const char *text);

/* A text that must be refused, with a message that gives this line and holds both parts. */
typedef struct refusal {
    const char *text;
    int line;
    const char *cause, *advice;
} refusal;

void assert_refused(const char *name, refusal expected, tc_status status);
void assert_all_refused(const char *name, const refusal *table, int count);

/* The same names and values, the same delays in any order, and the same f at a random point. Frees
 * `actual`. */
void assert_same_model(tc_model *actual, const tc_model *expected);

/* Output number `output` of a tape at these inputs. */
double tape_value(const tc_tape *tape, const double *inputs, int output);

#endif
