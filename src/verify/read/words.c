#include "verify/read/words.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "hopf/normal_form.h"
#include "model/read/reader.h"
#include "model/terms.h"
#include "verify/read/symbols.h"

/* A table of these ends with a NULL text. The usual spellings come first. */
typedef struct word {
    const char *text;
    int meaning;
} word;

enum { NEGATED = 1 << 8, COMPLEX_PAIR = 1 << 9, OF_A_DELAY = 1 << 10, QUANTITY_BITS = NEGATED - 1 };
enum { YIELDS = 1 << 11 }; /* to a name of the model's own */
enum { MOST_WORDS = 80 };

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
    {"critical_delay", TC_Q_CRITICAL | OF_A_DELAY},
    {"critical_value", TC_Q_CRITICAL},
    {"tau_crit", TC_Q_CRITICAL | OF_A_DELAY},
    {"crossings", TC_Q_CROSSING},
    {"critical_delays", TC_Q_CROSSING | OF_A_DELAY},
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
    {"e*", TC_Q_EQUILIBRIUM},
    {"h(z)", TC_Q_H},
    {"omega*", TC_Q_OMEGA},
    {"omega_c", TC_Q_OMEGA},
    {"lambda'", TC_Q_RE_DLAMBDA | COMPLEX_PAIR},
    {"re_lambda'", TC_Q_RE_DLAMBDA},
    {"im_lambda'", TC_Q_IM_DLAMBDA},
    {"c1(0)", TC_Q_RE_C1 | COMPLEX_PAIR},
    {"re_c1(0)", TC_Q_RE_C1},
    {"im_c1(0)", TC_Q_IM_C1},
    {"lambda'(0)", TC_Q_RE_DLAMBDA | COMPLEX_PAIR},
    {"re_lambda'(0)", TC_Q_RE_DLAMBDA},
    {"im_lambda'(0)", TC_Q_IM_DLAMBDA},
    {"characteristic", TC_Q_CHARACTERISTIC | YIELDS},
    {"switches", TC_Q_SWITCHES | YIELDS},
    {"mode", TC_Q_MODE | YIELDS},
    {"dulac", TC_Q_DULAC | YIELDS},
    {"lyapunov_function", TC_Q_LYAPUNOV | YIELDS},
    {"characteristic_equation", TC_Q_CHARACTERISTIC | YIELDS},
    {"stability_switches", TC_Q_SWITCHES | YIELDS},
    {"dulac_function", TC_Q_DULAC | YIELDS},
    {NULL, 0},
};

static const word truths[] = {{"true", 1}, {"false", 0}, {"yes", 1}, {"no", 0}, {NULL, 0}};
static const word stabilities[] = {{"stable", 1},
                                   {"unstable", 0},
                                   {"asymptotically_stable", 1},
                                   {"locally_asymptotically_stable", 1},
                                   {NULL, 0}};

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

static bool joins_words(const char *start, const char *c)
{
    return *c == '-' && c > start && isalpha((unsigned char)c[-1]) && isalpha((unsigned char)c[1]);
}

/* Apart from case, spaces, underscores, round brackets, and hyphens between two letters. Any other
 * hyphen is a sign. */
