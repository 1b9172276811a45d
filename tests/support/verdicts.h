/* Checks on the result of `verify`. */
#ifndef TC_TESTS_VERDICTS_H
#define TC_TESTS_VERDICTS_H

#include "support/support.h"

static inline const char *field(const outcome *run, int claim, const char *key)
{
    return tc_result_string(run->result, "claims/%d/%s", claim, key);
}

/* `verdicts` has the first letter of each, in order. */
static inline void expect_verdicts(const outcome *run, const char *verdicts)
{
    char found[64] = "";
    for (int k = 0; k < (int)sizeof found - 1 && field(run, k, "verdict"); k++)
        found[k] = *field(run, k, "verdict");
    if (strcmp(found, verdicts) != 0)
        print_error("%s%s\n", run->output, run->error.message);
    assert_string_equal(found, verdicts);
    assert_int_equal(run->status, strchr(verdicts, 'r')   ? TC_REFUTED
                                  : strchr(verdicts, 'i') ? TC_UNCERTAIN
                                                          : TC_OK);
}

/* `claims` is the command line after the first --claim. `reason` is part of the last one's. */
static inline void expect(const char *model, const char *claims, const char *verdicts,
                          const char *reason)
{
    outcome run = run_command(model, "verify --no-file-claims --claim %s", claims);
    expect_verdicts(&run, verdicts);
    assert_contains(field(&run, (int)strlen(verdicts) - 1, "reason"), reason);
    release(&run);
}

#endif
