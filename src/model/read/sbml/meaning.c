/* What each SBML symbol stands for.
 *
 * A rate rule or a reaction makes a state, and an assignment rule or a kinetic law a definition.
 * The rest is constant from t = 0 on. An initial value holds at every t <= 0, and is the history.
 *
 * Reactions change amounts. So a concentration S in a compartment of constant size V obeys
 * S' = sum(n v)/V, over the reactions with rates v and stoichiometries n. If V varies, the state is
 * the amount, and S is defined as that over V. */
#include "model/read/sbml/writer.h"

static const tc_sbml_scope present = {.time = "t"};
static const tc_sbml_scope history = {.time = "t", .is_initial = true};

/* A constant keeps the value that its initial assignment has at t = 0. */
static const tc_sbml_scope until_start = {.time = "min(t, 0)", .is_initial = true};

static tc_sbml_writer start_writing(tc_sbml_reader *r)
{
    return (tc_sbml_writer){r, .text = {.arena = r->base.scratch}};
}

/* Multiplies or divides by the size of the species' compartment. */
static void write_size(tc_sbml_writer *w, const char *sign, const tc_sbml_symbol *species,
                       const tc_sbml_scope *when)
{
    tc_sbml_put(w, sign);
    tc_sbml_write_symbol(w, &w->reader->symbols[species->compartment], when);
}

/* The size is written as a number where it is one, so that a constant species is a parameter. */
static void write_value(tc_sbml_writer *w, const tc_sbml_symbol *symbol, const tc_sbml_scope *when,
                        tc_sbml_binding place)
{
    int line = tc_sbml_line(symbol->element);
    if (isnan(symbol->value))
        tc_sbml_fail(w, line, "the %s '%s' has no value; give it one",
                     SBase_getElementName(symbol->element), symbol->name);
    tc_sbml_write_number(w, symbol->value, line, place);
    if (symbol->size_power == 0 || symbol->value == 0)
        return;
    const tc_sbml_symbol *size = &w->reader->symbols[symbol->compartment];
    const char *sign = symbol->size_power > 0 ? "*" : "/";
    if (size->rule.math || size->initial.math) {
        write_size(w, sign, symbol, when);
    } else if (size->value != 1) {
        tc_sbml_put(w, sign);
        write_value(w, size, when, TC_SBML_ATOM);
    }
}

/* `place` may ask for a product at most. */
static void write_initial(tc_sbml_writer *w, const tc_sbml_symbol *symbol,
                          const tc_sbml_scope *when, tc_sbml_binding place)
{
    if (symbol->rule.math || symbol->initial.math)
        tc_sbml_write_formula(w, symbol->rule.math ? symbol->rule : symbol->initial, when, place);
    else
        write_value(w, symbol, when, place);
}

void tc_sbml_write_symbol(tc_sbml_writer *w, tc_sbml_symbol *symbol, const tc_sbml_scope *scope)
{
    if (w->status != TC_OK || (w->status = tc_sbml_resolve(w->reader, symbol)) != TC_OK)
        return;
    bool varies = symbol->uses & TC_SBML_VARIES;
    if (varies && scope->is_initial) {
        tc_sbml_put(w, "(");
        write_initial(w, symbol, scope, TC_SBML_SUM);
        tc_sbml_put(w, ")");
        return;
    }
    w->uses |= symbol->uses | TC_SBML_HAS_NAMES;
    tc_sbml_put(w, symbol->spelling);
    if (varies && strcmp(scope->time, present.time) != 0) {
        tc_sbml_put(w, "(");
        tc_sbml_put(w, scope->time);
        tc_sbml_put(w, ")");
    }
}

/* Whether a change in the size of its compartment changes the symbol. */
static bool is_diluted(tc_sbml_writer *w, const tc_sbml_symbol *symbol)
{
    if (!symbol->is_concentration || symbol->rule.math || symbol->rate.math)
        return false;
    tc_sbml_symbol *size = &w->reader->symbols[symbol->compartment];
    if (!size->rule.math)
        return size->rate.math;
    w->status = tc_sbml_resolve(w->reader, size);
    return size->uses & TC_SBML_VARIES;
}

static void write_initial_amount(tc_sbml_writer *w, const tc_sbml_symbol *species,
                                 const tc_sbml_scope *when)
{
    write_initial(w, species, when, TC_SBML_PRODUCT);
    write_size(w, "*", species, when);
}

