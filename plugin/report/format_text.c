/* GCC's format, which editors and CI systems already know how to follow. */
#include "report/formats.h"

#include "report/path.h"
#include "report/utf8.h"

#include <inttypes.h>
#include <string.h>

/* Control characters would start a line of their own, or command the terminal. */
static void add_plain(struct text *out, const char *string)
{
    for (; *string; string++) {
        bool is_c1 = *string == '\xc2' && (unsigned char)string[1] < 0xa0;
        bool is_c0 = ((unsigned char)*string < ' ' && *string != '\t') || *string == 0x7f;
        text_append(out, is_c0 || is_c1 ? "?" : string, 1);
        string += is_c1;
    }
}

static void add_file(struct text *out, const struct report *report, const char *file)
{
    add_plain(out, *file ? path_shorten(file, report->root) : "phial");
}

static void add_code(struct text *out, const struct location *location)
{
    if (!location->code)
        return;
    size_t start = out->length;
    text_format(out, "%5" PRIu32, location->line);
    int margin = (int)(out->length - start);
    text_add(out, " | ");
    add_plain(out, location->code);
    text_add(out, "\n");
    if (!location->column || location->column > strlen(location->code))
        return;
    text_format(out, "%*s | ", margin, "");
    for (uint32_t i = 0; i + 1 < location->column; i++)
        if (!utf8_continues(location->code[i]))
            text_add(out, location->code[i] == '\t' ? "\t" : " ");
    text_add(out, "^\n");
}

static void add_path(struct text *out, const struct report *report, const struct record *record)
{
    uint32_t number = 0;
    VECTOR_EACH (step, &record->path) {
        text_format(out, "  (%" PRIu32 ") ", ++number);
        if (step->location.line) {
            add_file(out, report, step->location.file);
            text_format(out, ":%" PRIu32 ": ", step->location.line);
        }
        add_plain(out, step->message);
        text_add(out, "\n");
    }
}

static void add_finding(struct text *out, const struct report *report, const struct record *record)
{
    add_file(out, report, record->location.file);
    if (record->location.line)
        text_format(out, ":%" PRIu32, record->location.line);
    if (record->location.line && record->location.column)
        text_format(out, ":%" PRIu32, record->location.column);
    text_add(out, ": warning: ");
    add_plain(out, record->message);
    text_add(out, " [phial-");
    add_plain(out, record->check);
    text_add(out, "]");
    if (record->cwe)
        text_format(out, " [CWE-%d]", record->cwe);
    text_add(out, "\n");
    add_code(out, &record->location);
    add_path(out, report, record);
}

static void add_stale(struct text *out, const struct report *report,
                      const struct baseline_entry *entry)
{
    struct text line = {0};
    text_format(&line, "%s:%" PRIu32 ": note: stale entry, no longer occurs: %s in '%s' (%s): %s",
                report->baseline, entry->line, entry->check, entry->function, entry->file,
                entry->message);
    add_plain(out, text_string(&line));
    text_add(out, "\n");
    text_free(&line);
}

void format_text(struct text *out, const struct report *report)
{
    const struct record *previous = NULL;
    VECTOR_EACH (record, &report->findings) {
        if (*record->function && (!previous || strcmp(previous->function, record->function) ||
                                  strcmp(previous->location.file, record->location.file))) {
            add_file(out, report, record->location.file);
            text_add(out, ": In function '");
            add_plain(out, record->function);
            text_add(out, "':\n");
        }
        add_finding(out, report, record);
        previous = record;
    }
    VECTOR_EACH (entry, &report->stale)
        add_stale(out, report, entry);
}

void format_summary(struct text *out, const struct report *report)
{
    uint32_t count = report->findings.count, stale = report->stale.count;
    text_format(out, "%" PRIu32 " finding%s", count, count == 1 ? "" : "s");
    if (report->baselined)
        text_format(out, ", %" PRIu32 " more in the baseline", report->baselined);
    if (report->suppressed)
        text_format(out, ", %" PRIu32 " suppressed", report->suppressed);
    if (stale)
        text_format(out, ", %" PRIu32 " stale baseline %s", stale,
                    stale == 1 ? "entry" : "entries");
}
