#ifndef TC_REPORT_VIEWS_STARTER_H
#define TC_REPORT_VIEWS_STARTER_H

#include "report/view.h"

/* A commented model file to start from: in our format, and in XPPAUT's. */
extern const char tc_starter_config[], tc_starter_ode[];

/* Shows one of those. */
extern const tc_view tc_starter_view;

#endif
