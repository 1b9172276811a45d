/* Numbers as text, the same in every locale. */
#ifndef TC_BASE_NUMBER_H
#define TC_BASE_NUMBER_H

#include <locale.h>
#ifdef __APPLE__
#include <xlocale.h>
#endif

enum { TC_NUMBER_SIZE = 32 };

/* Writes a short decimal that reads back as the finite `value`, and returns its length. */
int tc_number_format(double value, char text[TC_NUMBER_SIZE]);

/* Puts the calling thread in the C locale until tc_locale_leave. Every public function that reads
 * or writes numbers does so, and so must a worker thread that formats them with printf. */
locale_t tc_locale_enter(void);
void tc_locale_leave(locale_t previous);

#endif
