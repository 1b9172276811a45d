/* The reader of the libconfig format. */
#include <locale.h>

#include "base/memory.h"
#include "model/read/config/linear.h"
#include "model/read/config/text.h"
#include "model/read/kinds.h"
#include "model/read/notation.h"

/* The groups come first, and of them those that may also be lists in the order of the states. */
enum { STATE_GROUPS = 3, SCAN = 8, GROUPS };
enum { NAME = GROUPS, SOURCE, CLAIMS, LINEAR, CONSTRAINTS, CHARACTERISTIC, SECTIONS };
static const char *const section_names[SECTIONS] = {
    "equilibrium", "history", "initial", "parameters",  "definitions",
    "equations",   "orders",  "domain",  "scan",        "name",
    "source",      "claims",  "linear",  "constraints", "characteristic"};

static tc_settings *group_of(tc_source *s, int section)
{
    tc_settings *groups[GROUPS] = {&s->equilibrium, &s->history,     &s->initial,
                                   &s->parameters,  &s->definitions, &s->equations,
                                   &s->orders,      &s->domain,      &s->scan};
    return groups[section];
}

/* A number at the top of the file was most likely meant as a parameter. */
static int choose_section(const tc_reader *r, const config_setting_t *setting)
{
    const char *text = config_setting_get_string(setting);
    const char *hint = "";
    if (text && tc_is_number(text, strchr(text, '\0')))
        hint = tc_arena_printf(r->scratch, ". A parameter goes in parameters = { %s = ...; };",
                               config_setting_name(setting));
    return tc_config_choose(r, setting, section_names, SECTIONS, hint);
}

static tc_status read_prose(const tc_reader *r, const config_setting_t *setting, const char **text)
{
    const char *value = config_setting_get_string(setting);
    if (!value)
        return tc_config_must_be(r, setting, "a text in quotes");
    *text = tc_arena_text(r->arena, value, strlen(value));
    return TC_OK;
}

static tc_status read_group(const tc_reader *r, const config_setting_t *group,
                            tc_settings *settings)
{
    if (!config_setting_is_group(group))
        return tc_config_must_be(r, group, "a group: { name = value; ... }");
    if (!settings->line)
        settings->line = tc_config_line(group);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < config_setting_length(group); k++) {
        const config_setting_t *member = tc_config_element(group, k);
        status = tc_config_add(r, member, tc_config_name(r, member), settings);
    }
    return status;
}

/* [0.4, 0.45] means "0.4, 0.45". */
static tc_status read_joined(const tc_reader *r, const config_setting_t *list,
                             tc_settings *settings)
{
    tc_buffer joined = {.arena = r->arena};
    for (int k = 0; k < config_setting_length(list); k++) {
        const char *text = config_setting_get_string(tc_config_element(list, k));
        if (!text)
            return tc_config_must_be(r, list, "a value, or a list of numbers");
        tc_buffer_add(&joined, k ? ", " : "");
        tc_buffer_add(&joined, text);
    }
    tc_setting setting = {tc_config_name(r, list), tc_buffer_text(&joined), tc_config_line(list)};
    return tc_settings_add(settings, setting, r->arena);
}

/* A claim's box, { x = "0:1"; y = "2:3"; }, means "x=0:1, y=2:3". Its scan, written as the file's
 * is, means "tau=0:10". */
static tc_status read_ranges(const tc_reader *r, const config_setting_t *group,
                             tc_settings *settings)
{
    static const char *const parts[][2] = {{"parameter", ""}, {"from", "="}, {"to", ":"}};
    tc_settings members = {0};
    tc_buffer text = {.arena = r->arena};
    const char *name = tc_config_name(r, group);
    bool is_scan = strcmp(name, "scan") == 0;
    TC_TRY(read_group(r, group, &members));
    for (int k = 0; k < members.count; k++) {
        const tc_setting *member = !is_scan ? &members.items[k]
                                   : k < 3  ? tc_settings_find(&members, parts[k][0])
                                            : NULL;
        if (!member)
            return tc_config_must_be(r, group, "{ parameter = \"tau\"; from = 0; to = 10; }");
        tc_buffer_add(&text, is_scan
                                 ? parts[k][1]
                                 : tc_arena_printf(r->arena, "%s%s=", k ? ", " : "", member->name));
        tc_buffer_add(&text, member->text);
    }
    return tc_settings_add(settings, (tc_setting){name, tc_buffer_text(&text), members.line},
                           r->arena);
}

static tc_status read_claim(const tc_reader *r, const config_setting_t *group,
                            tc_claim_source *claim)
{
    if (!config_setting_is_group(group))
        return tc_config_must_be(r, group, "a group: { quantity = ...; value = ...; }");
    claim->fields.line = tc_config_line(group);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < config_setting_length(group); k++) {
        const config_setting_t *member = tc_config_element(group, k);
        const char *name = config_setting_name(member);
        if (strcmp(name, "set") == 0)
            status = read_group(r, member, &claim->set);
        else if (config_setting_is_group(member) &&
                 (strcmp(name, "scan") == 0 || strcmp(name, "box") == 0))
            status = read_ranges(r, member, &claim->fields);
        else if (config_setting_is_list(member))
            status = read_joined(r, member, &claim->fields);
        else
            status = tc_config_add(r, member, tc_config_name(r, member), &claim->fields);
    }
    return status;
}

