#include "model/read/notation.h"

#include "model/read/network.h"

enum { HIGHEST_DERIVATIVE = 20 };

/* The groups that define names come first. */
enum { EQUATIONS, CONSTRAINTS, PARAMETERS, DEFINITIONS, DEFINING_GROUPS };
enum { EQUILIBRIUM = DEFINING_GROUPS, INITIAL, HISTORY, ORDERS, GROUPS };

typedef struct group {
    tc_settings *settings;
    tc_element *elements;
    int count, capacity;
    tc_names places; /* of each element, by its name */
} group;

typedef struct notation {
    const tc_reader *reader;
    tc_network network;
    group groups[GROUPS];
    tc_names state_arrays;
    int current; /* the group whose elements are being listed */
    int total;
} notation;

static const char *with_primes(const notation *n, const char *name, int primes)
{
    static const char marks[HIGHEST_DERIVATIVE + 1] = "''''''''''''''''''''";
    return primes ? tc_arena_printf(n->reader->arena, "%s%.*s", name, primes, marks) : name;
}

static bool is_function(const tc_left_side *side)
{
    return side->arguments && !tc_left_side_is_at(side, "t");
}

/* Why this left side cannot stand in the group, or NULL. */
static const char *fault_of(const tc_left_side *side, int kind)
{
    bool at_start = (kind == HISTORY || kind == INITIAL) && tc_left_side_is_at(side, "0");
    if (side->length == 0 || *side->end)
        return "write a name, as in x, x'', u[1..N] or f(u, k)";
    if (side->primes > 0 && kind != EQUATIONS && (kind < DEFINING_GROUPS || kind == ORDERS))
        return "a derivative belongs on the left of an equation, and not here";
    if (is_function(side) && kind != DEFINITIONS && !at_start)
        return "it takes no argument here. A function belongs in 'definitions', and a value at "
               "t = 0 in 'history'";
    return NULL;
}

static tc_status declare(notation *n, int kind, const tc_setting *statement)
{
    const tc_reader *r = n->reader;
    tc_left_side side = tc_left_side_read(statement->name);
    const char *fault = fault_of(&side, kind);
    if (fault)
        return TC_REFUSE(r, statement->line, "in '%.*s': %s",
                         tc_excerpt_length(side.name, strchr(side.name, '\0')), side.name, fault);
    if (side.length > TC_MAX_NAME)
        return TC_REFUSE_SIZE(r, statement->line, "a name may have at most %d characters",
                              TC_MAX_NAME);
    if (side.primes > HIGHEST_DERIVATIVE)
        return TC_REFUSE_SIZE(r, statement->line, "a derivative may have at most the order %d",
                              HIGHEST_DERIVATIVE);
    if (kind >= DEFINING_GROUPS)
        return TC_OK;
    bool is_state = kind < PARAMETERS;
    if (is_state && side.indices)
        (void)tc_names_set(&n->state_arrays, tc_arena_text(r->scratch, side.name, side.length), 0,
                           r->scratch);
    return tc_network_declare(&n->network, &side,
                              is_state || side.arguments ? NULL : statement->text);
}

/* An element that is given alone takes the place of the one from a range. */
static tc_status add_element(void *user, const tc_element *element)
{
    notation *n = user;
    const tc_reader *r = n->reader;
    group *g = &n->groups[n->current];
    int line = element->setting.line;
    const char *name =
        with_primes(n, element->setting.name, n->current == EQUATIONS ? 0 : element->side.primes);
    if (++n->total > TC_MAX_SETTINGS)
        return TC_REFUSE_SIZE(r, line, "a model may have at most %d settings", TC_MAX_SETTINGS);
    int place = tc_names_find(&g->places, name, strlen(name));
    if (place >= 0) {
        tc_element *earlier = &g->elements[place];
        bool same_array = earlier->side.length == element->side.length && earlier->side.indices &&
                          element->side.indices;
        if (!same_array || earlier->ranges == element->ranges)
            return TC_REFUSE(r, line, "'%s' is given twice, first on line %d; rename or remove one",
                             name, earlier->setting.line);
        if (element->ranges < earlier->ranges)
            *earlier = *element;
        return TC_OK;
    }
    if (!TC_RESERVE(r->scratch, g->elements, g->capacity, g->count + 1))
        return TC_NO_MEMORY;
    g->elements[g->count] = *element;
    return tc_names_set(&g->places, name, g->count++, r->scratch);
}

static tc_status list_elements(notation *n)
{
    tc_status status = TC_OK;
    for (int kind = 0; kind < GROUPS; kind++)
        for (int k = 0; status == TC_OK && k < n->groups[kind].settings->count; k++)
            status = declare(n, kind, &n->groups[kind].settings->items[k]);
    for (n->current = 0; n->current < GROUPS; n->current++) {
        tc_settings *statements = n->groups[n->current].settings;
        for (int k = 0; status == TC_OK && k < statements->count; k++)
            status = tc_network_elements(&n->network, statements->items[k],
                                         n->current < DEFINING_GROUPS, add_element, n);
        *statements = (tc_settings){.line = statements->line};
    }
    return status;
}

static tc_status write_out_setting(notation *n, tc_setting *setting)
{
    tc_element element = {.setting = *setting};
    tc_status status = tc_network_write_out(&n->network, &element, false);
    *setting = element.setting;
    return status;
}

