/* The model's equations and parameters, as the page shows them. */
#include "report/page/html.h"
#include "report/page/mathml.h"
#include "report/page/page.h"

static void begin_row(const char *words, FILE *out)
{
    tc_html_print(out, "<tr><td class='aside'>%s</td><th><math displaystyle='true'>", words);
}

/* The text as it was typed shows when the pointer rests on it. */
static void end_row(const tc_model *model, const char *right_side, FILE *out)
{
    tc_html_print(out, "<mo form='infix'>=</mo></math></th><td title='%s'>", right_side);
    tc_mathml_write_terms(out, model, right_side);
    fputs("</td></tr>\n", out);
}

static void write_equation(const tc_model *model, int state, FILE *out)
{
    const tc_setting *equation = &model->source.equations.items[state];
    const tc_setting *order = tc_settings_find(&model->source.orders, equation->name);
    const char *d = model->boundary == TC_NO_DOMAIN ? "d" : "∂";
    if (model->left_sides[state] == TC_CONSTRAINT) {
        fputs("<tr><td class='aside'>for <math>", out);
        tc_mathml_write(out, model, equation->name);
        fputs("</math></td><th><math><mn>0</mn>", out);
    } else if (order) {
        begin_row("", out);
        fputs("<msup><mi>D</mi>", out);
        tc_mathml_write(out, model, order->text);
        fputs("</msup>", out);
        tc_mathml_write(out, model, equation->name);
    } else {
        begin_row("", out);
        fprintf(out, "<mfrac><mrow><mi mathvariant='normal'>%s</mi>", d);
        tc_mathml_write(out, model, equation->name);
        fprintf(out, "</mrow><mrow><mi mathvariant='normal'>%s</mi><mi>t</mi></mrow></mfrac>", d);
    }
    end_row(model, equation->text, out);
}

static void write_definitions(const tc_model *model, FILE *out)
{
    const tc_source *source = &model->source;
    const char *words = "where";
    for (int k = 0; k < source->definitions.count; k++, words = "") {
        begin_row(words, out);
        tc_mathml_write(out, model, source->definitions.items[k].name);
        end_row(model, source->definitions.items[k].text, out);
    }
    for (int k = 0; k < source->functions.count; k++, words = "") {
        begin_row(words, out);
        tc_mathml_write(out, model, source->functions.items[k].name);
        fputs("<mo stretchy='false'>(</mo>", out);
        for (int j = 0; j < source->formals[k].count; j++) {
            fputs(j ? "<mo>,</mo>" : "", out);
            tc_mathml_write(out, model, source->formals[k].items[j].name);
        }
        fputs("<mo stretchy='false'>)</mo>", out);
        end_row(model, source->functions.items[k].text, out);
    }
}

void tc_page_model(const tc_page *page, FILE *out)
{
    const tc_model *model = page->model;
    const tc_source *source = &model->source;
    fputs("<div class='wide'><table class='equations'><tbody>\n", out);
    if (source->characteristic.text) {
        begin_row("", out);
        fputs("<mn>0</mn>", out);
        end_row(model, source->characteristic.text, out);
    } else {
        for (int i = 0; i < model->states; i++)
            write_equation(model, i, out);
    }
    write_definitions(model, out);
    fputs("</tbody></table></div>\n", out);
    for (int k = 0; k < source->domain.count; k++)
        tc_html_print(out, "<p>The domain's %s is <code>%s</code>.</p>\n",
                      source->domain.items[k].name, source->domain.items[k].text);
    for (int k = 0; k < model->parameters; k++) {
        fputs(k ? "</math>,</span> <span class='whole'><math>"
                : "<p>Parameters: <span class='whole'><math>",
              out);
        tc_mathml_write(out, model, model->parameter_names[k]);
        fputs("<mo>=</mo>", out);
        tc_mathml_write(out, model, page->parameter_texts[k]);
    }
    fputs(model->parameters ? "</math>.</span></p>\n" : "", out);
}
