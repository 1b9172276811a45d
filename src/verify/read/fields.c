/* The fields of a claim. What stands in brackets after the quantity, as in crossing[2] or
 * stable[tau=1.5], is shorthand for more fields. */
#include <strings.h>

#include "base/suggest.h"
#include "model/expression/expression.h"
#include "model/terms.h"
#include "verify/read/symbols.h"
#include "verify/read/words.h"

enum {
    QUANTITY,
    VALUE,
    WHERE,
    INDEX,
    STATE,
    POWER,
    FROM,
    TO,
    AT,
    NORMALIZATION,
    SET,
    SCAN,
    MODE,
    BOX,
    FIELDS
};
static const char *const field_names[FIELDS] = {
    "quantity", "value", "where",         "index", "state", "power", "from",
    "to",       "at",    "normalization", "set",   "scan",  "mode",  "box"};

typedef struct claim_parser {
    tc_claims *claims;
    tc_error *error;
    int line;   /* of the setting being read */
    int places; /* bare numbers in the brackets so far */
    tc_setting fields[FIELDS];
    tc_claim claim;
} claim_parser;

#define REFUSE(p, ...) TC_FAIL((p)->error, TC_BAD_INPUT, __VA_ARGS__)

/* Its text, or NULL. Later messages give its line. */
static const char *visit_field(claim_parser *p, int field)
{
    if (p->fields[field].text)
        p->line = p->fields[field].line;
    return p->fields[field].text;
}

static bool applies(int field, tc_claim_quantity quantity)
{
    switch (field) {
    case STATE:
        return quantity == TC_Q_EQUILIBRIUM;
    case POWER:
        return quantity == TC_Q_H;
    case INDEX:
        return quantity >= TC_Q_Z && quantity <= TC_Q_CRITICALITY && quantity != TC_Q_CRITICAL;
    case FROM:
    case TO:
        return quantity == TC_Q_STABLE;
    case NORMALIZATION:
        return quantity >= TC_Q_RE_DLAMBDA && quantity <= TC_Q_T2;
    case MODE:
        return quantity >= TC_Q_CHARACTERISTIC && quantity <= TC_Q_CRITICALITY &&
               quantity != TC_Q_MODE;
    case BOX:
        return quantity >= TC_Q_DULAC;
    default:
        return true;
    }
}

static tc_status set_field(claim_parser *p, int field, const char *text)
{
    if (p->fields[field].text)
        return REFUSE(p, "'%s' is given twice", field_names[field]);
    p->fields[field] = (tc_setting){field_names[field], text, p->line};
    return TC_OK;
}

static void add_condition(claim_parser *p, const char *text)
{
    const char *before = p->claim.condition;
    p->claim.condition =
        tc_arena_printf(p->claims->arena, "%s%s%s", before, *before ? ", " : "", text);
}

static tc_status set_parameter(claim_parser *p, const char *name, const char *text)
{
    const tc_model *model = p->claims->model;
    int definition = tc_model_definition(model, name);
    if (definition >= model->source.definitions.count - p->claims->own->ties.count &&
        tc_claim_names_parameter(model, text)) {
        add_condition(p, tc_arena_printf(p->claims->arena, "%s = %s", name, text));
        return TC_OK; /* the model of its case has this tie */
    }
    int k = tc_model_parameter(model, name, p->error);
    if (k < 0)
        return TC_BAD_INPUT;
    p->claim.parameter_texts[k] = text;
    p->claim.sets_scanned |= k == p->claims->scanned;
    add_condition(p, tc_arena_printf(p->claims->arena, "%s = %s", name, text));
    return tc_constant_value(text, &p->claim.parameters[k], p->error);
}

/* An end that is empty is left out. */
static tc_status set_end(claim_parser *p, int field, const char *text, size_t length)
{
    text = tc_claim_trim(text, length, p->claims->arena);
    return *text ? set_field(p, field, text) : TC_OK;
}

static tc_status read_range(claim_parser *p, const char *text)
{
    size_t length = strcspn(text, ":");
    if (!text[strspn(text, ": ")])
        return REFUSE(p, "an interval needs an end, as in 0:2");
    TC_TRY(set_end(p, FROM, text, length));
    return set_end(p, TO, text + length + 1, strlen(text + length + 1));
}

static bool is_scanned(const claim_parser *p, const char *name)
{
    return p->claims->scanned >= 0 &&
           tc_model_parameter(p->claims->model, name, NULL) == p->claims->scanned;
}

