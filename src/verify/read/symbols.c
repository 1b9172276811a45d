/* A symbol is a base, which is a parameter or a name of the frequency, and then marks: up to two
 * indices, a sign, and stars, primes or a word such as "crit". A symbol is read only if every mark
 * has a meaning. Where papers differ in that meaning, the claim keeps the other readings too. */
#include "verify/read/symbols.h"

#include <stdlib.h>
#include <strings.h>

#include "model/expression/plain.h"
#include "model/terms.h"

enum { LETTER = -1, MOST_INDICES = 2, MOST_DIGITS = 6 };

typedef struct marks {
    int indices[MOST_INDICES]; /* numbers, or LETTER for j, k or n; a raised one is the last */
    int count, sign;
    bool critical; /* it has a word that means the critical value */
    bool numbered; /* its base has a subscript, as tau_1 has, and no star follows */
    bool bound;    /* it has a bar or "max", by which papers also name the end of an equilibrium */
} marks;

static bool is_among(const char *word, size_t length, const char *const *words)
{
    while (*words && !(strlen(*words) == length && strncasecmp(word, *words, length) == 0))
        words++;
    return *words;
}

/* Reads a number or a word, and returns its length; or 0. */
static size_t read_mark(const char *text, marks *m)
{
    static const char *const letters[] = {"j", "k", "n", NULL};
    static const char *const critical[] = {"c", "cr", "crit", "critical", "h", "hopf", "min", NULL};
    size_t length = strspn(text, "0123456789");
    bool number = length > 0;
    while (!number && tc_is_letter(text[length]))
        length++;
    if (number ? length <= MOST_DIGITS : is_among(text, length, letters)) {
        if (m->count == MOST_INDICES)
            return 0;
        m->indices[m->count++] = number ? (int)strtol(text, NULL, 10) : LETTER;
        return length;
    }
    bool bound = is_among(text, length, (const char *const[]){"max", NULL});
    m->bound |= bound;
    m->critical = true;
    return bound || is_among(text, length, critical) ? length : 0;
}

static bool read_marks(const char *text, marks *m)
{
    bool raised = false;
    bool first_is_raised = false;
    for (size_t length = 1; *text; text += length) {
        length = 1;
        if (*text == '+' || *text == '-') {
            if (m->sign != 0 || tc_is_digit(text[1]) || tc_is_letter(text[1])) /* as in tau_-1 */
                return false;
            m->sign = *text == '+' ? 1 : -1;
        } else if (*text == '^' || *text == '_') {
            raised = *text == '^';
        } else if (!strchr(" ,()*'", *text)) {
            first_is_raised |= raised && m->count == 0;
            if ((length = read_mark(text, m)) == 0)
                return false;
        }
    }
    if (m->count == 2 && first_is_raised && !raised)
        TC_SWAP(int, m->indices[0], m->indices[1]);
    return !m->critical || m->count == 0 || (m->count == 1 && m->indices[0] == 0);
}

/* Moves past \bar and the like, which have lost their backslashes. */
static const char *past_accent(const char *name, marks *m)
{
    static const char *const accents[] = {"bar",     "overline", "hat",
                                          "widehat", "tilde",    "widetilde"};
    for (size_t k = 0; k < sizeof accents / sizeof *accents; k++) {
        if (strncmp(name, accents[k], strlen(accents[k])) == 0) {
            m->bound = true;
            return tc_skip_spaces(name + strlen(accents[k]));
        }
    }
    return name;
}

size_t tc_spelled_length(const char *text, const char *name)
{
    const char *c = text;
    for (; *name; name++) {
        c += *name != '_' && c > text ? strspn(c, "_") : 0;
        if (*name != '_' && *c++ != *name)
            return 0;
    }
    return (size_t)(c - text);
}

size_t tc_stem_length(const char *name)
{
    size_t length = strlen(name);
    while (length > 0 && tc_is_digit(name[length - 1]))
        length--;
    return name[length] && length > 0 ? length - (name[length - 1] == '_') : 0;
}

/* Whether the marks follow a base of that length. */
static bool has_marks(const char *name, size_t length, marks *m)
{
    marks tried = {.bound = m->bound};
    if (length == 0 || !read_marks(name + length, &tried))
        return false;
    *m = tried;
    return true;
}

/* The parameter that a name starts with, or -1. The scanned one goes first, so that with tau
 * scanned tau_2 is its third crossing. Next comes any delay, and last tau for a scanned tau1. */
static int read_parameter(const tc_claims *claims, const char *name, marks *m)
{
    const tc_model *model = claims->model;
    const char *scanned = claims->scanned < 0 ? "" : model->parameter_names[claims->scanned];
    size_t own = strncmp(name, scanned, strlen(scanned)) == 0 ? strlen(scanned) : 0;
    int exact = tc_model_parameter(model, name, NULL);
    if (exact >= 0)
        return exact == claims->scanned ? exact : -1;
    if (has_marks(name, own, m) && m->count < 2)
        return claims->scanned;
    int best = -1;
    size_t longest = 0;
    for (int k = 0; k < model->parameters; k++) {
        size_t length = tc_spelled_length(name, model->parameter_names[k]);
        if (length > longest && (k == claims->scanned || tc_parameter_sets_lag(model, k)) &&
            has_marks(name, length, m)) {
            best = k;
            longest = length;
        }
    }
    size_t stem = tc_stem_length(scanned);
    if (best < 0 && strncmp(name, scanned, stem) == 0 && has_marks(name, stem, m) &&
        (m->count == 0 || m->indices[0] <= 0 || m->sign != 0))
        best = claims->scanned;
    return best;
}

