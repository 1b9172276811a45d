/* A paper with several delays treats one case after another: tau2 = 0, tau1 = tau2, and so on. Each
 * has a scan of its own. One that ties a parameter has a model of its own too, in which that
 * parameter is a definition. Equal delays are then one delay, and the whole derivation applies to
 * them. */
#include "verify/cases.h"

#include "hopf/critical.h"
#include "verify/variant.h"

typedef struct case_work {
    tc_case key;
    tc_verifier verifier;
    tc_claims claims;
    tc_verdicts verdicts;
} case_work;

/* The claims that one typed claim has become. */
typedef struct span {
    case_work *owner;
    int first, end;
} span;

typedef struct paper {
    const tc_verifier *verifier;
    const tc_claims *common;
    case_work *cases;
    int count;
} paper;

tc_status tc_typed_claim_of(const char *assignment, tc_typed_claim *typed, tc_context *context)
{
    const char *c = assignment;
    for (int depth = 0; *c && (!strchr("=<>", *c) || depth > 0); c++)
        depth += (*c == '[' || *c == '(') - (*c == ']' || *c == ')');
    if (!*c)
        return TC_FAIL(context->error, TC_BAD_INPUT, "write QUANTITY=VALUE, as in critical=2.45");
    tc_setting fields[] = {
        {"quantity", tc_arena_text(context->arena, assignment, (size_t)(c - assignment)), 0},
        {"value", c + (*c == '='), 0}};
    *typed = (tc_typed_claim){
        .source.fields = {.items = TC_COPY(context->arena, tc_setting, fields, 2), .count = 2},
        .option = assignment};
    return tc_arena_status(context->arena);
}

static bool are_same(const tc_case *a, const tc_case *b)
{
    bool same = a->scan.parameter == b->scan.parameter && a->ties.count == b->ties.count;
    if (a->scan.parameter >= 0)
        same &= a->scan.from == b->scan.from &&
                (a->scan.to == b->scan.to || (isnan(a->scan.to) && isnan(b->scan.to)));
    for (int k = 0; same && k < a->ties.count; k++) {
        const tc_setting *other = tc_settings_find(&b->ties, a->ties.items[k].name);
        same = other && strcmp(other->text, a->ties.items[k].text) == 0;
    }
    return same;
}

static tc_status tie_parameters(case_work *c)
{
    tc_context *context = c->verifier.context;
    const tc_settings *ties = &c->key.ties;
    const tc_model *whole = c->claims.model;
    TC_TRY(tc_model_variant(whole, &(tc_settings){0}, ties, &c->claims.model, context));
    for (int k = 0; k < ties->count; k++) {
        const tc_derived *value = NULL;
        TC_TRY(tc_derived_find(c->claims.model, ties->items[k].name, &value, context));
        if (value->reads_states)
            return TC_FAIL(context->error, TC_BAD_INPUT,
                           "%s may be tied only to other parameters, and not to a state",
                           value->name);
    }
    int scanned = c->verifier.guess.scan.parameter;
    if (scanned >= 0 && tc_settings_find(ties, whole->parameter_names[scanned]))
        c->verifier.guess.scan.parameter = -1;
    c->verifier.scan = c->verifier.guess.scan;
    if (c->verifier.scan.parameter < 0)
        c->verifier.scan = tc_default_scan(c->claims.model, c->claims.parameters, context->arena);
    c->verifier.solver = tc_solver_new(c->claims.model, context->arena);
    return tc_arena_status(context->arena);
}

static tc_status open_case(const paper *p, tc_case key, case_work *c)
{
    *c = (case_work){.key = key, .verifier = *p->verifier, .claims = *p->common};
    c->claims.own = &c->key;
    if (key.scan.parameter >= 0)
        c->verifier.scan = c->verifier.guess.scan = key.scan;
    if (key.ties.count > 0)
        TC_TRY(tie_parameters(c));
    c->claims.scanned = c->verifier.scan.parameter;
    return c->claims.scanned < 0
               ? TC_OK
               : tc_spectrum_check_size(c->claims.model, c->verifier.context->error);
}

static tc_status read_claim(paper *p, const tc_claim_source *source, span *made)
{
    tc_error *error = p->verifier->context->error;
    tc_case key;
    TC_TRY(tc_claim_read_case(p->common, source, &key, error));
    case_work *c = p->cases;
    while (c < p->cases + p->count && !are_same(&c->key, &key))
        c++;
    tc_status status = c == p->cases + p->count ? open_case(p, key, &p->cases[p->count++]) : TC_OK;
    if (status == TC_BAD_INPUT && source->fields.line > 0)
        tc_error_prepend(error, "%s:%d: ", p->common->model->source.path, source->fields.line);
    TC_TRY(status);
    int first = c->claims.count;
    TC_TRY(tc_claims_add(&c->claims, source, error));
    *made = (span){c, first, c->claims.count};
    return TC_OK;
}

tc_status tc_verify(const tc_verifier *verifier, const tc_claims *common,
                    const tc_typed_claim *typed, int count, tc_verdicts *verdicts)
{
    tc_arena *arena = verifier->context->arena;
    paper p = {verifier, common, TC_NEW(arena, case_work, count), 0};
    span *spans = TC_NEW(arena, span, count);
    TC_TRY(tc_arena_status(arena));
    for (int k = 0; k < count; k++) {
        tc_status status = read_claim(&p, &typed[k].source, &spans[k]);
        if (status != TC_OK && typed[k].option)
            tc_error_prepend(verifier->context->error, "--claim %.200s: ", typed[k].option);
        TC_TRY(status);
    }
    for (case_work *c = p.cases; c < p.cases + p.count; c++)
        TC_TRY(tc_claims_judge(&c->verifier, &c->claims, &c->verdicts));
    for (const span *s = spans; s < spans + count; s++) {
        if (!TC_RESERVE(arena, verdicts->items, verdicts->capacity,
                        verdicts->count + s->end - s->first))
            return TC_NO_MEMORY;
        for (int k = s->first; k < s->end; k++)
            verdicts->items[verdicts->count++] = s->owner->verdicts.items[k];
    }
    return TC_OK;
}