static tc_status refuse_range(claim_parser *p, const char *item)
{
    return REFUSE(
        p, "'%.60s' is no range of the scanned parameter; choose that with 'scan' or --scan", item);
}

/* tau < 2, 2 < tau, tau >= 2 or 0 <= tau < 2: each sign has the scanned parameter on one side. */
static tc_status read_inequalities(claim_parser *p, const char *item)
{
    tc_arena *arena = p->claims->arena;
    const char *sign = item + strcspn(item, "<>");
    const char *left = tc_claim_trim(item, (size_t)(sign - item), arena);
    while (*sign) {
        const char *rest = sign + 1 + (sign[1] == '=');
        const char *right = tc_claim_trim(rest, strcspn(rest, "<>"), arena);
        bool on_left = is_scanned(p, left);
        if (on_left == is_scanned(p, right))
            return refuse_range(p, item);
        TC_TRY(set_field(p, on_left == (*sign == '<') ? TO : FROM, on_left ? right : left));
        left = right;
        sign = rest + strcspn(rest, "<>");
    }
    return TC_OK;
}

/* One number is a value of the scanned parameter, and two are the ends of an interval. */
static tc_status read_place_shorthand(claim_parser *p, const char *item)
{
    const char *first = p->fields[AT].text;
    if (p->places++ != 1)
        return set_field(p, AT, item);
    p->fields[AT].text = NULL;
    TC_TRY(set_field(p, FROM, first));
    return set_field(p, TO, item);
}

/* As in lambda'(tau_0) or direction[tau_1^-]: the claim is about the crossing of that symbol. */
static bool read_crossing_symbol(claim_parser *p, const char *item)
{
    tc_claim *claim = &p->claim;
    tc_claim named = *claim;
    if (claim->indexed || !applies(INDEX, claim->quantity) ||
        !tc_claim_is_symbol(p->claims, item) ||
        tc_claim_read_symbol(p->claims, item, &named) != p->claims->scanned || !named.indexed ||
        named.quantity < TC_Q_CRITICAL || named.any_frequency)
        return false;
    named.quantity = claim->quantity;
    named.name = tc_arena_printf(p->claims->arena, "%s[%s]", claim->name, item);
    named.may_be_bound = false;
    *claim = named;
    return true;
}

/* A scan has been read with the claim's case. */
static tc_status read_assignment(claim_parser *p, const char *item, size_t length)
{
    const tc_model *model = p->claims->model;
    const char *left = tc_claim_trim(item, length, p->claims->arena);
    const char *right =
        tc_claim_trim(item + length + 1, strlen(item + length + 1), p->claims->arena);
    if (tc_claim_is_setting(model, left, "mode"))
        return set_field(p, MODE, right);
    if (tc_claim_is_setting(model, left, "scan") ||
        (strchr(right, ':') && p->claim.quantity != TC_Q_STABLE))
        return TC_OK;
    if (!strchr(right, ':'))
        return set_parameter(p, left, right);
    return is_scanned(p, left) ? read_range(p, right) : refuse_range(p, item);
}

static tc_status read_shorthand(claim_parser *p, const char *item)
{
    tc_arena *arena = p->claims->arena;
    tc_claim_quantity quantity = p->claim.quantity;
    if (strpbrk(item, "<>"))
        return read_inequalities(p, item);
    size_t length = strcspn(item, "=");
    if (item[length])
        return read_assignment(p, item, length);
    if (read_crossing_symbol(p, item))
        return TC_OK;
    if (strchr(item, ':'))
        return read_range(p, item);
    if (applies(NORMALIZATION, quantity) && !tc_decimal_length(item))
        return set_field(p, NORMALIZATION, item);
    if (quantity == TC_Q_STABLE)
        return read_place_shorthand(p, item);
    p->claim.name = tc_arena_printf(arena, "%s[%s]", p->claim.name, item);
    return set_field(p,
                     quantity == TC_Q_H             ? POWER
                     : quantity == TC_Q_EQUILIBRIUM ? STATE
                                                    : INDEX,
                     item);
}

static tc_status read_items(claim_parser *p, tc_parts items)
{
    for (int k = 0; k < items.count; k++)
        TC_TRY(read_shorthand(p, items.items[k]));
    return TC_OK;
}

static tc_status read_quantity(claim_parser *p, const char *text)
{
    tc_parts items;
    TC_TRY(tc_claim_split_quantity(text, &p->claim.name, &items, p->claims->arena, p->error));
    TC_TRY(tc_claim_read_name(p->claims, p->claim.name, &p->claim, p->error));
    return read_items(p, items);
}

