#include "model/source.h"

#include <string.h>

#include "model/names.h"

tc_status tc_settings_add(tc_settings *settings, tc_setting setting, tc_arena *arena)
{
    if (!TC_RESERVE(arena, settings->items, settings->capacity, settings->count + 1))
        return TC_NO_MEMORY;
    settings->items[settings->count++] = setting;
    return TC_OK;
}

const tc_setting *tc_settings_find(const tc_settings *settings, const char *name)
{
    for (int k = 0; k < settings->count; k++)
        if (strcmp(settings->items[k].name, name) == 0)
            return &settings->items[k];
    return NULL;
}

const char *tc_source_spelling(const tc_source *source, const char *name)
{
    const tc_setting *alias = tc_settings_find(&source->aliases, name);
    return alias ? alias->text : name;
}

int tc_formal_index(const tc_settings *formals, const char *name, size_t length)
{
    for (int k = 0; formals && k < formals->count; k++)
        if (tc_name_matches(name, length, formals->items[k].name, formals->any_case))
            return k;
    return -1;
}

tc_status tc_source_remark(tc_source *source, tc_setting remark, tc_arena *arena)
{
    bool known = tc_settings_find(&source->remarks, remark.name);
    return known ? TC_OK : tc_settings_add(&source->remarks, remark, arena);
}
