#include "model/source.h"

#include <string.h>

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