tc_status tc_sbml_resolve(tc_sbml_reader *r, tc_sbml_symbol *symbol)
{
    if (symbol->progress == TC_SBML_RESOLVED)
        return TC_OK;
    if (symbol->progress == TC_SBML_RESOLVING)
        return TC_REFUSE(&r->base,
                         symbol->rule.math ? symbol->rule.line : tc_sbml_line(symbol->element),
                         "'%s' is defined in terms of itself; break the circle", symbol->name);
    symbol->progress = TC_SBML_RESOLVING;
    tc_sbml_writer w = start_writing(r);
    if (is_diluted(&w, symbol)) {
        if (symbol->share_count > 0) {
            symbol->amount =
                tc_sbml_new_name(r, tc_arena_printf(r->base.scratch, "%s_amount", symbol->name));
            tc_sbml_put(&w, symbol->amount);
        } else {
            write_initial_amount(&w, symbol, &until_start);
        }
        write_size(&w, "/", symbol, &present);
    } else if (symbol->rate.math || symbol->share_count > 0) {
        w.uses = TC_SBML_VARIES;
    } else if (symbol->rule.math) {
        tc_sbml_write_formula(&w, symbol->rule, &present, TC_SBML_SUM);
    } else {
        write_initial(&w, symbol, &until_start, TC_SBML_SUM);
    }
    symbol->text = w.text.length > 0 ? w.text.text : NULL;
    symbol->uses = w.uses;
    symbol->progress = TC_SBML_RESOLVED;
    return w.status;
}

static void write_share(tc_sbml_writer *w, const tc_sbml_share *share, bool is_first)
{
    tc_sbml_symbol *symbols = w->reader->symbols;
    if (is_first)
        tc_sbml_put(w, share->factor < 0 ? "-" : "");
    else
        tc_sbml_put(w, share->factor < 0 ? " - " : " + ");
    int length = w->text.length;
    if (share->stoichiometry >= 0)
        tc_sbml_write_symbol(w, &symbols[share->stoichiometry], &present);
    else if (share->formula.math)
        tc_sbml_write_formula(w, share->formula, &present, TC_SBML_PRODUCT);
    else if (fabs(share->factor) != 1)
        tc_sbml_write_number(w, fabs(share->factor), share->formula.line, TC_SBML_PRODUCT);
    tc_sbml_put(w, w->text.length > length ? "*" : "");
    tc_sbml_write_symbol(w, &symbols[share->reaction], &present);
}

/* A conversion factor turns the extent of a reaction into an amount of the species. */
static void write_balance(tc_sbml_writer *w, const tc_sbml_symbol *symbol)
{
    const Species_t *species = (const Species_t *)symbol->element;
    const char *id = Species_isSetConversionFactor(species)
                         ? Species_getConversionFactor(species)
                         : Model_getConversionFactor(w->reader->model);
    tc_sbml_symbol *factor = tc_sbml_find(w->reader, id, NULL);
    bool is_divided = symbol->is_concentration && !symbol->amount;
    if (id && *id && !factor)
        tc_sbml_fail(w, tc_sbml_line(species),
                     "the model does not define the conversion factor '%.100s'; add it", id);
    tc_sbml_put(w, factor || is_divided ? "(" : "");
    for (int k = 0; k < symbol->share_count; k++)
        write_share(w, &symbol->shares[k], k == 0);
    tc_sbml_put(w, factor || is_divided ? ")" : "");
    if (factor) {
        tc_sbml_put(w, "*");
        tc_sbml_write_symbol(w, factor, &present);
    }
    if (is_divided)
        write_size(w, "/", symbol, &present);
}

tc_status tc_sbml_write_state(tc_sbml_reader *r, tc_sbml_symbol *symbol, tc_setting *equation,
                              tc_setting *past)
{
    const char *name = symbol->amount ? symbol->amount : symbol->name;
    int line = tc_sbml_line(symbol->element);
    tc_sbml_writer w = start_writing(r);
    if (symbol->rate.math)
        tc_sbml_write_formula(&w, symbol->rate, &present, TC_SBML_SUM);
    else
        write_balance(&w, symbol);
    *equation =
        (tc_setting){name, tc_buffer_text(&w.text), symbol->rate.math ? symbol->rate.line : line};
    *past = (tc_setting){0};
    if (isnan(symbol->value) && !symbol->initial.math)
        return w.status;
    w.text = start_writing(r).text;
    if (symbol->amount)
        write_initial_amount(&w, symbol, &history);
    else
        write_initial(&w, symbol, &history, TC_SBML_SUM);
    *past = (tc_setting){name, tc_buffer_text(&w.text),
                         symbol->initial.math ? symbol->initial.line : line};
    return w.status;
}
