/* What the parts of the reader of the libconfig format share. */
#ifndef TC_MODEL_READ_CONFIG_H
#define TC_MODEL_READ_CONFIG_H

#include <libconfig.h>

#include "model/read/reader.h"

static inline int tc_config_line(const config_setting_t *setting)
{
    return (int)config_setting_source_line(setting);
}

static inline const config_setting_t *tc_config_element(const config_setting_t *list, int index)
{
    return config_setting_get_elem(list, (unsigned)index);
}

/* Adds a number or an expression to `settings` under this name, which is not copied. */
tc_status tc_config_add(const tc_reader *reader, const config_setting_t *value, const char *name,
                        tc_settings *settings);

/* The index of the setting's name among `names`; or -1, with a message that suggests one. */
int tc_config_choose(const tc_reader *reader, const config_setting_t *setting,
                     const char *const *names, int count);

/* Reads the group `linear`, and writes its equations. */
tc_status tc_config_read_linear(const tc_reader *reader, const config_setting_t *group);

#endif
