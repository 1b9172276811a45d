#ifndef TC_REPORT_VIEWS_VERIFICATION_CERTIFICATE_H
#define TC_REPORT_VIEWS_VERIFICATION_CERTIFICATE_H

#include "proof/certify.h"
#include "report/view.h"

typedef struct tc_certificate_report {
    const tc_model *model;
    tc_scan scan;
    tc_certificate certificate;
} tc_certificate_report;

/* A section of the critical report: its JSON adds the key `certificate`. */
extern const tc_view tc_certificate_view;

#endif
