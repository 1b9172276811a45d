#include "proof/claim_words.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "hopf/normal_form.h"

/* A table of these ends with a NULL text. The usual spellings come first. */
typedef struct word {
    const char *text;
    int meaning;
} word;

enum { NEGATED = 1 << 8, COMPLEX_PAIR = 1 << 9, QUANTITY_BITS = NEGATED - 1, MOST_WORDS = 64 };

static const word quantities[] = {
    {"critical", TC_Q_CRITICAL},
    {"crossing", TC_Q_CROSSING},
    {"omega", TC_Q_OMEGA},
    {"period", TC_Q_PERIOD},
    {"equilibrium", TC_Q_EQUILIBRIUM},
    {"h", TC_Q_H},
    {"direction", TC_Q_DIRECTION},
    {"criticality", TC_Q_CRITICALITY},
    {"stable", TC_Q_STABLE},
    {"stable_for_every_delay", TC_Q_ALWAYS_STABLE},
    {"dlambda", TC_Q_RE_DLAMBDA | COMPLEX_PAIR},
    {"c1", TC_Q_RE_C1 | COMPLEX_PAIR},
    {"l1", TC_Q_L1},
    {"mu2", TC_Q_MU2},
    {"beta2", TC_Q_BETA2},
    {"t2", TC_Q_T2},
    {"unstable", TC_Q_STABLE | NEGATED},
    {"z0", TC_Q_Z},
    {"re_dlambda", TC_Q_RE_DLAMBDA},
    {"im_dlambda", TC_Q_IM_DLAMBDA},
    {"re_c1", TC_Q_RE_C1},
    {"im_c1", TC_Q_IM_C1},
    {"critical_delay", TC_Q_CRITICAL},
    {"critical_value", TC_Q_CRITICAL},
    {"tau_crit", TC_Q_CRITICAL},
    {"crossings", TC_Q_CROSSING},
    {"critical_delays", TC_Q_CROSSING},
    {"omega0", TC_Q_OMEGA},
    {"frequency", TC_Q_OMEGA},
    {"frequency_polynomial", TC_Q_H},
    {"transversality", TC_Q_DIRECTION},
    {"stability", TC_Q_STABLE},
    {"stable_interval", TC_Q_STABLE},
    {"stable_for_all_delays", TC_Q_ALWAYS_STABLE},
    {"always_stable", TC_Q_ALWAYS_STABLE},
    {"absolutely_stable", TC_Q_ALWAYS_STABLE},
    {"delay_independent", TC_Q_ALWAYS_STABLE},
    {NULL, 0},
};

static const word truths[] = {{"true", 1}, {"false", 0}, {"yes", 1}, {"no", 0}, {NULL, 0}};
static const word stabilities[] = {{"stable", 1}, {"unstable", 0}, {NULL, 0}};

static const word directions[] = {{"1", 1},
                                  {"-1", -1},
                                  {"0", 0},
                                  {"destabilizing", 1},
                                  {"stabilizing", -1},
                                  {"tangent", 0},
                                  {"positive", 1},
                                  {"negative", -1},
                                  {"+1", 1},
                                  {"+", 1},
                                  {"-", -1},
                                  {">0", 1},
                                  {"<0", -1},
                                  {"destabilising", 1},
                                  {"stabilising", -1},
                                  {"right", 1},
                                  {"left", -1},
                                  {"zero", 0},
                                  {NULL, 0}};

static const word criticalities[] = {{"supercritical", TC_SUPERCRITICAL},
                                     {"subcritical", TC_SUBCRITICAL},
                                     {"degenerate", TC_DEGENERATE},
                                     {NULL, 0}};

static const word normalizations[] = {
    {"taucrit", TC_OWN_FORM}, {"paper", TC_PAPER_FORM}, {NULL, 0}};

/* Apart from case, spaces, underscores, and hyphens inside a word. */
static bool same_word(const char *typed, const char *known)
{
    for (const char *start = typed;; typed++, known++) {
        typed += strspn(typed, typed > start && isalpha((unsigned char)*start) ? " _-" : " _");
        known += strspn(known, "_");
        if (tolower((unsigned char)*typed) != *known)
            return false;
        if (!*known)
            return true;
    }
}

static bool look_up(const word *table, const char *text, int *meaning)
{
    for (; table->text; table++) {
        if (same_word(text, table->text)) {
            *meaning = table->meaning;
            return true;
        }
    }
    return false;
}

