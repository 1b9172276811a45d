/* The case of a claim: its own scan, and the parameters that it ties to others. These decide what
 * its names mean, and so are read before the rest of it. */
#include "hopf/critical.h"
#include "model/expression/expression.h"
#include "model/expression/plain.h"
#include "verify/read/symbols.h"
#include "verify/read/words.h"

typedef struct survey {
    const tc_claims *claims;
    tc_case *found;
    tc_error *error;
    bool has_interval; /* the quantity takes a range as its interval, and not as its scan */
} survey;

bool tc_claim_names_parameter(const tc_model *model, const char *text)
{
    for (; *text; text += tc_token_length(text)) {
        tc_name_kind kind = tc_model_find(model, text, tc_name_length(text), &(int){0});
        if (kind == TC_NAME_PARAMETER || kind == TC_NAME_DEFINITION)
            return true;
    }
    return false;
}

/* The scan of a delay that starts where the default one does, and has no end yet. */
static tc_status scan_whole(survey *s, int parameter)
{
    const tc_model *model = s->claims->model;
    tc_scan *scan = &s->found->scan;
    if (scan->parameter >= 0 && scan->parameter != parameter)
        return TC_FAIL(s->error, TC_BAD_INPUT,
                       "the claim is about both %s and %s, and can scan only one",
                       model->parameter_names[scan->parameter], model->parameter_names[parameter]);
    if (scan->parameter >= 0)
        return TC_OK;
    double *at_zero = TC_COPY(s->claims->arena, double, s->claims->parameters, model->parameters);
    TC_TRY(tc_arena_status(s->claims->arena));
    at_zero[parameter] = 0;
    bool valid = tc_model_check_delays(model, at_zero, NULL) == TC_OK;
    *scan = (tc_scan){parameter, valid ? 0 : s->claims->parameters[parameter], NAN};
    return TC_OK;
}

/* `range` is FROM:TO, or NULL. */
static tc_status read_scan(survey *s, const char *name, const char *range)
{
    const tc_model *model = s->claims->model;
    int parameter = tc_model_parameter(model, name, s->error);
    if (parameter < 0)
        return TC_BAD_INPUT;
    if (!range && (parameter == s->claims->scanned || tc_parameter_sets_lag(model, parameter)))
        return scan_whole(s, parameter);
    tc_parts ends = tc_claim_split(range ? range : "", ':', s->claims->arena);
    tc_scan scan = {.parameter = parameter};
    TC_TRY(tc_arena_status(s->claims->arena));
    if (s->found->scan.parameter >= 0)
        return TC_FAIL(s->error, TC_BAD_INPUT, "the claim's scan is given twice");
    if (ends.count != 2 || tc_constant_value(ends.items[0], &scan.from, NULL) != TC_OK ||
        tc_constant_value(ends.items[1], &scan.to, NULL) != TC_OK || !(scan.from < scan.to))
        return TC_FAIL(s->error, TC_BAD_INPUT, "write the scan as %s=FROM:TO, with FROM < TO",
                       name);
    s->found->scan = scan;
    return TC_OK;
}

static tc_status read_scan_text(survey *s, const char *text)
{
    tc_parts sides = tc_claim_split(text, '=', s->claims->arena);
    TC_TRY(tc_arena_status(s->claims->arena));
    return read_scan(s, sides.items[0],
                     sides.count == 1   ? NULL
                     : sides.count == 2 ? sides.items[1]
                                        : "");
}

static tc_status read_assignment(survey *s, tc_setting setting)
{
    const tc_model *model = s->claims->model;
    int k = tc_model_parameter(model, setting.name, NULL);
    if (k < 0 || !tc_claim_names_parameter(model, setting.text))
        return TC_OK;
    if (tc_settings_find(&s->found->ties, model->parameter_names[k]))
        return TC_FAIL(s->error, TC_BAD_INPUT, "'%s' is given twice", setting.name);
    return tc_settings_add(&s->found->ties,
                           (tc_setting){model->parameter_names[k], setting.text, 0},
                           s->claims->arena);
}

