#include <stdlib.h>

#include "base/number.h"
#include "support/support.h"

static int significant_digits(const char *text)
{
    int count = 0;
    int zeros = 0;
    for (text += strspn(text, "-0."); *text && *text != 'e'; text++) {
        zeros += *text != '.';
        if (*text > '0') {
            count += zeros;
            zeros = 0;
        }
    }
    return count;
}

static void check(double value)
{
    char text[TC_NUMBER_SIZE];
    char shorter[TC_NUMBER_SIZE];
    int length = tc_number_format(value, text);
    assert_int_equal(length, strlen(text));
    if (strtod(text, NULL) != value)
        fail_msg("%a was written as %s", value, text);
    if (significant_digits(text) < 2 || fabs(value) < 1e-10 || fabs(value) >= 1e15)
        return;
    snprintf(shorter, sizeof shorter, "%.*e", significant_digits(text) - 2, value);
    if (strtod(shorter, NULL) == value)
        fail_msg("%s could have been %s", text, shorter);
}

TEST(numbers_look_as_printf_makes_them)
{
    static const char *const texts[] = {"0",
                                        "1",
                                        "-1",
                                        "0.1",
                                        "-0.25",
                                        "100",
                                        "1234.5",
                                        "0.0001",
                                        "1.5e-05",
                                        "-1e-10",
                                        "1e-16",
                                        "1e+15",
                                        "1e+300",
                                        "0.30000000000000004",
                                        "999999999999999",
                                        "0.000123",
                                        "2.2598572362317637"};
    char text[TC_NUMBER_SIZE];
    for (size_t k = 0; k < sizeof texts / sizeof *texts; k++) {
        tc_number_format(strtod(texts[k], NULL), text);
        assert_string_equal(text, texts[k]);
    }
    tc_number_format(-0.0, text);
    assert_string_equal(text, "0");
}

TEST(numbers_read_back_and_are_short)
{
    tc_random random = {1};
    for (int k = 0; k < 100000; k++) {
        double scale = pow(10, floor(tc_random_uniform(&random, -13, 18)));
        check(tc_random_uniform(&random, -1, 1) * scale);
        check(floor(tc_random_uniform(&random, 0, 1e4)) / scale);
    }
    for (int k = -1074; k < 1024; k++) {
        double edges[] = {ldexp(1, k), pow(10, k % 300)};
        for (int j = 0; j < 2; j++) {
            check(edges[j]);
            check(nextafter(edges[j], 0));
            check(nextafter(edges[j], INFINITY));
        }
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(numbers_look_as_printf_makes_them),
        cmocka_unit_test(numbers_read_back_and_are_short),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