static bool same_word(const char *typed, const char *known)
{
    for (const char *start = typed;; typed++, known++) {
        typed += joins_words(start, typed) ? 1 : strspn(typed, " _()");
        known += strspn(known, "_()");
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

/* The whole number that follows `base` and perhaps an underscore; -1 if the name is not such. */
static int number_after(const char *name, const char *base)
{
    size_t length = strlen(base);
    if (strncmp(name, base, length) != 0)
        return -1;
    name += length + (name[length] == '_');
    size_t digits = strspn(name, "0123456789");
    return digits > 0 && digits < 7 && !name[digits] ? (int)strtol(name, NULL, 10) : -1;
}

/* Whether it is x or x*, for the model's own name x. */
static bool is_name_or_starred(const char *name, const char *own)
{
    size_t length = strlen(own);
    return strncmp(name, own, length) == 0 && (!name[length] || strcmp(name + length, "*") == 0);
}

static bool is_scanned(const tc_claims *claims, const char *name)
{
    return claims->scanned >= 0 &&
           is_name_or_starred(name, claims->model->parameter_names[claims->scanned]);
}

static int find_state(const tc_model *model, const char *name)
{
    for (int i = 0; i < model->states; i++)
        if (is_name_or_starred(name, model->state_names[i]))
            return i;
    return -1;
}

bool tc_claim_is_name(const char *text)
{
    int meaning = 0;
    return look_up(quantities, text, &meaning);
}

/* The model's own name wins over a quantity that is spelled another way, but "omega" or "h" may be
 * meant as either. */
static tc_status check_unambiguous(const char *name, bool is_state, tc_error *error)
{
    for (const word *w = quantities; w->text; w++)
        if (strcmp(w->text, name) == 0 && !(w->meaning & YIELDS) && !strchr(name, '*') &&
            (is_state || (w->meaning & QUANTITY_BITS) != TC_Q_CRITICAL))
            return TC_FAIL(error, TC_BAD_INPUT,
                           "'%s' is both a quantity and %s; write '%c%s' for the quantity, or "
                           "'%s*' for %s",
                           name, is_state ? "a state" : "the scanned parameter",
                           toupper((unsigned char)*name), name + 1, name,
                           is_state ? "the state" : "the critical value");
    return TC_OK;
}

/* A claim about the critical delay must not be held against the scan of something else. */
static tc_status check_delay_is_scanned(const tc_claims *claims, const char *name, tc_error *error)
{
    const tc_model *model = claims->model;
    int tau = same_word(name, "tau_crit")
                  ? tc_name_index("tau", model->parameter_names, model->parameters)
                  : -1;
    if (claims->scanned < 0 || tau == claims->scanned ||
        (tau < 0 && tc_parameter_sets_lag(model, claims->scanned)))
        return TC_OK;
    return TC_FAIL(error, TC_BAD_INPUT,
                   "'%.60s' is about a delay, but the scan varies %s; scan the delay, or write "
                   "'critical'",
                   name, model->parameter_names[claims->scanned]);
}

/* The definition that a name stands for, or NULL. A paper prints R_0 for a model's R0. */
static const char *find_definition(const tc_claims *claims, const char *name)
{
    tc_buffer joined = {.arena = claims->arena};
    for (const char *c = name; *c; c++)
        tc_buffer_append(&joined, c, *c != '_' && *c != '*');
    const char *own =
        tc_model_definition(claims->model, name) >= 0 ? name : tc_buffer_text(&joined);
    return tc_model_definition(claims->model, own) < 0 ? NULL : own;
}

/* dlambda/dtau, or the same as a fraction of TeX, is lambda' for the scanned tau. */
static bool look_up_rate(const tc_claims *claims, const char *name, int *meaning)
{
    static const char *const parts[] = {"", "re", "im"};
    const char *scanned =
        claims->scanned < 0 ? "" : claims->model->parameter_names[claims->scanned];
    for (int k = 0; k < 6; k++) {
        char known[TC_MAX_NAME + 32];
        snprintf(known, sizeof known, k < 3 ? "%sdlambda/d%s" : "%sfracdlambdad%s", parts[k % 3],
                 scanned);
        if (same_word(name, known)) {
            *meaning = k % 3 == 0 ? TC_Q_RE_DLAMBDA | COMPLEX_PAIR : TC_Q_RE_DLAMBDA + k % 3 - 1;
            return true;
        }
    }
    return false;
}

/* With h scanned, "h" and "h*" are its own; with c scanned, "c1" is still C1(0). */
static bool find_quantity(const tc_claims *claims, const char *name, int *meaning)
{
    return !is_scanned(claims, name) &&
           (look_up(quantities, name, meaning) || look_up_rate(claims, name, meaning)) &&
           !(*meaning & YIELDS && find_definition(claims, name));
}

/* A definition does not hide tau_0 or tau_1 of the scanned tau, but it hides any other symbol. */
bool tc_claim_is_symbol(const tc_claims *claims, const char *name)
{
    const char *scanned =
        claims->scanned < 0 ? NULL : claims->model->parameter_names[claims->scanned];
    bool of_scanned = scanned && strncmp(name, scanned, strlen(scanned)) == 0;
    return find_state(claims->model, name) < 0 && !find_quantity(claims, name, &(int){0}) &&
           (of_scanned || !find_definition(claims, name));
}

bool tc_claim_takes_interval(const char *name)
{
    int meaning = 0;
    return look_up(quantities, name, &meaning) && (meaning & QUANTITY_BITS) == TC_Q_STABLE;
}

tc_status tc_claim_read_name(const tc_claims *claims, const char *name, tc_claim *claim,
                             tc_error *error)
{
    int meaning = 0;
    int state = find_state(claims->model, name);
    int crossing = number_after(name, "crossing");
    claim->indexed = true;
    if (state >= 0 || crossing > 0) {
        claim->quantity = state >= 0 ? TC_Q_EQUILIBRIUM : TC_Q_CROSSING;
        claim->index = state >= 0 ? state : crossing;
        return check_unambiguous(name, true, error);
    }
    if (tc_claim_is_symbol(claims, name) &&
        tc_claim_read_symbol(claims, name, claim) == claims->scanned)
        return check_unambiguous(name, false, error);
    if (!find_quantity(claims, name, &meaning)) {
        const char *own = find_definition(claims, name);
        claim->quantity = TC_Q_DEFINITION;
        return own ? tc_derived_find(claims->model, own, &claim->definition,
                                     &(tc_context){.arena = claims->arena, .error = error})
                   : unknown(quantities, "quantity", name, error);
    }
    claim->quantity = (tc_claim_quantity)(meaning & QUANTITY_BITS);
    claim->negated = meaning & NEGATED;
    claim->indexed = false;
    claim->complex_pair = meaning & COMPLEX_PAIR;
    return meaning & OF_A_DELAY ? check_delay_is_scanned(claims, name, error) : TC_OK;
}

bool tc_quantity_is_word(tc_claim_quantity quantity)
{
    return quantity == TC_Q_DIRECTION ||
           (quantity >= TC_Q_CRITICALITY && quantity <= TC_Q_ALWAYS_STABLE);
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
    claim->denial = table == truths && !claim->word;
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
