#include "report/text.h"

enum { LINE_WIDTH = 66 };

int tc_text_printable(const char *text)
{
    static const unsigned least[] = {0, 0, 0xA0, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)text;
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8)
        return bytes[0] >= ' ' && bytes[0] < 0x7F;
    int length = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
    unsigned code = bytes[0] & (0x7FU >> length);
    for (int k = 1; k < length; k++) {
        if ((bytes[k] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (bytes[k] & 0x3FU);
    }
    bool surrogate = code >= 0xD800 && code < 0xE000;
    bool character = code <= 0x10FFFF && !surrogate && (code & 0xFFFE) != 0xFFFE;
    return character && code >= least[length] ? length : 0;
}

void tc_text_write(FILE *out, const char *text)
{
    while (*text) {
        int length = tc_text_printable(text);
        fwrite(length ? text : " ", 1, length ? (size_t)length : 1, out);
        text += length ? length : 1;
    }
}

const char *tc_model_title(const tc_model *model)
{
    return model->source.name ? model->source.name : model->source.path;
}

void tc_text_state(FILE *out, const tc_model *model, const double *x)
{
    for (int i = 0, width = 0; i < model->states; i++) {
        if (i > 0)
            fputs(width > LINE_WIDTH ? ",\n    " : ", ", out);
        width = (width > LINE_WIDTH ? 0 : width) + 2;
        width += fprintf(out, "%s = %.10g", model->state_names[i], x[i] + 0.0);
    }
    fputc('\n', out);
}

void tc_text_stability(FILE *out, int unstable, int on_axis)
{
    if (unstable < 0)
        fputs("stability unknown", out);
    else if (unstable > 0)
        fprintf(out, "unstable (%d root%s to the right)", unstable, unstable > 1 ? "s" : "");
    else if (on_axis > 0)
        fprintf(out, "marginal (%d root%s on the imaginary axis)", on_axis, on_axis > 1 ? "s" : "");
    else
        fputs("stable", out);
}
