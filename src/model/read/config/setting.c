#include "model/read/config/setting.h"

#include <stdlib.h>

#include "base/suggest.h"
#include "model/read/config/text.h"

const char *tc_config_name(const tc_reader *reader, const config_setting_t *setting)
{
    const char *name = config_setting_name(setting);
    size_t length = strcspn(name, TC_SUFFIX);
    char *typed = TC_NEW(reader->arena, char, strlen(name) + 1);
    if (!typed)
        return "";
    memcpy(typed, name, length);
    for (const char *c = name + length + (name[length] != '\0'); *c; c += 2)
        typed[length++] = (char)strtol((char[]){c[0], c[1], '\0'}, NULL, 16);
    return typed;
}

tc_status tc_config_must_be(const tc_reader *reader, const config_setting_t *setting,
                            const char *form)
{
    const char *name = config_setting_name(setting) ? tc_config_name(reader, setting) : NULL;
    return TC_REFUSE(reader, tc_config_line(setting), "%s%s%s must be %s", name ? "'" : "",
                     name ? name : "each entry", name ? "'" : "", form);
}

tc_status tc_config_add(const tc_reader *reader, const config_setting_t *value, const char *name,
                        tc_settings *settings)
{
    const char *text = config_setting_get_string(value);
    if (!text)
        return tc_config_must_be(reader, value, "one number, or an expression in quotes");
    tc_setting setting =
        tc_setting_trimmed(name, text, strchr(text, '\0'), tc_config_line(value), reader->arena);
    return tc_settings_add(settings, setting, reader->arena);
}

int tc_config_choose(const tc_reader *reader, const config_setting_t *setting,
                     const char *const *names, int count, const char *hint)
{
    const char *name = tc_config_name(reader, setting);
    int index = tc_name_index(name, names, count);
    if (index < 0) {
        tc_error advice = {""};
        tc_error_suggest(&advice, name, names, count);
        tc_reader_complain(reader, tc_config_line(setting), "unknown setting '%s'%s%s", name,
                           advice.message, hint);
    }
    return index;
}
