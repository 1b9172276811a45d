/* A linear system, x' = sum of matrices[k] x(t - delays[k]), written out as equations. */
#ifndef TC_MODEL_READ_CONFIG_LINEAR_H
#define TC_MODEL_READ_CONFIG_LINEAR_H

#include "model/read/config/setting.h"

/* Reads the group `linear`, and writes its equations. */
tc_status tc_config_read_linear(const tc_reader *reader, const config_setting_t *group);

#endif
