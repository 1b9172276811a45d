/* How large a model may be. docs/model-file.md lists these. */
#ifndef TC_MODEL_CAPACITY_H
#define TC_MODEL_CAPACITY_H

enum {
    TC_MAX_FILE_MIB = 4,
    TC_MAX_EXPANDED_MIB = 8, /* of text, once matrices, arrays and calls are written out */
    TC_MAX_STATES = 50000,
    TC_MAX_DENSE_STATES = 500, /* for whatever needs a dense matrix */
    TC_MAX_DELAYS = 200,
    TC_MAX_SETTINGS = 100000, /* parameters, definitions and every other name = value */
    TC_MAX_NAME = 100,        /* characters */
    TC_MAX_DEPTH = 1000,      /* of brackets, calls, and definitions used before they are made */
    TC_MAX_FORMALS = 20,      /* arguments of a function of the user's */
};

#endif
