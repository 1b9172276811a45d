/* Bytes to UTF-8, against the C library's iconv. */
#include <iconv.h>

#include "base/encoding.h"
#include "support/reading.h"

static const char sample[] = "# Müller’s café – µ\nx = 1;\n";
static const char wide_sample[] = "τ = 1; # 𝛽 is outside the basic plane\n";

static size_t encode(const char *encoding, const char *text, char *bytes, size_t room)
{
    iconv_t converter = iconv_open(encoding, "UTF-8");
    char *in = (char *)text;
    char *out = bytes;
    size_t left = strlen(text);
    assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
    iconv_close(converter);
    return (size_t)(out - bytes);
}

static void assert_decodes(const char *bytes, size_t size, const char *text, int guessed_line)
{
    tc_arena arena = {0};
    tc_decoded decoded;
    assert_int_equal(tc_decode("f", bytes, size, &decoded, &arena, NULL), TC_OK);
    assert_string_equal(decoded.text, text);
    assert_int_equal(decoded.length, strlen(text));
    assert_int_equal(decoded.guessed_line, guessed_line);
    tc_arena_release(&arena);
}

TEST(every_form_of_unicode_is_read_with_and_without_a_mark)
{
    const char *encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};
    for (int k = 0; k < 2 * COUNT(encodings); k++) {
        char bytes[512];
        size_t size = encode(encodings[k / 2], k % 2 ? "\xEF\xBB\xBF" : "", bytes, 8);
        size += encode(encodings[k / 2], wide_sample, bytes + size, 500);
        assert_decodes(bytes, size, wide_sample, 0);
    }
}

TEST(windows_1252_is_read_line_by_line)
{
    char bytes[512];
    assert_decodes(bytes, encode("WINDOWS-1252", sample, bytes, sizeof bytes), sample, 1);
    const char mixed[] = "τ\n# caf\xE9\nτ\n";
    assert_decodes(mixed, strlen(mixed), "τ\n# café\nτ\n", 2);
}

TEST(line_ends_become_one_kind)
{
    const char bytes[] = "a\r\nb\rc\r\r\nd\n\r\ne\r\x1A";
    assert_decodes(bytes, strlen(bytes), "a\nb\nc\nd\n\ne\n", 0);
    assert_decodes("", 0, "", 0);
}

TEST(what_is_not_text_is_named)
{
    const struct {
        const char *bytes;
        size_t size;
        const char *what;
    } cases[] = {{"PK\3\4\0\0\x88\x99", 8, "office document"},
                 {"\x1F\x8B\x08\0\x88\x99", 6, "compressed"},
                 {"a = 1;\0 b = 2;", 14, "not a text file"},
                 {"\xFF\xFEx\0y", 5, "not a text file"}};
    for (int k = 0; k < COUNT(cases); k++) {
        tc_arena arena = {0};
        tc_decoded decoded;
        tc_error error;
        assert_int_equal(tc_decode("f", cases[k].bytes, cases[k].size, &decoded, &arena, &error),
                         TC_BAD_INPUT);
        assert_contains(error.message, cases[k].what);
        tc_arena_release(&arena);
    }
}

TEST(characters_round_trip_and_false_ones_are_noticed)
{
    for (uint32_t c = 1; c <= 0x10FFFF; c += c < 0x900 ? 1 : 97) {
        char bytes[TC_LONGEST_UTF8 + 1] = {0};
        const char *end = tc_utf8_put(bytes, c);
        const char *at = bytes;
        bool surrogate = c >= 0xD800 && c <= 0xDFFF;
        assert_int_equal(tc_utf8_next(&at), surrogate ? TC_NOT_UTF8 : c);
        assert_ptr_equal(at, surrogate ? bytes + 1 : end);
    }
    const char *false_ones[] = {"\x80", "\xC0\xAF", "\xE2\x88", "\xF4\x90\x80\x80",
                                "\xF8\x90\x80\x80"};
    for (int k = 0; k < COUNT(false_ones); k++)
        assert_int_equal(tc_utf8_next(&false_ones[k]), TC_NOT_UTF8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(every_form_of_unicode_is_read_with_and_without_a_mark),
        cmocka_unit_test(windows_1252_is_read_line_by_line),
        cmocka_unit_test(line_ends_become_one_kind),
        cmocka_unit_test(what_is_not_text_is_named),
        cmocka_unit_test(characters_round_trip_and_false_ones_are_noticed),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
