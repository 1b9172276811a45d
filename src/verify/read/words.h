/* The vocabulary of claims. Messages name no place. */
#ifndef TC_VERIFY_READ_WORDS_H
#define TC_VERIFY_READ_WORDS_H

#include "verify/claim.h"
#include "verify/read/typeset.h"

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

/* Their parts: one number; a characteristic equation; and a function, on a box that may be NULL. */
tc_status tc_claims_add_number(tc_claims *claims, tc_claim claim, const char *text,
                               tc_error *error);
tc_status tc_claims_add_equation(tc_claims *claims, tc_claim claim, tc_error *error);
tc_status tc_claim_read_region(const tc_claims *claims, const char *box, tc_claim *claim,
                               tc_error *error);

/* Whether a name is left to symbols.h, since it is no quantity and nothing of the model's. */
bool tc_claim_is_symbol(const tc_claims *claims, const char *name);

/* Whether it names a quantity that may hold on an interval. */
bool tc_claim_takes_interval(const char *name);

/* Whether NAME=... in brackets gives that setting of the claim, and not a parameter. */
static inline bool tc_claim_is_setting(const tc_model *model, const char *name, const char *setting)
{
    return strcmp(name, setting) == 0 && tc_model_parameter(model, name, NULL) < 0;
}

/* Whether a value depends on the parameters, and so ties one to them. */
bool tc_claim_names_parameter(const tc_model *model, const char *text);

#endif
