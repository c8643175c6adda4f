/* One page that needs nothing else. All of it is written here, so it reads without scripts too;
 * page.js only filters the findings and joins their steps with arrows. */
#include "report/formats.h"

#include "report/markup.h"
#include "report/path.h"
#include "report/picture.h"
#include "report/utf8.h"
#include "support/file.h"

#include <stdlib.h>
#include <string.h>

EMBED_FILE(page_style, "report/page.css");
EMBED_FILE(page_script, "report/page.js");

enum {
    CONTEXT_LINES = 2, /* around each step */
    LONGEST_GAP = 8,   /* lines between two steps that are shown rather than folded */
    MOST_OPEN = 20,    /* with more findings than this, all start closed */
    DEEPEST_INDENT = 6,
};

/* A step, or the finding itself where the path does not end on it. */
struct event {
    struct record_step step;
    int number; /* 0 for the finding itself */
    bool is_fault;
};

typedef VECTOR_OF(struct event) event_vector;

static bool on_same_line(const struct location *a, const struct location *b)
{
    return a->line == b->line && !strcmp(a->file, b->file);
}

static event_vector list_events(struct arena *arena, const struct record *record)
{
    event_vector events = {0};
    bool shows_fault = false;
    VECTOR_EACH (step, &record->path) {
        shows_fault |= on_same_line(&step->location, &record->location);
        VECTOR_PUSH(arena, &events, {*step, (int)events.count + 1, false});
    }
    if (!shows_fault)
        VECTOR_PUSH(arena, &events,
                    {{record->location, record->function, 0, record->message}, 0, false});
    VECTOR_LAST(&events).is_fault = true;
    return events;
}

static void add_line(struct text *out, uint32_t line, const char *code, bool has_event)
{
    markup_format(out, "<div class=\"line%s\"><b>%d</b><code>%s</code></div>\n",
                  has_event ? " hit" : "", (int)line, code ? code : "");
}

/* The bubble is indented by the line's own tabs and a space for each other character. */
static void add_event(struct text *out, const struct event *event)
{
    const struct location *location = &event->step.location;
    markup_format(out, "<div class=\"step%s\" data-number=\"%d\"><b></b><code>",
                  event->is_fault ? " fault" : "", event->number);
    for (uint32_t i = 0; location->code && location->code[i] && i + 1 < location->column; i++)
        if (!utf8_continues(location->code[i]))
            text_add(out, location->code[i] == '\t' ? "\t" : " ");
    markup_format(out, event->number ? "</code><p><i>%d</i> " : "</code><p>", event->number);
    markup_format(out, "%s</p></div>\n", event->step.message);
}

static int compare_events(const void *left, const void *right)
{
    const struct event *a = left, *b = right;
    if (a->step.location.line != b->step.location.line)
        return a->step.location.line < b->step.location.line ? -1 : 1;
    return a->number - b->number;
}

/* Only then are the lines around the quoted ones taken from the file. */
static bool source_is_unchanged(const struct report *report, const struct event *events,
                                uint32_t count)
{
    for (uint32_t i = 0; i < count; i++) {
        const struct location *location = &events[i].step.location;
        const char *line = sources_line(report->sources, location->file, location->line);
        if (!line || !location->code || strcmp(line, location->code) != 0)
            return false;
    }
    return true;
}

static void add_context(struct text *out, const struct report *report, const char *file,
                        uint32_t first, uint32_t last)
{
    for (uint32_t line = first; line <= last; line++) {
        const char *code = sources_line(report->sources, file, line);
        if (code)
            add_line(out, line, code, false);
    }
}

/* What lies between two lines with events; `above` is 0 before the first. */
static void add_gap(struct text *out, const struct report *report, const char *file, uint32_t above,
                    uint32_t below, bool has_source)
{
    if (below == above + 1)
        return;
    if (has_source && above && below - above - 1 <= LONGEST_GAP) {
        add_context(out, report, file, above + 1, below - 1);
        return;
    }
    if (has_source && above)
        add_context(out, report, file, above + 1, above + CONTEXT_LINES);
    if (above)
        text_add(out, "<div class=\"line\"><b>&#8942;</b></div>\n");
    if (has_source)
        add_context(out, report, file, below > CONTEXT_LINES ? below - CONTEXT_LINES : 1,
                    below - 1);
}