/* The crossing number j, from 0, or any of them for a letter. */
static void set_rank(tc_claim *claim, int j, int sign)
{
    claim->quantity = j == 0 && sign == 0 ? TC_Q_CRITICAL : TC_Q_CROSSING;
    claim->index = j == LETTER || claim->quantity == TC_Q_CRITICAL ? 0 : j + 1;
    claim->indexed = j != LETTER;
    claim->same_frequency = j != 0;
}

/* In tau_k^j the subscript names a frequency or, with diffusion, a mode. Some papers put the two
 * indices the other way round. */
static bool read_position(const tc_claims *claims, const marks *m, tc_claim *claim)
{
    bool diffusive = claims->model->boundary != TC_NO_DOMAIN;
    bool has_two = m->count == 2 || (diffusive && m->count == 1 && m->indices[0] > 0);
    int k = has_two ? m->indices[0] : 0;
    int j = m->count == 0 || (has_two && m->count == 1) ? 0 : m->indices[m->count - 1];
    if (has_two && m->sign != 0 && !diffusive)
        return false;
    set_rank(claim, j, m->sign);
    claim->may_be_bound = m->bound;
    claim->has_other_ranks = has_two || (diffusive && m->count > 0);
    claim->other_ranks[0] = j;
    claim->other_ranks[1] = k;
    if (has_two && k != LETTER && diffusive) {
        claim->mode = k;
    } else if (k != 0) {
        claim->quantity = TC_Q_CROSSING;
        claim->index = j + 1;
        claim->any_frequency = true;
        claim->frequency_number = k;
    }
    return true;
}

/* tau_1^+ is the first crossing of tau1, but in a case that has one delay a paper may mean its
 * second. For a delay that is not the scanned one, that is too uncertain to read. */
static bool allow_for_rank(const tc_claims *claims, int parameter, const marks *m, tc_claim *claim)
{
    const char *name = claims->model->parameter_names[parameter];
    size_t stem = tc_stem_length(name);
    if (stem == 0 || m->count > 0 || m->critical || !m->numbered)
        return true;
    claim->has_other_ranks = true;
    claim->other_ranks[0] = claim->other_ranks[1] =
        (int)strtol(name + stem + (name[stem] == '_'), NULL, 10);
    return parameter == claims->scanned || m->sign == 0;
}

/* The delay whose name ends in that number, or -1. */
static int delay_numbered(const tc_model *model, int number)
{
    for (int k = 0; k < model->parameters; k++) {
        const char *name = model->parameter_names[k];
        size_t stem = tc_stem_length(name);
        if (stem > 0 && strtol(name + stem + (name[stem] == '_'), NULL, 10) == number &&
            tc_parameter_sets_lag(model, k))
            return k;
    }
    return -1;
}

/* omega_10 and omega_{1,0} belong to tau1. omega_1 is one of the frequencies or, with diffusion,
 * that of mode 1. */
static int read_frequency(const tc_claims *claims, const marks *m, tc_claim *claim)
{
    int k = m->count > 0 ? m->indices[0] : 0;
    int delay = m->count == 2 ? (m->indices[1] == 0 ? delay_numbered(claims->model, k) : -1)
                : k > 0 && k % 10 == 0 ? delay_numbered(claims->model, k / 10)
                                       : -1;
    if (m->count == 2 && delay < 0)
        return TC_NO_SYMBOL;
    bool numbered = k != 0 && delay < 0;
    claim->index = m->sign != 0 || numbered ? TC_ANY_CROSSING : 0;
    claim->indexed = claim->index != 0;
    if (numbered && k > 0 && claims->model->boundary != TC_NO_DOMAIN) {
        claim->mode = k;
        claim->has_other_ranks = true;
    } else if (numbered) {
        int namesake = delay_numbered(claims->model, k);
        claim->any_frequency = true;
        claim->frequency_number = namesake < 0 ? k : 0;
        claim->may_mean_other_delay = namesake >= 0 && namesake != claims->scanned;
    }
    return delay < 0 ? claims->scanned : delay;
}

static int read_symbol(const tc_claims *claims, const char *name, marks m, tc_claim *claim)
{
    static const struct {
        const char *base;
        tc_claim_quantity quantity;
    } frequencies[] = {{"omega", TC_Q_OMEGA},
                       {"frequency", TC_Q_OMEGA},
                       {"w", TC_Q_OMEGA},
                       {"z", TC_Q_Z},
                       {"period", TC_Q_PERIOD}};
    int parameter = read_parameter(claims, name, &m);
    m.numbered = strchr(name, '_') && strpbrk(name, "0123456789") && !strchr(name, '*');
    claim->sign = m.sign;
    if (parameter >= 0)
        return read_position(claims, &m, claim) && allow_for_rank(claims, parameter, &m, claim)
                   ? parameter
                   : TC_NO_SYMBOL;
    for (size_t k = 0; k < sizeof frequencies / sizeof *frequencies; k++) {
        size_t length = strlen(frequencies[k].base);
        if (strncasecmp(name, frequencies[k].base, length) == 0 && (name[length] || m.bound) &&
            has_marks(name, length, &m)) {
            claim->quantity = frequencies[k].quantity;
            claim->sign = m.sign;
            return read_frequency(claims, &m, claim);
        }
    }
    return TC_NO_SYMBOL;
}

int tc_claim_read_symbol(const tc_claims *claims, const char *name, tc_claim *claim)
{
    for (int accented = 0; accented < 2; accented++) {
        tc_claim read = *claim;
        marks m = {0};
        const char *rest = accented ? past_accent(name, &m) : name;
        read.indexed = true;
        int parameter = read_symbol(claims, rest, m, &read);
        if (parameter != TC_NO_SYMBOL) {
            *claim = read;
            return parameter;
        }
    }
    return TC_NO_SYMBOL;
}
