#ifndef TC_REPORT_VIEWS_VERIFICATION_VERDICTS_H
#define TC_REPORT_VIEWS_VERIFICATION_VERDICTS_H

#include "report/view.h"
#include "verify/verdict.h"

/* Its data is a tc_verdicts. */
extern const tc_view tc_verdicts_view;

#endif