static tc_status unknown(const word *table, const char *what, const char *text, tc_error *error)
{
    const char *names[MOST_WORDS];
    int count = 0;
    for (; table[count].text; count++)
        names[count] = table[count].text;
    tc_error_set(error, "unknown %s '%.60s'", what, text);
    tc_error_suggest(error, text, names, count);
    return TC_BAD_INPUT;
}

/* The whole number that follows `stem` and perhaps an underscore; -1 if the name is not such. */
static int number_after(const char *name, const char *stem)
{
    size_t length = strlen(stem);
    if (strncmp(name, stem, length) != 0)
        return -1;
    name += length + (name[length] == '_');
    size_t digits = strspn(name, "0123456789");
    return digits > 0 && digits < 7 && !name[digits] ? (int)strtol(name, NULL, 10) : -1;
}

/* tau, tau_c, tau* and tau_0 are the critical value of a scan of tau, and tau_j its later rungs. */
static bool read_scanned_name(const tc_claims *claims, const char *name, tc_claim *claim)
{
    static const word endings[] = {{"", 0},     {"*", 0},        {"c", 0}, {"cr", 0},
                                   {"crit", 0}, {"critical", 0}, {NULL, 0}};
    const tc_model *model = claims->model;
    if (claims->scanned < 0)
        return false;
    const char *stem = model->parameter_names[claims->scanned];
    int other = tc_name_index(name, model->parameter_names, model->parameters);
    if (strncmp(name, stem, strlen(stem)) != 0 || (other >= 0 && other != claims->scanned))
        return false;
    int rung = number_after(name, stem);
    if (rung < 0 && !look_up(endings, name + strlen(stem), &rung))
        return false;
    claim->quantity = rung ? TC_Q_CROSSING : TC_Q_CRITICAL;
    claim->index = rung ? rung + 1 : 0;
    claim->on_ladder = rung > 0;
    return true;
}

/* x or x*. */
static int find_state(const tc_model *model, const char *name)
{
    size_t length = strcspn(name, "*");
    for (int i = 0; (!name[length] || !name[length + 1]) && i < model->states; i++)
        if (strncmp(model->state_names[i], name, length) == 0 && !model->state_names[i][length])
            return i;
    return -1;
}

tc_status tc_claim_read_name(const tc_claims *claims, const char *name, tc_claim *claim,
                             tc_claim_shape *shape, tc_error *error)
{
    int meaning = 0;
    int state = find_state(claims->model, name);
    int crossing = number_after(name, "crossing");
    *shape = (tc_claim_shape){.indexed = true};
    if (state >= 0 || crossing > 0) {
        claim->quantity = state >= 0 ? TC_Q_EQUILIBRIUM : TC_Q_CROSSING;
        claim->index = state >= 0 ? state : crossing;
    } else if (look_up(quantities, name, &meaning)) {
        claim->quantity = (tc_quantity)(meaning & QUANTITY_BITS);
        claim->negated = meaning & NEGATED;
        *shape = (tc_claim_shape){.complex_pair = meaning & COMPLEX_PAIR};
    } else if (!read_scanned_name(claims, name, claim)) {
        return unknown(quantities, "quantity", name, error);
    }
    return TC_OK;
}

bool tc_quantity_is_word(tc_quantity quantity)
{
    return quantity == TC_Q_DIRECTION || quantity >= TC_Q_CRITICALITY;
}

tc_status tc_claim_read_word(tc_claim *claim, tc_error *error)
{
    const word *table = claim->quantity == TC_Q_DIRECTION     ? directions
                        : claim->quantity == TC_Q_CRITICALITY ? criticalities
                                                              : truths;
    if (table == truths && look_up(stabilities, claim->text, &claim->word))
        return TC_OK;
    if (!look_up(table, claim->text, &claim->word))
        return unknown(table, "value", claim->text, error);
    if (claim->negated)
        claim->word = !claim->word;
    return TC_OK;
}

tc_status tc_normalization_read(const char *text, tc_normalization *normalization, tc_error *error)
{
    int meaning = 0;
    if (!look_up(normalizations, text, &meaning))
        return unknown(normalizations, "normalization", text, error);
    *normalization = (tc_normalization)meaning;
    return TC_OK;
}
