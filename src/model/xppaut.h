/* Where XPPAUT would solve another problem than the one that its file seems to state. */
#ifndef TC_MODEL_XPPAUT_H
#define TC_MODEL_XPPAUT_H

#include "model/expression/scope.h"

/* Once the equations and the history are compiled: refuses such a file, or adds remarks to it. */
tc_status tc_xppaut_check(const tc_scope *scope, tc_error *error);

/* TC_BAD_INPUT if the file's time does not run forward from 0. For results that show times. */
tc_status tc_xppaut_check_clock(const tc_model *model, tc_error *error);

/* Gives the file's remarks as notes. */
void tc_xppaut_note_remarks(const tc_model *model, tc_context *context);

#endif
