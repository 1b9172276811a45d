/* The normal form z' = i omega z + c1 z |z|^2 + c2 z |z|^4 at a simple Hopf point. */
#ifndef TC_CONTINUATION_CURVES_SECOND_LYAPUNOV_H
#define TC_CONTINUATION_CURVES_SECOND_LYAPUNOV_H

#include "hopf/normal_form.h"

/* Sets c[0] = c1 and c[1] = c2, right after tc_normal_form_at has succeeded with this omega.
 * Re c2 is independent of the choice of coordinates only where Re c1 = 0. */
tc_status tc_normal_form_fifth_order(const tc_normal_work *work, double omega, tc_complex c[2]);

#endif
