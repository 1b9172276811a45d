/* The shortest decimal that reads back as the same double. Every decimal strictly between the
 * midpoints to the two neighbouring doubles does, so digits are dropped while one still lies there.
 * This is done in integers, for the speed of large CSV files. */
#include "base/number.h"

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
    MOST_DIGITS = 20,   /* of an integer of 64 bits */
    LARGEST_SCALE = 27, /* 5^27 is the largest power of five that fits in 64 bits */
};

/* digits * 10^exponent */
typedef struct decimal {
    uint64_t digits;
    int exponent;
} decimal;

#ifdef __SIZEOF_INT128__
__extension__ typedef unsigned __int128 wide;

static uint64_t power_of_five(int exponent)
{
    static const uint64_t small[] = {1, 5, 25, 125, 625, 3125, 15625, 78125};
    static const uint64_t large[] = {1, 390625, 152587890625, 59604644775390625};
    return small[exponent % 8] * large[exponent / 8];
}

/* Scales the positive value, and the ends of the interval that rounds to it, to integers of 17 or
 * 18 digits, and drops digits while some integer stays inside. From 1e-11 to 1e15 that is exact in
 * 128 bits; elsewhere it returns false. */
static bool find_shortest(double value, decimal *found)
{
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    int binary = (int)(bits >> 52) - 1023;
    int scale = 16 - ((binary + 4096) * 1233 / 4096 - 1233); /* 1233 / 4096 is log10(2) */
    if (scale > LARGEST_SCALE || value >= 1e15)
        return false;
    uint64_t fraction = bits << 12 >> 12;
    uint64_t unit = power_of_five(scale);
    int shift = 54 - binary - scale;
    wide middle = (wide)((fraction | (uint64_t)1 << 52) * 4) * unit;
    uint64_t below = (uint64_t)((middle - (fraction ? 2 * unit : unit)) >> shift);
    uint64_t highest = (uint64_t)((middle + 2 * (wide)unit - 1) >> shift);
    uint64_t doubled = (uint64_t)(middle >> (shift - 1));
    int exponent = -scale;
    for (; highest / 10000 > below / 10000; exponent += 4) {
        highest /= 10000;
        below /= 10000;
        doubled /= 10000;
    }
    for (; highest / 10 > below / 10; exponent++) {
        highest /= 10;
        below /= 10;
        doubled /= 10;
    }
    uint64_t nearest = (doubled + 1) / 2;
    nearest = nearest > highest ? highest : nearest;
    *found = (decimal){nearest > below ? nearest : below + 1, exponent};
    return true;
}
#else
static bool find_shortest(double value, decimal *found)
{
    (void)value, (void)found;
    return false;
}
#endif

/* Writes backwards from `end`, two digits for each division, and returns the start. */
static char *write_digits(uint64_t number, char *end)
{
    for (; number >= 100; number /= 100) {
        unsigned pair = (unsigned)(number % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + number % 10);
    if (number >= 10)
        *--end = (char)('0' + number / 10);
    return end;
}

/* As %g would. */
static char *lay_out(decimal number, char *out)
{
    char buffer[MOST_DIGITS];
    const char *digits = write_digits(number.digits, buffer + MOST_DIGITS);
    int count = (int)(buffer + MOST_DIGITS - digits);
    int leading = count + number.exponent - 1;
    int before = leading < -4 ? 1 : leading + 1; /* digits before the point */
    for (int k = 0; k < before; k++)
        *out++ = (char)(k < count ? digits[k] : '0');
    if (before <= 0)
        *out++ = '0';
    if (before < count) {
        *out++ = '.';
        for (; before < 0; before++)
            *out++ = '0';
        memcpy(out, digits + before, (size_t)(count - before));
        out += count - before;
    }
    if (leading < -4) {
        *out++ = 'e';
        *out++ = '-';
        *out++ = (char)('0' + -leading / 10);
        *out++ = (char)('0' + -leading % 10);
    }
    return out;
}

static int format_slowly(double value, char text[TC_NUMBER_SIZE])
{
    int length = 0;
    for (int digits = 15; digits <= 17; digits++) {
        length = snprintf(text, TC_NUMBER_SIZE, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    return length;
}

int tc_number_format(double value, char text[TC_NUMBER_SIZE])
{
    double size = fabs(value);
    decimal number = {0};
    if (size < 1e15 && size == (double)(int64_t)size)
        number.digits = (uint64_t)size;
    else if (!(size < 1e15) || !find_shortest(size, &number))
        return format_slowly(value, text);
    text[0] = '-';
    char *end = lay_out(number, text + (value < 0));
    *end = '\0';
    return (int)(end - text);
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
