/* C1(0), l1, mu2, beta2 and T2 are all proportional to |q|^2, and a paper may scale q as it likes.
 * So printed values that are ours times one positive factor hold. Each printed number allows an
 * interval of factors, and the factor that lies in the most of them is taken. It is evidence only
 * if it joins numbers that do not follow from each other, as beta2 does from Re C1(0). */
#include "verify/check.h"

typedef struct fit {
    int form;
    double low, high; /* the factors that fit */
    unsigned kinds;   /* a bit for each independent quantity that they fit */
    int count;
} fit;

static bool is_scalable(const tc_check *check)
{
    const tc_claim *claim = check->claim;
    return check->form >= 0 && claim->quantity >= TC_Q_RE_C1 &&
           claim->normalization == TC_ANY_FORM && tc_printed_is_number(&claim->printed) &&
           claim->printed.value != 0 && check->verdict->kind != TC_CLAIM_INCONCLUSIVE;
}

static bool share_q(const tc_check *a, const tc_check *b)
{
    return is_scalable(b) && a->group == b->group && a->crossing->value == b->crossing->value;
}

static unsigned kind_of(const tc_check *check)
{
    tc_claim_quantity quantity = check->claim->quantity;
    return 1U << (quantity == TC_Q_L1 || quantity == TC_Q_BETA2 ? TC_Q_RE_C1 : quantity);
}

/* Narrows the factors to those that this claim allows too, if there are any. */
static bool narrow(fit *f, const tc_check *check)
{
    const tc_printed *printed = &check->claim->printed;
    double value = check->form_values[f->form];
    double low = tc_max(f->low, (value > 0 ? printed->low : printed->high) / value);
    double high = tc_min(f->high, (value > 0 ? printed->high : printed->low) / value);
    if (!(low <= high && low > 0 && isfinite(high)))
        return false;
    *f = (fit){f->form, low, high, f->kinds | kind_of(check), f->count + 1};
    return true;
}

static bool is_evidence(fit f)
{
    return (f.kinds & (f.kinds - 1)) != 0;
}

static fit best_fit(const tc_check *check, const tc_check *all, int count)
{
    fit best = {0};
    for (int form = 0; form < TC_FORMS; form++) {
        for (const tc_check *first = all; first < all + count; first++) {
            fit f = {.form = form, .high = INFINITY};
            if (!share_q(check, first) || !narrow(&f, first))
                continue;
            for (const tc_check *other = all; other < all + count; other++)
                if (other != first && share_q(check, other))
                    narrow(&f, other);
            if (is_evidence(f) != is_evidence(best) ? is_evidence(f) : f.count > best.count)
                best = f;
        }
    }
    return best;
}

/* What is known of the claims about one crossing, before any verdict is changed. */
typedef struct finding {
    fit best;
    int total, confirmed;
} finding;

static finding examine(const tc_check *check, const tc_check *all, int count)
{
    finding found = {.best = best_fit(check, all, count)};
    for (const tc_check *other = all; other < all + count; other++) {
        found.total += share_q(check, other);
        found.confirmed += share_q(check, other) && other->verdict->kind == TC_CLAIM_CONFIRMED;
    }
    return found;
}

/* The factor with the fewest digits that fits. */
static double roundest_factor(fit f)
{
    double middle = (f.low + f.high) / 2;
    for (int digits = 0; digits < DBL_DIG; digits++) {
        double scale = pow(10, digits - floor(log10(middle)));
        double factor = round(middle * scale) / scale;
        if (factor > f.low && factor < f.high)
            return factor;
    }
    return middle;
}

static void rescale(tc_check *check, finding found)
{
    fit f = found.best;
    double factor = roundest_factor(f);
    double ours = check->form_values[f.form];
    bool fits = f.count > found.confirmed && narrow(&f, check);
    if (fits && is_evidence(f)) {
        check->form = TC_NO_FORM;
        check->verdict->reason = "";
        check->verdict->number = factor * ours;
        check->verdict->computed = tc_arena_printf(tc_check_arena(check), "%.10g", factor * ours);
        check->verdict->factor = factor;
        TC_DECIDE(check, TC_CLAIM_CONFIRMED,
                  "it holds under another normalization of q: it and %d more are ours times the "
                  "factor %.10g; "
                  "ours is %.10g, %s",
                  found.best.count - 1, factor, ours, tc_form_name(f.form));
    } else if (fits && found.best.count == found.total &&
               (found.total > 1 || check->claim->quantity != TC_Q_L1)) {
        /* l1 alone is not excused, since its definition has |q| = 1. */
        TC_DECIDE(check, TC_CLAIM_INCONCLUSIVE,
                  "that scaling has the factor %.6g; claim both C1(0) and mu2 to test it, or give "
                  "the 'normalization'",
                  factor);
    } else if (found.total > 1 && is_evidence(f)) {
        tc_check_say(check, "the factor %.6g that fits the other claims would make it %.6g", factor,
                     factor * ours);
    } else if (found.total > 1) {
        tc_check_say(check, "but no one factor makes all of the claims on the normal form hold");
    }
}

tc_status tc_allow_for_scaling(tc_check *all, int count)
{
    finding *findings = count > 0 ? TC_NEW(tc_check_arena(all), finding, count) : NULL;
    for (int k = 0; findings && k < count; k++)
        if (is_scalable(&all[k]) && all[k].verdict->kind == TC_CLAIM_REFUTED)
            findings[k] = examine(&all[k], all, count);
    for (int k = 0; findings && k < count; k++)
        if (findings[k].total > 0)
            rescale(&all[k], findings[k]);
    return findings || count == 0 ? TC_OK : TC_NO_MEMORY;
}
