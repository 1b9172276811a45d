/* The page's outline and style. */
#include "report/page/page.h"

#include "report/page/html.h"
#include "report/text.h"

/* The policy lets the page load nothing and run nothing. */
static const char head[] =
    "<!DOCTYPE html>\n<html lang='en'>\n<head>\n<meta charset='utf-8'>\n"
    "<meta name='viewport' content='width=device-width, initial-scale=1'>\n"
    "<meta http-equiv='Content-Security-Policy' "
    "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:\">\n"
    "<style>\n"
    "body { font: 16px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff;\n"
    "  max-width: 50em; margin: 2em auto; padding: 0 1em; overflow-wrap: anywhere }\n"
    "h1 { font-size: 1.5em; line-height: 1.25; margin-bottom: .3em }\n"
    "h2 { font-size: 1.2em; margin-top: 1.8em; border-bottom: 1px solid #ccc }\n"
    "h1, h2, .lead { break-after: avoid }\n"
    ".answer { border-left: 4px solid #0072b2; background: #eef5fa; padding: .4em 1em;\n"
    "  margin: 1em 0; font-size: 1.08em; white-space: pre-line }\n"
    ".failure { border-left: 4px solid #d55e00; background: #fdf1e8; padding: .4em 1em }\n"
    ".aside { color: #4a4a4a; font-size: .88em }\n"
    "p.aside { margin: .4em 0 }\n"
    ".wide { overflow-x: auto }\n"
    "table { border-collapse: collapse; margin: .7em 0; font-size: .92em;\n"
    "  font-variant-numeric: tabular-nums; overflow-wrap: normal }\n"
    ".matrix p { margin: .5em 0 0 }\n"
    "th, td { text-align: left; vertical-align: baseline; padding: .15em .55em }\n"
    "thead th { border-bottom: 1px solid #666 }\n"
    "tbody th { font-weight: normal; color: #4a4a4a; white-space: nowrap }\n"
    ".equations th { text-align: right; color: inherit; padding-right: 0 }\n"
    ".equations td { padding: .35em .55em .35em 0 }\n"
    "math { font-size: 1.12em; margin: .1em 0 }\n"
    ".dense { font-size: .82em }\n"
    ".ruled td { border-top: 1px solid #e2e2e2 }\n"
    ".n { text-align: right; white-space: nowrap }\n"
    ".whole { white-space: nowrap }\n"
    ".critical { background: #eef5fa }\n"
    ".refuted { color: #a33f00; font-weight: bold }\n"
    ".confirmed { color: #00664a }\n"
    "sub, sup { line-height: 0 }\n"
    "code, pre { font: .9em/1.4 ui-monospace, monospace; overflow-wrap: anywhere }\n"
    "pre { white-space: pre-wrap; background: #f5f5f5; padding: .7em; font-size: .78em }\n"
    "figure { margin: 1.2em 0 }\n"
    "figure svg { display: block; width: 100%; max-width: 702px; height: auto }\n"
    "figure, tr, .answer, .matrix { break-inside: avoid }\n"
    "@page { margin: 18mm }\n"
    "@media print { body { font-size: 10pt; margin: 0; padding: 0; max-width: none }\n"
    "  figure svg { max-width: 145mm; max-height: 185mm } .wide { overflow: visible } }\n"
    "</style>\n";

static void write_notes(const tc_page_section *section, FILE *out)
{
    for (int k = 0; k < section->note_count; k++)
        tc_html_print(out, "<p class='aside'>Note: %s.</p>\n", section->notes[k]);
}

static void write_failure(const tc_page_section *section, FILE *out)
{
    if (section->failure)
        tc_html_print(out, "<p class='failure'>This %s: %s.</p>\n",
                      section->data ? "is incomplete" : "could not be computed", section->failure);
}

/* What closes a section: its trouble, its notes, and how to repeat it. */
static void write_remarks(const tc_page_section *section, FILE *out)
{
    write_failure(section, out);
    write_notes(section, out);
    if (section->command)
        tc_html_print(out, "<p class='aside'><code>%s</code></p>\n", section->command);
}

/* The notes on the crossings stand with the answer, and not under their figure. */
static void write_figure(const tc_page *page, tc_page_section_name name, FILE *out)
{
    tc_page_section section = page->sections[name];
    if (!section.command)
        return;
    if (name == TC_PAGE_CRITICAL)
        section.note_count = 0;
    fputs("<figure>\n", out);
    if (section.svg)
        tc_html_svg(out, section.svg, section.caption, (int)name + 1);
    tc_html_print(out, "<p class='aside'>%s</p>\n", section.caption);
    if (section.undrawn)
        tc_html_print(out, "<p class='failure'>The figure was not drawn: %s.</p>\n",
                      section.undrawn);
    write_remarks(&section, out);
    fputs("</figure>\n", out);
}

