#include "base/encoding.h"

#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, DOS_END_OF_FILE = 0x1A, UNITS_SAMPLED = 256 };

static bool is_surrogate(uint32_t c)
{
    return c >= 0xD800 && c <= 0xDFFF;
}

uint32_t tc_utf8_next(const char **text)
{
    static const uint32_t least[] = {0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)*text;
    *text += bytes[0] != 0;
    if (bytes[0] < 0x80)
        return bytes[0];
    int more = (bytes[0] >= 0xC0) + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    uint32_t c = bytes[0] & (0x7FU >> more);
    for (int k = 1; k <= more; k++) {
        if ((bytes[k] & 0xC0) != 0x80)
            return TC_NOT_UTF8;
        c = c << 6 | (bytes[k] & 0x3FU);
    }
    if (more == 0 || c < least[more] || c > 0x10FFFF || is_surrogate(c))
        return TC_NOT_UTF8;
    *text += more;
    return c;
}

char *tc_utf8_put(char *out, uint32_t character)
{
    static const uint32_t leads[] = {0, 0xC0, 0xE0, 0xF0};
    int more = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);
    *out++ = (char)(leads[more] | character >> 6 * more);
    while (more-- > 0)
        *out++ = (char)(0x80 | (character >> 6 * more & 0x3F));
    return out;
}

/* The code units of UTF-16 or UTF-32. */
typedef struct units {
    const unsigned char *bytes;
    size_t count;
    int width;
    bool big_endian;
} units;

static uint32_t unit_at(units u, size_t index)
{
    uint32_t value = 0;
    for (int k = 0; k < u.width; k++)
        value = value << 8 | u.bytes[index * u.width + (u.big_endian ? k : u.width - 1 - k)];
    return value;
}

/* Without a mark, wide text shows by its many ASCII characters, each padded with zero bytes. */
static bool looks_like(units u)
{
    size_t sampled = u.count < UNITS_SAMPLED ? u.count : UNITS_SAMPLED;
    size_t ascii = 0;
    for (size_t k = 0; k < sampled; k++)
        ascii += unit_at(u, k) >= '\t' && unit_at(u, k) < 0x7F;
    return sampled > 0 && (unit_at(u, 0) == BYTE_ORDER_MARK || 2 * ascii > sampled);
}

/* The width is 0 for text in single bytes. */
static units find_units(const char *bytes, size_t size)
{
    for (int kind = 0; kind < 4; kind++) {
        int width = kind < 2 ? 4 : 2;
        units u = {(const unsigned char *)bytes, size / width, width, kind % 2 == 1};
        if (looks_like(u))
            return u;
    }
    return (units){0};
}

static char *decode_units(units u, char *out)
{
    for (size_t k = 0; k < u.count; k++) {
        uint32_t c = unit_at(u, k);
        if (c >> 10 == 0xD800 >> 10 && k + 1 < u.count && unit_at(u, k + 1) >> 10 == 0xDC00 >> 10)
            c = 0x10000 + ((c & 0x3FF) << 10 | (unit_at(u, ++k) & 0x3FF));
        out = tc_utf8_put(out, c > 0x10FFFF || is_surrogate(c) ? TC_NOT_UTF8 : c);
    }
    return out;
}

/* Turns CR LF, a lone CR, and the CR CR LF of a file converted twice, into LF. Returns the end. */
static char *unify_line_ends(char *text, const char *end)
{
    char *out = text;
    for (const char *c = text; c < end; c++) {
        if (*c != '\r')
            *out++ = *c;
        else if (c[1] != '\n' && !(c[1] == '\r' && c[2] == '\n'))
            *out++ = '\n';
    }
    *out = '\0';
    return out;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t beyond_latin_1[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? beyond_latin_1[byte - 0x80] : byte;
}

bool tc_is_utf8(const char *text, const char *end)
{
    while (text < end) {
        const char *start = text;
        if ((unsigned char)*text < 0x80)
            text++;
        else if (tc_utf8_next(&text) == TC_NOT_UTF8 && text == start + 1)
            return false;
    }
    return true;
}

/* Decides line by line, so that one old comment does not spoil a file that is otherwise UTF-8. */
static void decode_lines(const char *text, tc_decoded *decoded)
{
    char *out = decoded->text;
    for (int line = 1; *text; line++) {
        const char *end = text + strcspn(text, "\n");
        end += *end == '\n';
        bool valid = tc_is_utf8(text, end);
        if (!valid && !decoded->guessed_line)
            decoded->guessed_line = line;
        for (; text < end; text++) {
            if (valid)
                *out++ = *text;
            else
                out = tc_utf8_put(out, from_windows_1252((unsigned char)*text));
        }
    }
    decoded->length = (size_t)(out - decoded->text);
}

static const char *what_it_is(const char *bytes, size_t size)
{
    if (size >= 4 && memcmp(bytes, "PK\3\4", 4) == 0)
        return "a zip archive or an office document, and not a text file";
    if (size >= 2 && memcmp(bytes, "\x1F\x8B", 2) == 0)
        return "a compressed file, and not a text file";
    return "not a text file";
}

tc_status tc_decode(const char *path, const char *bytes, size_t size, tc_decoded *decoded,
                    tc_arena *arena, tc_error *error)
{
    tc_arena scratch = {0};
    units wide = find_units(bytes, size);
    char *text = TC_NEW(&scratch, char, wide.width ? 2 * size + 1 : size + 1);
    if (!text)
        return TC_NO_MEMORY;
    char *end = wide.width ? decode_units(wide, text) : (char *)memcpy(text, bytes, size) + size;
    end = unify_line_ends(text, end);
    if (end > text && end[-1] == DOS_END_OF_FILE)
        *--end = '\0';
    while (strncmp(text, "\xEF\xBB\xBF", 3) == 0)
        text += 3;

    tc_status status = TC_OK;
    size_t length = (size_t)(end - text);
    if (strlen(text) < length || (wide.width && size % wide.width != 0))
        status = TC_FAIL(error, TC_BAD_INPUT, "%s: this is %s; save it as plain text in UTF-8",
                         path, what_it_is(bytes, size));
    if (status == TC_OK) {
        size_t room = tc_is_utf8(text, end) ? length : 3 * length;
        *decoded = (tc_decoded){.text = TC_NEW(arena, char, room + 1)};
        status = tc_arena_status(arena);
    }
    if (status == TC_OK)
        decode_lines(text, decoded);
    tc_arena_release(&scratch);
    return status;
}