/* stable = "[0, 2.26)" is stable[0, 2.26) = true. */
static tc_status read_interval_value(claim_parser *p)
{
    const char *text = tc_claim_simplify(visit_field(p, VALUE), false, p->claims->arena);
    if (p->claim.quantity != TC_Q_STABLE || (*text != '[' && *text != '('))
        return TC_OK;
    p->fields[VALUE].text = "true";
    tc_parts items;
    TC_TRY(tc_claim_brackets(text, &items, p->claims->arena, p->error));
    return read_items(p, items);
}

static tc_status read_index(claim_parser *p, int field)
{
    const tc_model *model = p->claims->model;
    const char *text = visit_field(p, field);
    if (!text)
        return TC_OK;
    if (p->claim.indexed || p->claim.sign != 0)
        return REFUSE(p, "the name of the quantity already gives its '%s'", field_names[field]);
    p->claim.indexed = true;
    if (!strchr(p->claim.name, '['))
        p->claim.name = tc_arena_printf(p->claims->arena, "%s[%s]", p->claim.name, text);
    if (field == STATE) {
        p->claim.index = tc_model_state(model, text, p->error);
        return p->claim.index < 0 ? TC_BAD_INPUT : TC_OK;
    }
    double number = -1;
    bool whole = tc_constant_value(text, &number, NULL) == TC_OK && number == floor(number);
    int highest = model->discrete ? model->states : TC_MAX_STATES;
    if (field == POWER && !(whole && number >= 0 && number <= highest))
        return REFUSE(p, "the power of z must be a whole number from 0 to %d", highest);
    if (field == INDEX && !(whole && number >= 1 && number < 1e9))
        return REFUSE(p, "crossings are counted from 1, so '%.40s' names none", text);
    p->claim.index = (int)number;
    return TC_OK;
}

static tc_status read_end(claim_parser *p, int field, tc_claim_end *end)
{
    end->text = visit_field(p, field);
    if (end->text && field == TO &&
        (!strcasecmp(end->text, "inf") || !strcasecmp(end->text, "infinity"))) {
        p->claim.unbounded = true;
        end->text = NULL;
    }
    if (end->text && (tc_printed_read(end->text, &end->printed, NULL) != TC_OK ||
                      tc_constant_value(end->text, &end->printed.value, NULL) != TC_OK))
        return REFUSE(p, "'%s' must be a finite number, not '%.40s'", field_names[field],
                      end->text);
    return TC_OK;
}

/* `at`, `from` and `to` are values of the scanned parameter. */
static tc_status read_place(claim_parser *p)
{
    tc_claim *c = &p->claim;
    c->interval = visit_field(p, TO) || visit_field(p, FROM);
    const char *at = visit_field(p, AT);
    if (!at && !c->interval)
        return TC_OK;
    if (p->claims->scanned < 0)
        return REFUSE(p, "no parameter is scanned; give a 'scan', or name one with 'set'");
    const char *name = p->claims->model->parameter_names[p->claims->scanned];
    if (c->sets_scanned || (at && c->interval))
        return REFUSE(p, "'%s' is given twice", name);
    if (at)
        return set_parameter(p, name, at);
    TC_TRY(read_end(p, FROM, &c->from));
    TC_TRY(read_end(p, TO, &c->to));
    if (c->from.text && c->to.text && !(c->from.printed.value < c->to.printed.value))
        return REFUSE(p, "'from' must be less than 'to'");
    const char *to = p->fields[TO].text;
    add_condition(p, tc_arena_printf(p->claims->arena, "%s%s%s%s%s", name,
                                     c->from.text ? " from " : "", c->from.text ? c->from.text : "",
                                     to ? " to " : "", to ? to : ""));
    return TC_OK;
}

/* In one mode, a claim with no index is about the first crossing of that mode. */
static tc_status read_mode(claim_parser *p)
{
    enum { HIGHEST_MODE = 100000 };
    tc_claim *claim = &p->claim;
    const char *text = visit_field(p, MODE);
    double mode = claim->mode;
    if (text && (p->claims->model->boundary == TC_NO_DOMAIN || claim->mode >= 0))
        return REFUSE(p, "%s",
                      claim->mode >= 0 ? "the name of the quantity already gives its 'mode'"
                                       : "only a model with diffusion has modes");
    if (text && (tc_constant_value(text, &mode, NULL) != TC_OK || mode != floor(mode) ||
                 mode < tc_first_mode(p->claims->model) || mode > HIGHEST_MODE))
        return REFUSE(p, "modes are counted from %d, so '%.40s' names none",
                      tc_first_mode(p->claims->model), text);
    if (text)
        add_condition(p, tc_arena_printf(p->claims->arena, "mode %s", text));
    claim->mode = (int)mode;
    if (claim->mode >= 0 && claim->quantity > TC_Q_H && claim->index == 0) {
        claim->quantity = claim->quantity == TC_Q_CRITICAL ? TC_Q_CROSSING : claim->quantity;
        claim->index = 1;
    }
    return TC_OK;
}