/* The events of one stay in one function, over its source. */
static void add_frame(struct text *out, const struct report *report, struct event *events,
                      uint32_t count)
{
    const struct record_step first = events[0].step;
    const char *file = first.location.file;
    markup_format(out, "<section class=\"frame depth%d\"><h3>%s <span>%s</span></h3>\n",
                  (int)(first.depth < DEEPEST_INDENT ? first.depth : DEEPEST_INDENT),
                  first.function, path_shorten(file, report->root));
    qsort(events, count, sizeof *events, compare_events);
    bool has_source = source_is_unchanged(report, events, count);
    uint32_t above = 0;
    for (uint32_t i = 0; i < count; i++) {
        const struct location *location = &events[i].step.location;
        if (location->line != above) {
            add_gap(out, report, file, above, location->line, has_source);
            add_line(out, location->line, location->code, true);
        }
        above = location->line;
        add_event(out, &events[i]);
    }
    if (has_source)
        add_context(out, report, file, above + 1, above + CONTEXT_LINES);
    text_add(out, "</section>\n");
}

static bool in_same_frame(const struct record_step *a, const struct record_step *b)
{
    return a->depth == b->depth && !strcmp(a->function, b->function) &&
           !strcmp(a->location.file, b->location.file);
}

static void add_path(struct text *out, const struct report *report, const struct record *record)
{
    struct arena arena = {0};
    event_vector events = list_events(&arena, record);
    text_add(out, "<div class=\"path\">\n");
    for (uint32_t first = 0, end = 0; first < events.count; first = end) {
        while (end < events.count &&
               in_same_frame(&events.items[first].step, &events.items[end].step))
            end++;
        add_frame(out, report, events.items + first, end - first);
    }
    text_add(out, "</div>\n");
    arena_free(&arena);
}

static void add_picture(struct text *out, const char *dot)
{
    struct picture picture;
    text_add(out, "<figure>");
    if (picture_parse(&picture, dot)) {
        picture_draw(out, &picture);
        text_add(out,
                 "<figcaption>A heap that may break the contract. A double ring stands for any "
                 "number of cells; what is dashed may be absent.</figcaption>");
    } else {
        markup_format(out, "<code>%s</code>", dot);
    }
    text_add(out, "</figure>\n");
    picture_free(&picture);
}

static void add_finding(struct text *out, const struct report *report, const struct record *record)
{
    const char *file = path_shorten(record->location.file, report->root);
    markup_format(out,
                  "<details class=\"finding\" data-check=\"%s\" data-file=\"%s\" "
                  "data-level=\"%d\"%s>\n<summary><span class=\"check\">%s</span> "
                  "<span class=\"message\">%s</span> <span class=\"place\">%s:%d",
                  record->check, file, record->level,
                  report->findings.count <= MOST_OPEN ? " open" : "", record->check,
                  record->message, file, (int)record->location.line);
    markup_format(out, *record->function ? " in %s" : "%s", record->function);
    text_add(out, "</span></summary>\n");
    add_path(out, report, record);
    if (record->picture)
        add_picture(out, record->picture);
    markup_format(out, "<footer>%s &middot; ", record->level > 1 ? "likely" : "certain");
    if (record->cwe)
        markup_format(out, "CWE-%d &middot; ", record->cwe);
    markup_format(out, "<code>%s</code></footer>\n</details>\n", record->fingerprint);
}

static void add_stale(struct text *out, const struct report *report)
{
    if (!report->stale.count)
        return;
    markup_format(out, "<h2>Entries of %s that no longer occur</h2>\n<ul id=\"stale\">\n",
                  report->baseline);
    VECTOR_EACH (entry, &report->stale)
        markup_format(out,
                      "<li><span class=\"check\">%s</span> %s <span class=\"place\">%s in "
                      "%s</span></li>\n",
                      entry->check, entry->message, entry->file, entry->function);
    text_add(out, "</ul>\n");
}

void format_html(struct text *out, const struct report *report)
{
    struct text summary = {0};
    format_summary(&summary, report);
    text_format(out,
                "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
                "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
                "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
                "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
                "<title>phial: %s</title>\n<style>\n%s</style>\n</head>\n<body>\n"
                "<header><h1>phial</h1><p>%s</p></header>\n",
                summary.bytes, page_style, summary.bytes);
    text_add(out, "<form id=\"filters\" hidden>\n"
                  "<input id=\"search\" type=\"search\" placeholder=\"Search\" "
                  "aria-label=\"Search\">\n"
                  "<select id=\"check\" aria-label=\"Check\"><option>All checks</select>\n"
                  "<select id=\"file\" aria-label=\"File\"><option>All files</select>\n"
                  "<select id=\"level\" aria-label=\"Level\"><option>All levels</select>\n"
                  "<button id=\"fold\" type=\"button\">Open or close all</button>\n"
                  "<output id=\"shown\"></output>\n</form>\n<main>\n");
    VECTOR_EACH (record, &report->findings)
        add_finding(out, report, record);
    if (!report->findings.count)
        text_add(out, "<p id=\"clean\">No findings.</p>\n");
    add_stale(out, report);
    text_format(out, "</main>\n<script>\n%s</script>\n</body>\n</html>\n", page_script);
    text_free(&summary);
}