static void write_answer(const tc_page *page, FILE *out)
{
    const tc_page_section *section = &page->sections[TC_PAGE_CRITICAL];
    if (page->answer && *page->answer)
        tc_html_print(out, "<p class='answer'>%s</p>\n", page->answer);
    write_failure(section, out);
    if (section->data)
        tc_page_summary(section->data, out);
    if (page->sections[TC_PAGE_CLAIMS].data) {
        fputs("<p><a href='#claims'>The model's claims</a>: ", out);
        tc_verdicts_write_tally(page->sections[TC_PAGE_CLAIMS].data, out);
        fputs("</p>\n", out);
    }
    write_notes(section, out);
}

/* Writes the heading, and gives the section's result, if any. */
static const void *begin_section(const tc_page_section *section, const char *id,
                                 const char *heading, FILE *out)
{
    fprintf(out, "<h2 id='%s'>%s</h2>\n", id, heading);
    return section->data;
}

static void write_steady_sections(const tc_page *page, FILE *out)
{
    const tc_page_section *section = &page->sections[TC_PAGE_EQUILIBRIA];
    if (begin_section(section, "equilibria", "Equilibria", out))
        tc_page_equilibria(section->data, out);
    write_remarks(section, out);
    section = &page->sections[TC_PAGE_LINEARIZATION];
    if (begin_section(section, "linearization", "Linearization", out)) {
        tc_html_print(out,
                      "<p class='lead'>At %s, a small departure y from the equilibrium obeys <span "
                      "class='whole'>y′(t) = Σ M<sub>k</sub> "
                      "y(t − d<sub>k</sub>).</span></p>\n",
                      page->point);
        tc_page_matrices(section->data, out);
    }
    write_remarks(section, out);
}

static void write_crossings(const tc_page *page, FILE *out)
{
    const tc_page_section *section = &page->sections[TC_PAGE_CRITICAL];
    if (begin_section(section, "crossings", "Crossings of the imaginary axis", out))
        tc_page_crossings(section->data, out);
    write_figure(page, TC_PAGE_CRITICAL, out);
    write_figure(page, TC_PAGE_ROOTS, out);
}

static void write_claims(const tc_page *page, FILE *out)
{
    const tc_page_section *section = &page->sections[TC_PAGE_CLAIMS];
    if (begin_section(section, "claims", "Claims", out))
        tc_page_verdicts(section->data, out);
    if (page->model->source.claim_count == 0)
        fputs("<p>The model file makes no claims to check.</p>\n", out);
    write_remarks(section, out);
}

static void write_html(const void *data, FILE *out)
{
    const tc_page *page = data;
    const tc_source *source = &page->model->source;
    fputs(head, out);
    tc_html_print(out, "<title>%s</title>\n</head>\n<body>\n", tc_model_title(page->model));
    tc_html_print(out, "<h1>%s</h1>\n", tc_model_title(page->model));
    if (source->citation)
        tc_html_print(out, "<p class='aside'>%s</p>\n", source->citation);
    write_answer(page, out);
    fputs("<h2 id='model'>Model</h2>\n", out);
    tc_page_model(page, out);
    write_steady_sections(page, out);
    write_crossings(page, out);
    fputs("<h2 id='simulations'>Simulations</h2>\n", out);
    write_figure(page, TC_PAGE_BELOW, out);
    write_figure(page, TC_PAGE_ABOVE, out);
    fputs("<h2 id='diagram'>Bifurcation diagram</h2>\n", out);
    write_figure(page, TC_PAGE_DIAGRAM, out);
    write_claims(page, out);
    fputs("<h2 id='reproduce'>To reproduce this page</h2>\n", out);
    tc_html_print(out, "<p class='lead'>Run taucrit %s as</p>\n", tc_version());
    tc_html_print(out, "<pre>%s</pre>\n", page->command);
    tc_html_print(out, "<p class='lead'>where <code>%s</code> holds</p>\n", source->path);
    tc_html_print(out, "<pre id='source'>\n%s</pre>\n</body>\n</html>\n", source->text);
}

/* What became of each section. The numbers are for its own command to give. */
static void write_json(const void *data, json_t *object)
{
    static const char *const names[TC_PAGE_SECTIONS] = {
        "critical", "equilibria", "linearization", "roots", "below", "above", "diagram", "claims"};
    const tc_page *page = data;
    if (page->sections[TC_PAGE_CRITICAL].data)
        tc_critical_view.json(page->sections[TC_PAGE_CRITICAL].data, object);
    json_t *sections = tc_json_nest(object, "parts", json_object());
    for (int k = 0; k < TC_PAGE_SECTIONS; k++) {
        const tc_page_section *section = &page->sections[k];
        json_object_set_new(
            sections, names[k],
            json_pack("{so so sb}", "command", tc_json_text(section->command), "error",
                      tc_json_text(section->failure ? section->failure : section->undrawn), "drawn",
                      section->svg != NULL));
    }
}

const tc_view tc_page_view = {.json = write_json, .html = write_html};
