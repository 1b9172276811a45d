#include "base/number.h"

#include <stdio.h>
#include <stdlib.h>

int tc_number_format(double value, char text[TC_NUMBER_SIZE])
{
    int length = 0;
    for (int digits = 15; digits <= 17; digits++) {
        length = snprintf(text, TC_NUMBER_SIZE, "%.*g", digits, value + 0.0);
        if (strtod(text, NULL) == value)
            break;
    }
    return length;
}

locale_t tc_locale_enter(void)
{
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return plain ? uselocale(plain) : (locale_t)0;
}

void tc_locale_leave(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}
