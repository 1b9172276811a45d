#include "support/rows.h"

static size_t count_rows(const outcome *run)
{
    size_t rows = tc_result_length(run->result, "t");
    assert_true(rows > 10);
    return rows;
}

static double x_at(const outcome *run, size_t row)
{
    double x = tc_result_number(run->result, "states/x/%zu", row);
    assert_true(isfinite(x));
    return x;
}

double row_error(const outcome *run, double (*exact)(double t, double parameter), double parameter)
{
    double worst = 0;
    for (size_t k = count_rows(run); k-- > 0;) {
        double error = x_at(run, k) - exact(tc_result_number(run->result, "t/%zu", k), parameter);
        assert_true(isfinite(error));
        worst = tc_max(worst, fabs(error));
    }
    return worst;
}

double row_difference(const outcome *first, const outcome *second)
{
    double worst = 0;
    assert_int_equal(count_rows(first), count_rows(second));
    for (size_t k = count_rows(first); k-- > 0;)
        worst = tc_max(worst, fabs(x_at(first, k) - x_at(second, k)));
    return worst;
}
