/* The vocabulary of claims. Messages name no place. */
#ifndef TC_VERIFY_READ_WORDS_H
#define TC_VERIFY_READ_WORDS_H

#include "verify/claim.h"

/* Whether the text is a name as it stands, as "h(z)" and "C1(0)" are with their brackets. */
bool tc_claim_is_name(const char *text);

/* Sets the quantity, and whatever else its name implies. */
tc_status tc_claim_read_name(const tc_claims *claims, const char *name, tc_claim *claim,
                             tc_error *error);

/* Whether its value is one of a few words, which tc_claim_read_word then reads from claim->text. */
bool tc_quantity_is_word(tc_claim_quantity quantity);
tc_status tc_claim_read_word(tc_claim *claim, tc_error *error);

tc_status tc_normalization_read(const char *text, tc_normalization *normalization, tc_error *error);

/* Reads claim->text, which may be a list, a polynomial or a complex number, and adds the claims. */
tc_status tc_claims_add_values(tc_claims *claims, tc_claim claim, tc_error *error);

/* In ASCII, without the markup of TeX, and without spaces if `squeeze`. */
const char *tc_claim_simplify(const char *text, bool squeeze, tc_arena *arena);

/* Without the spaces at its ends. */
const char *tc_claim_trim(const char *text, size_t length, tc_arena *arena);

#endif
