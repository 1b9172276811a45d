/* The reader of the libconfig format. */
#include <libconfig.h>
#include <locale.h>
#include <string.h>

#include "base/suggest.h"
#include "model/config_text.h"
#include "model/source.h"

typedef struct reader {
    tc_source *source;
    tc_arena *arena;
    tc_error *error;
} reader;

static int line_of(const config_setting_t *setting)
{
    return (int)config_setting_source_line(setting);
}

static tc_status must_be(const reader *r, const config_setting_t *setting, const char *form)
{
    const char *name = config_setting_name(setting);
    return TC_FAIL(r->error, TC_BAD_INPUT, "%s:%d: '%s' must be %s", r->source->path,
                   line_of(setting), name ? name : "each entry", form);
}

static tc_status read_text(const reader *r, const config_setting_t *setting, const char **text)
{
    const char *value = config_setting_get_string(setting);
    if (config_setting_type(setting) == CONFIG_TYPE_BOOL)
        value = config_setting_get_bool(setting) ? "true" : "false";
    if (!value)
        return must_be(r, setting, "a number or a text in quotes");
    *text = tc_arena_text(r->arena, value, strlen(value));
    return tc_arena_status(r->arena);
}

static tc_status read_member(const reader *r, const config_setting_t *member, tc_settings *settings)
{
    tc_setting setting = {.name = tc_arena_printf(r->arena, "%s", config_setting_name(member)),
                          .line = line_of(member)};
    tc_status status = read_text(r, member, &setting.text);
    return status == TC_OK ? tc_settings_add(settings, setting, r->arena) : status;
}

/* Reads the members into `settings`, and, if `set` is given, the group of that name into it. */
static tc_status read_group(const reader *r, const config_setting_t *group, tc_settings *settings,
                            tc_settings *set)
{
    if (!config_setting_is_group(group))
        return must_be(r, group, "a group: { name = value; ... }");
    settings->line = line_of(group);
    tc_status status = TC_OK;
    for (int k = 0; status == TC_OK && k < config_setting_length(group); k++) {
        const config_setting_t *member = config_setting_get_elem(group, (unsigned)k);
        if (set && strcmp(config_setting_name(member), "set") == 0)
            status = read_group(r, member, set, NULL);
        else
            status = read_member(r, member, settings);
    }
    return status;
}

static tc_status read_claims(const reader *r, const config_setting_t *list)
{
    tc_source *source = r->source;
    if (!config_setting_is_list(list))
        return must_be(r, list, "a list: ( { quantity = ...; value = ...; }, ... )");
    source->claim_count = config_setting_length(list);
    source->claims = TC_NEW(r->arena, tc_claim_source, source->claim_count);
    tc_status status = tc_arena_status(r->arena);
    for (int k = 0; status == TC_OK && k < source->claim_count; k++)
        status = read_group(r, config_setting_get_elem(list, (unsigned)k),
                            &source->claims[k].fields, &source->claims[k].set);
    return status;
}

static tc_status read_section(const reader *r, const config_setting_t *section)
{
    static const char *const names[] = {"parameters", "definitions", "equations", "equilibrium",
                                        "history",    "initial",     "scan",      "name",
                                        "source",     "claims"};
    enum { GROUPS = 7, NAME = GROUPS, SOURCE, CLAIMS, SECTIONS };
    tc_source *s = r->source;
    tc_settings *groups[GROUPS] = {&s->parameters, &s->definitions, &s->equations, &s->equilibrium,
                                   &s->history,    &s->initial,     &s->scan};
    const char *name = config_setting_name(section);
    int index = tc_name_index(name, names, SECTIONS);
    if (index < 0) {
        tc_error_set(r->error, "%s:%d: unknown setting '%s'", s->path, line_of(section), name);
        tc_error_suggest(r->error, name, names, SECTIONS);
        return TC_BAD_INPUT;
    }
    if (index < GROUPS)
        return read_group(r, section, groups[index], NULL);
    if (index == CLAIMS)
        return read_claims(r, section);
    return read_text(r, section, index == NAME ? &s->name : &s->citation);
}

static tc_status syntax_error(const reader *r, const config_t *config, const char *text)
{
    int line = config_error_line(config);
    for (int k = 1; k < line && strchr(text, '\n'); k++)
        text = strchr(text, '\n') + 1;
    return TC_FAIL(r->error, TC_BAD_INPUT,
                   "%s:%d: %s\n    %.*s\nSettings are written name = value; with expressions in "
                   "quotes and groups in { }",
                   r->source->path, line, config_error_text(config), (int)strcspn(text, "\r\n"),
                   text);
}

tc_status tc_config_read(tc_source *source, const char *text, tc_arena *arena, tc_error *error)
{
    const reader r = {source, arena, error};
    const char *prepared = NULL;
    tc_status status = tc_config_prepare(source->path, text, &prepared, arena, error);
    if (status != TC_OK)
        return status;
    config_t config;
    config_init(&config);
    /* libconfig leaves the thread in the global locale, whichever it found. */
    locale_t ours = uselocale((locale_t)0);
    int parsed = config_read_string(&config, prepared);
    uselocale(ours);
    if (!parsed)
        status = syntax_error(&r, &config, text);
    const config_setting_t *root = config_root_setting(&config);
    for (int k = 0; status == TC_OK && k < config_setting_length(root); k++)
        status = read_section(&r, config_setting_get_elem(root, (unsigned)k));
    config_destroy(&config);
    return status;
}
