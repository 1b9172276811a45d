/* A claim about a function on a box of states: a Dulac or a Lyapunov function. */

#include "model/expression/expression.h"
#include "model/expression/plain.h"
#include "model/read/reader.h"
#include "model/terms.h"
#include "verify/read/words.h"
#include "verify/variant.h"

static tc_status read_side(const tc_model *model, tc_setting side, const char **ends,
                           tc_arena *arena, tc_error *error)
{
    int i = tc_model_state(model, side.name, error);
    if (i < 0)
        return TC_BAD_INPUT;
    tc_parts range = tc_claim_split(side.text, ':', arena);
    double values[2];
    TC_TRY(tc_arena_status(arena));
    if (ends[2 * i])
        return TC_FAIL(error, TC_BAD_INPUT, "the box gives %s twice", side.name);
    if (range.count != 2 || tc_constant_value(range.items[0], values, NULL) != TC_OK ||
        tc_constant_value(range.items[1], values + 1, NULL) != TC_OK || !(values[0] < values[1]))
        return TC_FAIL(error, TC_BAD_INPUT,
                       "the box needs FROM:TO for %s, with finite FROM < TO, and not '%.40s'",
                       side.name, side.text);
    ends[2 * i] = range.items[0];
    ends[2 * i + 1] = range.items[1];
    return TC_OK;
}

static tc_status read_box(const tc_claims *claims, const char *text, tc_claimed_region *region,
                          tc_error *error)
{
    const tc_model *model = claims->model;
    tc_arena *arena = claims->arena;
    const char **ends = TC_NEW(arena, const char *, 2 * model->states);
    tc_parts sides =
        text ? tc_claim_split(tc_claim_simplify(text, false, arena), ',', arena) : (tc_parts){0};
    for (int k = 0; k < sides.count; k++) {
        tc_parts side = tc_claim_split(sides.items[k], '=', arena);
        TC_TRY(tc_arena_status(arena));
        TC_TRY(read_side(model,
                         (tc_setting){side.items[0], side.count == 2 ? side.items[1] : "", 0}, ends,
                         arena, error));
    }
    TC_TRY(tc_arena_status(arena));
    region->ends = ends;
    region->box = "";
    for (int i = 0; i < model->states; i++) {
        const char *name = model->state_names[i];
        if (!ends[2 * i])
            return TC_FAIL(
                error, TC_BAD_INPUT,
                "the box has no range for %s; give --box, or the claim's 'box', as in %s=0.1:10",
                name, name);
        region->box = tc_arena_printf(arena, "%s%s%s from %s to %s", region->box, i ? ", " : "",
                                      name, ends[2 * i], ends[2 * i + 1]);
    }
    return TC_OK;
}

/* Puts the name of an unknown in the place of each eq(x). */
static tc_status name_unknowns(const tc_model *model, const char *text, const tc_settings *unknowns,
                               tc_buffer *plain, tc_error *error)
{
    bool own = tc_model_find(model, "eq", 2, &(int){0}) != TC_NAME_UNKNOWN;
    while (*text) {
        size_t length = tc_token_length(text);
        const char *open = tc_skip_spaces(text + length);
        if (own || length != 2 || strncmp(text, "eq", 2) != 0 || *open != '(') {
            tc_buffer_append(plain, text, length);
            text += length;
            continue;
        }
        const char *end = tc_argument_end(open + 1);
        int i = tc_model_state(
            model, tc_claim_trim(open + 1, (size_t)(end - open - 1), plain->arena), error);
        if (i < 0 || i >= unknowns->count)
            return TC_BAD_INPUT;
        if (*end != ')')
            return TC_FAIL(error, TC_BAD_INPUT, "write eq(x), for one state x");
        tc_buffer_add(plain, unknowns->items[i].name);
        text = end + 1;
    }
    return tc_arena_status(plain->arena);
}

/* The function becomes a definition in a variant of the model, which has a parameter for each
 * eq(x). */
static tc_status compile_function(const tc_claims *claims, const char *text,
                                  tc_claimed_region *region, tc_error *error)
{
    const tc_model *model = claims->model;
    tc_arena *arena = claims->arena;
    tc_settings unknowns = {0};
    for (int i = 0; i < model->states; i++) {
        const char *name = tc_unused_name(model, tc_arena_printf(arena, "eq%d", i + 1), arena);
        TC_TRY(tc_settings_add(&unknowns, (tc_setting){name, "0", 0}, arena));
    }
    tc_buffer plain = {.arena = arena};
    TC_TRY(name_unknowns(model, text, &unknowns, &plain, error));
    tc_setting function = {tc_unused_name(model, "function", arena), tc_buffer_text(&plain), 0};
    tc_context context = {.arena = arena, .error = error};
    region->names_equilibrium = strcmp(function.text, text) != 0;
    TC_TRY(tc_model_variant(model, &unknowns, &(tc_settings){.items = &function, .count = 1},
                            &region->model, &context));
    return tc_derived_find(region->model, function.name, &region->function, &context);
}

static bool is_a_lag(const tc_model *model, int parameter)
{
    for (int k = 0; k < model->lags.output_count; k++) {
        const tc_node *step = &model->lags.steps[model->lags.outputs[k]];
        if (step->op == TC_OP_INPUT && step->a == parameter)
            return true;
    }
    return false;
}

/* A delay may also stand in a coefficient, as in exp(-d*tau). It is zero there too. */
static void clear_delays(const tc_claims *claims, tc_claim *claim, tc_claimed_region *region)
{
    const tc_model *model = claims->model;
    for (int k = 0; k < model->parameters; k++) {
        bool is_set = claim->parameter_texts[k] != claims->parameter_texts[k];
        if (is_set || !tc_parameter_sets_lag(model, k) || !tc_parameter_in_equations(model, k))
            continue;
        if (is_a_lag(model, k)) {
            claim->parameters[k] = 0;
            claim->parameter_texts[k] = "0";
        } else if (claim->parameters[k] != 0) {
            region->unsettled = model->parameter_names[k];
        }
    }
}

tc_status tc_claim_read_region(const tc_claims *claims, const char *box, tc_claim *claim,
                               tc_error *error)
{
    tc_claimed_region *region = TC_NEW(claims->arena, tc_claimed_region, 1);
    if (!region)
        return TC_NO_MEMORY;
    claim->region = region;
    claim->text = tc_plain_text(claim->text, claims->arena);
    clear_delays(claims, claim, region);
    TC_TRY(compile_function(claims, claim->text, region, error));
    return read_box(claims, box, region, error);
}