/* Constants come last, since they may use the sizes that the other texts have shown to be such. */
static tc_status write_out_texts(notation *n)
{
    static const int order[GROUPS] = {EQUATIONS, CONSTRAINTS, DEFINITIONS, HISTORY,
                                      ORDERS,    PARAMETERS,  EQUILIBRIUM, INITIAL};
    enum { FIRST_CONSTANT = 5 };
    tc_source *source = n->reader->source;
    tc_status status = TC_OK;
    if (source->characteristic.text)
        status = write_out_setting(n, &source->characteristic);
    for (int k = 0; k < GROUPS; k++) {
        group *g = &n->groups[order[k]];
        for (int i = 0; status == TC_OK && i < g->count; i++)
            status = tc_network_write_out(&n->network, &g->elements[i], k >= FIRST_CONSTANT);
    }
    return status;
}

/* Whether the text has only numbers, pi, e and built-in functions. */
static bool is_constant(const notation *n, const char *text)
{
    for (; *text; text += tc_token_length(text)) {
        size_t length = tc_name_length(text);
        if (length == 0)
            continue;
        bool is_built_in = *tc_skip_spaces(text + length) == '(' ||
                           tc_name_matches(text, length, "pi", false) ||
                           tc_name_matches(text, length, "e", false);
        if (!is_built_in || tc_network_knows(&n->network, text, length))
            return false;
    }
    return true;
}

/* The fixed end of an array of states stays a definition, since it may be read with a delay. */
static bool is_parameter(const notation *n, const tc_element *e)
{
    bool is_end =
        e->side.indices && tc_names_find(&n->state_arrays, e->side.name, e->side.length) >= 0;
    return n->reader->source->is_dde && !e->side.arguments && !is_end &&
           is_constant(n, e->setting.text);
}

static tc_status add_equation(const notation *n, const tc_element *e)
{
    const tc_reader *r = n->reader;
    int order = e->side.primes > 1 ? e->side.primes : 1;
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < order; k++) {
        tc_setting equation = {with_primes(n, e->setting.name, k),
                               k + 1 < order ? with_primes(n, e->setting.name, k + 1)
                                             : e->setting.text,
                               e->setting.line};
        status = tc_settings_add(&r->source->equations, equation, r->arena);
    }
    return status;
}

static tc_status add_setting(const notation *n, int kind, const tc_element *e)
{
    const tc_reader *r = n->reader;
    tc_source *source = r->source;
    tc_setting setting = e->setting;
    tc_settings *settings = n->groups[kind].settings;
    if (kind == EQUATIONS)
        return add_equation(n, e);
    if (kind == DEFINITIONS && is_function(&e->side))
        return tc_reader_add_function(r, setting, e->side.arguments);
    if (kind == DEFINITIONS && is_parameter(n, e))
        settings = &source->parameters;
    if (settings == &source->parameters && tc_network_is_size(&n->network, setting.name)) {
        settings = &source->definitions;
        if (tc_settings_add(&source->sizes, setting, r->arena) != TC_OK)
            return TC_NO_MEMORY;
    }
    setting.name = with_primes(n, setting.name, e->side.primes);
    return tc_settings_add(settings, setting, r->arena);
}

static bool has_element(const notation *n, int kind, const char *name)
{
    return tc_names_find(&n->groups[kind].places, name, strlen(name)) >= 0;
}

/* The states x and x' each have their own history, so one of x that moves needs that of x' too. */
static tc_status check_history(const notation *n, const tc_element *e)
{
    const tc_names *equations = &n->groups[EQUATIONS].places;
    int place = tc_names_find(equations, e->setting.name, strlen(e->setting.name));
    int next = e->side.primes + 1;
    if (place < 0 || next >= n->groups[EQUATIONS].elements[place].side.primes ||
        !tc_mentions(e->setting.text, "t"))
        return TC_OK;
    const char *derivative = with_primes(n, e->setting.name, next);
    if (has_element(n, HISTORY, derivative))
        return TC_OK;
    return TC_REFUSE(n->reader, e->setting.line,
                     "this history changes with t, so give the history of %s too", derivative);
}

tc_status tc_notation_write_out(const tc_reader *reader, tc_settings *constraints)
{
    tc_source *s = reader->source;
    tc_settings *settings[GROUPS] = {&s->equations,   constraints, &s->parameters, &s->definitions,
                                     &s->equilibrium, &s->initial, &s->history,    &s->orders};
    notation n = {.reader = reader, .network = {.reader = reader}};
    for (int kind = 0; kind < GROUPS; kind++)
        n.groups[kind].settings = settings[kind];
    tc_status status = list_elements(&n);
    if (status == TC_OK)
        status = write_out_texts(&n);
    for (int k = 0; status == TC_OK && k < n.groups[HISTORY].count; k++)
        status = check_history(&n, &n.groups[HISTORY].elements[k]);
    for (int kind = 0; kind < GROUPS; kind++)
        for (int k = 0; status == TC_OK && k < n.groups[kind].count; k++)
            status = add_setting(&n, kind, &n.groups[kind].elements[k]);
    return status;
}

tc_status tc_notation_add_constraints(const tc_reader *reader, const tc_settings *constraints)
{
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < constraints->count; k++)
        status = tc_settings_add(&reader->source->equations, constraints->items[k], reader->arena);
    reader->source->constraint_count = constraints->count;
    return status;
}
