/* The statements of an XPPAUT file: continued lines joined, comments dropped, arrays written out.
 */
#ifndef TC_MODEL_READ_ODE_LINES_H
#define TC_MODEL_READ_ODE_LINES_H

#include "model/read/reader.h"

/* Takes a statement, which is in plain spelling, is not empty, and holds the line ends that it
 * spanned. The text lasts only for the call. */
typedef tc_status (*tc_ode_visitor)(void *user, const char *statement, int line);

/* Visits each statement before `done`, and stops at the first failure. */
tc_status tc_ode_statements(const tc_reader *reader, tc_ode_visitor visit, void *user);

#endif
