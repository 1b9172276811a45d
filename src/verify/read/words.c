#include "verify/read/words.h"

#include <ctype.h>
#include <stdlib.h>

#include "base/suggest.h"
#include "hopf/normal_form.h"
#include "model/read/reader.h"
#include "model/terms.h"

/* A table of these ends with a NULL text. The usual spellings come first. */
typedef struct word {
    const char *text;
    int meaning;
} word;

enum { NEGATED = 1 << 8, COMPLEX_PAIR = 1 << 9, OF_A_DELAY = 1 << 10, QUANTITY_BITS = NEGATED - 1 };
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

/* What follows the scanned parameter's name; NULL if the name does not start so, or is another
 * parameter's. */
static const char *after_scanned_name(const tc_claims *claims, const char *name)
{
    const tc_model *model = claims->model;
    if (claims->scanned < 0)
        return NULL;
    const char *base = model->parameter_names[claims->scanned];
    int other = tc_name_index(name, model->parameter_names, model->parameters);
    bool own = strncmp(name, base, strlen(base)) == 0 && (other < 0 || other == claims->scanned);
    return own ? name + strlen(base) : NULL;
}

/* tau, tau_c, tau* and tau_0 are the critical value of a scan of tau, and tau_j the later crossings
 * at its frequency. */
static bool read_scanned_name(const tc_claims *claims, const char *name, tc_claim *claim)
{
    static const word endings[] = {{"", 0},     {"*", 0},        {"c", 0}, {"cr", 0},
                                   {"crit", 0}, {"critical", 0}, {NULL, 0}};
    const char *ending = after_scanned_name(claims, name);
    if (!ending)
        return false;
    int subscript = number_after(ending, "");
    if (subscript < 0 && !look_up(endings, ending, &subscript))
        return false;
    claim->quantity = subscript ? TC_Q_CROSSING : TC_Q_CRITICAL;
    claim->index = subscript ? subscript + 1 : 0;
    claim->same_frequency = subscript > 0;
    return true;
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
        if (strcmp(w->text, name) == 0 && !strchr(name, '*') &&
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

/* Takes the one sign out of omega_+, tau_0^- or tau^+_0, with the marks that raise or
 * lower it. Returns what is left, or NULL if the name has no such sign. */
static const char *without_sign(const char *name, int *sign, tc_arena *arena)
{
    const char *mark = name + strcspn(name, "+-");
    if (!*mark || mark == name || strpbrk(mark + 1, "+-"))
        return NULL;
    const char *before = mark;
    const char *after = mark + 1;
    while (before > name && strchr("^_, ", before[-1]))
        before--;
    *sign = *mark == '+' ? 1 : -1;
    /* In tau_-1 the sign belongs to the index. */
    return *after && *after != '_'
               ? NULL
               : tc_arena_printf(arena, "%.*s%s", (int)(before - name), name, after);
}

/* Whether it is tau_j, tau_k or tau_n, for the scanned parameter tau. */
static bool has_letter_subscript(const tc_claims *claims, const char *name)
{
    static const word letters[] = {{"j", 0}, {"k", 0}, {"n", 0}, {NULL, 0}};
    const char *ending = after_scanned_name(claims, name);
    return ending && look_up(letters, ending, &(int){0});
}

/* At omega_+ the roots cross to the right as the delay grows, and at omega_- to the left. tau_j^+
 * and tau_j^- are the delays at which they do, counted from j = 0. */
static bool read_signed_name(const tc_claims *claims, const char *name, tc_claim *claim)
{
    int meaning = 0;
    const char *base = without_sign(name, &claim->sign, claims->arena);
    if (!base)
        return false;
    if (read_scanned_name(claims, base, claim)) {
        claim->index = claim->index > 0 ? claim->index : 1;
        claim->quantity = TC_Q_CROSSING;
    } else if (has_letter_subscript(claims, base)) {
        claim->quantity = TC_Q_CROSSING;
        claim->indexed = false;
    } else if (strcmp(base, "z") == 0 || (look_up(quantities, base, &meaning) &&
                                          meaning >= TC_Q_Z && meaning <= TC_Q_PERIOD)) {
        claim->quantity = meaning ? (tc_claim_quantity)meaning : TC_Q_Z;
        claim->index = TC_ANY_CROSSING;
    } else {
        return false;
    }
    return true;
}

/* A paper prints R_0 for a model's R0. */
static tc_status read_definition(const tc_claims *claims, const char *name, tc_claim *claim,
                                 tc_error *error)
{
    tc_buffer joined = {.arena = claims->arena};
    for (const char *c = name; *c; c++)
        tc_buffer_append(&joined, c, *c != '_' && *c != '*');
    const char *own =
        tc_model_definition(claims->model, name) >= 0 ? name : tc_buffer_text(&joined);
    if (tc_model_definition(claims->model, own) < 0)
        return unknown(quantities, "quantity", name, error);
    claim->quantity = TC_Q_DEFINITION;
    return tc_derived_find(claims->model, own, &claim->definition,
                           &(tc_context){.arena = claims->arena, .error = error});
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
    if (read_signed_name(claims, name, claim))
        return TC_OK;
    claim->sign = 0;
    bool known = look_up(quantities, name, &meaning);
    /* With h scanned, "h" and "h*" are its own; with c scanned, "c1" is still C1(0). */
    if ((!known || is_scanned(claims, name)) && read_scanned_name(claims, name, claim))
        return check_unambiguous(name, false, error);
    if (!known)
        return read_definition(claims, name, claim, error);
    claim->quantity = (tc_claim_quantity)(meaning & QUANTITY_BITS);
    claim->negated = meaning & NEGATED;
    claim->indexed = false;
    claim->complex_pair = meaning & COMPLEX_PAIR;
    return meaning & OF_A_DELAY ? check_delay_is_scanned(claims, name, error) : TC_OK;
}

bool tc_quantity_is_word(tc_claim_quantity quantity)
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