static void say_own_scan(claim_parser *p)
{
    tc_scan scan = p->claims->own->scan;
    if (scan.parameter < 0 || p->claim.interval)
        return;
    const char *name = p->claims->model->parameter_names[scan.parameter];
    add_condition(p, isnan(scan.to)
                         ? tc_arena_printf(p->claims->arena, "a scan of %s", name)
                         : tc_arena_printf(p->claims->arena, "a scan of %s from %g to %g", name,
                                           scan.from, scan.to));
}

static tc_status read_qualifiers(claim_parser *p)
{
    for (int field = 0; field < FIELDS; field++)
        if (!applies(field, p->claim.quantity) && visit_field(p, field))
            return REFUSE(p, "'%s' does not go with the quantity '%.60s'", field_names[field],
                          p->claim.name);
    TC_TRY(read_place(p));
    for (int field = INDEX; field <= POWER; field++)
        TC_TRY(read_index(p, field));
    TC_TRY(read_mode(p));
    say_own_scan(p);
    const char *normalization = visit_field(p, NORMALIZATION);
    return normalization ? tc_normalization_read(normalization, &p->claim.normalization, p->error)
                         : TC_OK;
}

static tc_status collect_fields(claim_parser *p, const tc_settings *fields)
{
    for (int k = 0; k < fields->count; k++) {
        tc_setting given = fields->items[k];
        const char *name = strcmp(given.name, "normalisation") ? given.name : "normalization";
        int field = tc_name_index(name, field_names, FIELDS);
        if (field < 0) {
            p->line = given.line;
            tc_error_set(p->error, "a claim has no setting '%.60s'", name);
            tc_error_suggest(p->error, name, field_names, FIELDS);
            return TC_BAD_INPUT;
        }
        given.text = tc_claim_trim(given.text, strlen(given.text), p->claims->arena);
        p->fields[field] = given;
    }
    for (int field = QUANTITY; field <= VALUE; field++)
        if (!p->fields[field].text)
            return REFUSE(p,
                          "the claim has no '%s'; write { quantity = \"critical\"; value = "
                          "\"2.45\"; }",
                          field_names[field]);
    return TC_OK;
}

static tc_status read_claim(claim_parser *p, const tc_claim_source *source)
{
    tc_claims *claims = p->claims;
    int count = claims->model->parameters;
    p->claim = (tc_claim){.line = p->line,
                          .condition = "",
                          .mode = -1,
                          .parameters = TC_COPY(claims->arena, double, claims->parameters, count),
                          .parameter_texts =
                              TC_COPY(claims->arena, const char *, claims->parameter_texts, count)};
    TC_TRY(tc_arena_status(claims->arena));
    TC_TRY(collect_fields(p, &source->fields));
    TC_TRY(read_quantity(p, visit_field(p, QUANTITY)));
    TC_TRY(read_interval_value(p));
    for (int k = 0; k < source->set.count; k++) {
        p->line = source->set.items[k].line;
        TC_TRY(set_parameter(p, source->set.items[k].name, source->set.items[k].text));
    }
    TC_TRY(read_qualifiers(p));
    if (p->claim.quantity >= TC_Q_DULAC) {
        p->claim.text = visit_field(p, VALUE);
        TC_TRY(tc_claim_read_region(claims, p->fields[BOX].text ? p->fields[BOX].text : claims->box,
                                    &p->claim, p->error));
        add_condition(p, p->claim.region->box);
    }
    TC_TRY(tc_model_check_delays(claims->model, p->claim.parameters, p->error));
    p->claim.where = p->fields[WHERE].text ? p->fields[WHERE].text : "";
    p->claim.text = visit_field(p, VALUE);
    return tc_claims_add_values(claims, p->claim, p->error);
}

tc_status tc_claims_add(tc_claims *claims, const tc_claim_source *source, tc_error *error)
{
    claim_parser p = {.claims = claims, .error = error, .line = source->fields.line};
    tc_status status = read_claim(&p, source);
    if (status != TC_OK && p.line > 0)
        tc_error_prepend(error, "%s:%d: ", claims->model->source.path, p.line);
    return status;
}
