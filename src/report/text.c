#include "report/text.h"

#include "base/encoding.h"

enum { LINE_WIDTH = 66 };

int tc_text_printable(const char *text)
{
    const char *end = text;
    uint32_t c = tc_utf8_next(&end);
    bool malformed = c == TC_NOT_UTF8 && end == text + 1;
    bool control = c < ' ' || (c >= 0x7F && c < 0xA0);
    bool noncharacter = (c & 0xFFFE) == 0xFFFE;
    return malformed || control || noncharacter ? 0 : (int)(end - text);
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

enum { STATES_OF_LARGE_MODEL = 6 };

void tc_text_state(FILE *out, const tc_model *model, const double *x)
{
    if (model->source.characteristic.text) {
        fputs("that of the characteristic equation\n", out);
        return;
    }
    int shown = tc_model_is_large(model) ? STATES_OF_LARGE_MODEL : model->states;
    for (int i = 0, width = 0; i < shown; i++) {
        if (i > 0)
            fputs(width > LINE_WIDTH ? ",\n    " : ", ", out);
        width = (width > LINE_WIDTH ? 0 : width) + 2;
        width += fprintf(out, "%s = %.10g", model->state_names[i], x[i] + 0.0);
    }
    if (shown < model->states)
        fprintf(out, ", and %d more, which --format json gives", model->states - shown);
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

void tc_text_cell(FILE *out, double value, const char *missing, char end)
{
    if (isnan(value))
        fprintf(out, "%17s%c", missing, end);
    else
        fprintf(out, "%17.10g%c", value + 0.0, end);
}
