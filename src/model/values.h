/* The parts of a model that need no equation: names, numbers and the scan. */
#ifndef TC_MODEL_VALUES_H
#define TC_MODEL_VALUES_H

#include "model/model.h"

/* Sets the names, the parameters' values, the guess, the initial values and the scan. */
tc_status tc_model_read_values(tc_model *model, tc_error *error);

/* Puts the setting's place in the file before the message, and passes the status on. */
tc_status tc_model_blame(const tc_model *model, const tc_setting *setting, tc_status status,
                         tc_error *error);

#endif