static tc_status read_claims(const tc_reader *r, const config_setting_t *list)
{
    tc_source *source = r->source;
    if (!config_setting_is_list(list))
        return tc_config_must_be(r, list, "a list: ( { quantity = ...; value = ...; }, ... )");
    source->claim_count = config_setting_length(list);
    source->claims = TC_NEW(r->arena, tc_claim_source, source->claim_count);
    tc_status status = tc_arena_status(r->arena);
    for (int k = 0; status == TC_OK && k < source->claim_count; k++)
        status = read_claim(r, tc_config_element(list, k), &source->claims[k]);
    return status;
}

/* A list with a value for each state, which must all be known by now. */
static tc_status read_state_list(const tc_reader *r, const config_setting_t *list,
                                 tc_settings *settings)
{
    const tc_settings *equations = &r->source->equations;
    settings->line = tc_config_line(list);
    if (config_setting_length(list) != equations->count)
        return TC_REFUSE(
            r, settings->line,
            "'%s' needs one value for each state, %d in all, and has %d; or name them: { x = 1; }",
            config_setting_name(list), equations->count, config_setting_length(list));
    tc_status status = TC_OK;
    for (int i = 0; status == TC_OK && i < equations->count; i++)
        status = tc_config_add(r, tc_config_element(list, i), equations->items[i].name, settings);
    return status;
}

static bool is_group_of_values(const config_setting_t *group)
{
    bool flat = config_setting_is_group(group);
    for (int k = 0; flat && k < config_setting_length(group); k++)
        flat = config_setting_is_scalar(tc_config_element(group, k));
    return flat;
}

static tc_status read_characteristic(const tc_reader *r, const config_setting_t *setting)
{
    tc_settings one = {0};
    tc_status status = tc_config_add(r, setting, "characteristic", &one);
    if (status == TC_OK)
        r->source->characteristic = one.items[0];
    return status;
}

static tc_status read_section(const tc_reader *r, const config_setting_t *setting, int section,
                              tc_settings *constraints)
{
    if (section < STATE_GROUPS && config_setting_is_list(setting))
        return TC_OK; /* it waits for the equations */
    if (section == SCAN && !is_group_of_values(setting))
        return tc_config_must_be(r, setting,
                                 "a group: { parameter = \"tau\"; from = 0; to = 10; }");
    if (section < GROUPS)
        return read_group(r, setting, group_of(r->source, section));
    if (section == CLAIMS)
        return read_claims(r, setting);
    if (section == CONSTRAINTS)
        return read_group(r, setting, constraints);
    if (section == CHARACTERISTIC)
        return read_characteristic(r, setting);
    if (section == LINEAR)
        return TC_OK;
    return read_prose(r, setting, section == NAME ? &r->source->name : &r->source->citation);
}

static tc_status read_sections(const tc_reader *r, const config_setting_t *root)
{
    const config_setting_t *found[SECTIONS] = {0};
    tc_settings constraints = {0};
    tc_status status = TC_OK;
    for (int k = 0, section = -1; status == TC_OK && k < config_setting_length(root); k++) {
        const config_setting_t *setting = tc_config_element(root, k);
        if (config_setting_name(setting)[0] != TC_CONTINUED[0])
            section = choose_section(r, setting);
        if (section < 0)
            return TC_BAD_INPUT;
        if (!found[section])
            found[section] = setting;
        status = read_section(r, setting, section, &constraints);
    }
    if (status == TC_OK)
        status = tc_notation_write_out(r, &constraints);
    if (status == TC_OK && found[LINEAR])
        status = tc_config_read_linear(r, found[LINEAR]);
    if (status == TC_OK)
        status = tc_notation_add_constraints(r, &constraints);
    for (int section = 0; status == TC_OK && section < STATE_GROUPS; section++)
        if (found[section] && config_setting_is_list(found[section]))
            status = read_state_list(r, found[section], group_of(r->source, section));
    return status;
}

/* The origin is the equilibrium of a linear system, even of one that has others. */
static tc_status guess_origin(const tc_reader *r)
{
    tc_source *source = r->source;
    tc_status status = TC_OK;
    for (int i = 0; status == TC_OK && i < source->equations.count; i++) {
        tc_setting zero = source->equations.items[i];
        zero.text = "0";
        status = tc_settings_add(&source->equilibrium, zero, r->arena);
    }
    return status;
}

static tc_status parse(const tc_reader *r, const char *prepared)
{
    /* libconfig checks none of its allocations. A setting may be 2 characters, and takes 100 bytes.
     */
    if (!tc_memory_has_room(64 * strlen(prepared) + (1 << 20)))
        return TC_NO_MEMORY;
    config_t config;
    config_init(&config);
    /* libconfig leaves the thread in the global locale, whichever it found. */
    locale_t ours = uselocale((locale_t)0);
    int parsed = config_read_string(&config, prepared);
    uselocale(ours);
    tc_status status = TC_OK;
    if (parsed)
        status = read_sections(r, config_root_setting(&config));
    else /* no fault of the prepared text is known that would lead here */
        status = TC_REFUSE(r, config_error_line(&config), "%s", config_error_text(&config));
    config_destroy(&config);
    return status;
}

tc_status tc_config_read(tc_source *source, tc_arena *arena, tc_error *error)
{
    tc_arena scratch = {0};
    const tc_reader r = {source, arena, &scratch, error};
    const char *prepared = NULL;
    tc_status status = tc_config_prepare(&r, &prepared);
    if (status == TC_OK)
        status = parse(&r, prepared);
    if (status == TC_OK && source->delays.count > 0 && source->equilibrium.count == 0)
        status = guess_origin(&r);
    if (status == TC_OK)
        status = tc_reader_check_kinds(&r);
    if (scratch.failed || arena->failed)
        status = TC_NO_MEMORY;
    tc_arena_release(&scratch);
    return status;
}