/* An interval of a delay, as in 0 <= tau2 < 3, is a scan of that delay. */
static tc_status read_inequality(survey *s, const char *item)
{
    const tc_model *model = s->claims->model;
    for (size_t length = 0; *item; item += length + strspn(item + length, "<>=")) {
        length = strcspn(item, "<>=");
        int k = tc_model_parameter(model, tc_claim_trim(item, length, s->claims->arena), NULL);
        if (k >= 0 && (k == s->claims->scanned || tc_parameter_sets_lag(model, k)))
            return scan_whole(s, k);
    }
    return TC_OK;
}

static tc_status read_symbol(survey *s, const char *name)
{
    tc_claims own = *s->claims;
    own.scanned = s->found->scan.parameter >= 0 ? s->found->scan.parameter : own.scanned;
    tc_claim claim = {0};
    int parameter =
        tc_claim_is_symbol(&own, name) ? tc_claim_read_symbol(&own, name, &claim) : TC_NO_SYMBOL;
    return parameter >= 0 && parameter != own.scanned ? scan_whole(s, parameter) : TC_OK;
}

static tc_status read_item(survey *s, const char *item)
{
    tc_arena *arena = s->claims->arena;
    size_t length = strcspn(item, "=");
    if (strpbrk(item, "<>") || (s->has_interval && item[length] && strchr(item, ':')))
        return read_inequality(s, item);
    if (!item[length])
        return TC_OK;
    const char *left = tc_claim_trim(item, length, arena);
    const char *right = tc_claim_trim(item + length + 1, strlen(item + length + 1), arena);
    if (tc_claim_is_setting(s->claims->model, left, "scan"))
        return read_scan_text(s, right);
    return strchr(right, ':') ? read_scan(s, left, right)
                              : read_assignment(s, (tc_setting){left, right, 0});
}

static tc_status read_case(survey *s, const tc_claim_source *source, int *line)
{
    const tc_setting *scan = tc_settings_find(&source->fields, "scan");
    const tc_setting *quantity = tc_settings_find(&source->fields, "quantity");
    if (scan) {
        *line = scan->line;
        TC_TRY(read_scan_text(s, scan->text));
    }
    for (int k = 0; k < source->set.count; k++) {
        *line = source->set.items[k].line;
        TC_TRY(read_assignment(s, source->set.items[k]));
    }
    if (!quantity)
        return TC_OK;
    const char *name = NULL;
    tc_parts items;
    *line = quantity->line;
    TC_TRY(tc_claim_split_quantity(quantity->text, &name, &items, s->claims->arena, s->error));
    s->has_interval = tc_claim_takes_interval(name);
    for (int k = 0; k < items.count; k++)
        TC_TRY(read_item(s, items.items[k]));
    for (int k = 0; k < items.count; k++)
        TC_TRY(read_symbol(s, items.items[k]));
    return read_symbol(s, name);
}

tc_status tc_claim_read_case(const tc_claims *claims, const tc_claim_source *source, tc_case *found,
                             tc_error *error)
{
    survey s = {.claims = claims, .found = found, .error = error};
    int line = 0;
    *found = (tc_case){.scan.parameter = -1};
    tc_status status = read_case(&s, source, &line);
    int k = found->scan.parameter;
    if (status == TC_OK && k >= 0 &&
        tc_settings_find(&found->ties, claims->model->parameter_names[k]))
        status = TC_FAIL(error, TC_BAD_INPUT, "%s is tied to another parameter, so scan that one",
                         claims->model->parameter_names[k]);
    if (status != TC_OK && line > 0)
        tc_error_prepend(error, "%s:%d: ", claims->model->source.path, line);
    if (k == claims->scanned && isnan(found->scan.to))
        found->scan.parameter = -1;
    return status;
}
