/* XPPAUT's lines that start with @. */
#ifndef TC_MODEL_READ_ODE_OPTIONS_H
#define TC_MODEL_READ_ODE_OPTIONS_H

#include "model/read/reader.h"

tc_status tc_ode_read_options(const tc_reader *reader, const char *statement, int line);

#endif
