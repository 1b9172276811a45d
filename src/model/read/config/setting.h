/* Reading one setting of a file in the libconfig format. */
#ifndef TC_MODEL_READ_CONFIG_SETTING_H
#define TC_MODEL_READ_CONFIG_SETTING_H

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

/* The name as it was typed, in the model's arena. */
const char *tc_config_name(const tc_reader *reader, const config_setting_t *setting);

/* Refuses the setting, and says what form it must have. */
tc_status tc_config_must_be(const tc_reader *reader, const config_setting_t *setting,
                            const char *form);

/* Adds a number or an expression to `settings` under this name, which is not copied. */
tc_status tc_config_add(const tc_reader *reader, const config_setting_t *value, const char *name,
                        tc_settings *settings);

/* The index of the setting's name among `names`; or -1, with a message that suggests one and ends
 * with `hint`. */
int tc_config_choose(const tc_reader *reader, const config_setting_t *setting,
                     const char *const *names, int count, const char *hint);

#endif
