/* The symbols by which papers name a crossing or its frequency, such as tau_0^+, tau_10 or omega_H.
 */
#ifndef TC_VERIFY_READ_SYMBOLS_H
#define TC_VERIFY_READ_SYMBOLS_H

#include "verify/claim.h"

/* If the name is such a symbol, sets the quantity of the claim and which crossing it means, and
 * returns the parameter that it speaks of. That need not be the scanned one. Else returns
 * TC_NO_SYMBOL, and leaves the claim as it is. */
enum { TC_NO_SYMBOL = -2 };
int tc_claim_read_symbol(const tc_claims *claims, const char *name, tc_claim *claim);

/* The length of the start of `text` that spells the name, apart from underscores; or 0. */
size_t tc_spelled_length(const char *text, const char *name);

/* The length of the name without its number, as tau is of tau1 or tau_1; 0 if it has no number. */
size_t tc_stem_length(const char *name);

#endif
