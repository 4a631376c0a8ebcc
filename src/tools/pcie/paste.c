#include "tools/pcie/paste.h"

#include "tools/pcie/markup.h"
#include "tools/pcie/words.h"

/* Goes by the lines that end in a flag or begin a row of hex, since prose is often spaced so. */
static bool is_double_spaced(const char *text)
{
    size_t lines = 0;
    size_t spaced = 0;
    for (const char *end; (end = strchr(text, '\n')) != NULL; text = end + 1) {
        if (end - text < 4 || !(end[-1] == '+' || end[-1] == '-' || after(text + 1, "0: ")))
            continue;
        lines++;
        spaced += end[1 + strspn(end + 1, " >\1")] == '\n';
    }
    return spaced >= 6 && 10 * spaced >= 9 * lines;
}

struct paste open_paste(char *text)
{
    remove_markup(text);
    return (struct paste){.rest = text, .number = 1, .is_double_spaced = is_double_spaced(text)};
}

/* Returns how many it has removed between words. */
static unsigned squeeze_spaces(char *text)
{
    char *out = text;
    unsigned removed = 0;
    for (const char *in = text; *in; in++) {
        if (*in != ' ')
            removed = (unsigned)(in - out);
        if (*in != ' ' || (in[1] != ' ' && in[1] != '\0'))
            *out++ = *in;
    }
    *out = '\0';
    return removed;
}

bool next_line(struct paste *paste, struct line *line)
{
    unsigned blanks = 0;
    *line = (struct line){0};
    while (*paste->rest && !line->text) {
        for (; *paste->rest == JOINED; paste->rest++)
            paste->number++;
        char *start = paste->rest;
        char *end = start + strcspn(start, "\n\2\3");
        line->number = paste->number;
        line->indent = (unsigned)strspn(start, " >");
        line->gap |= paste->follows_fence ? GAP_FENCE : 0;
        if (start + line->indent < end)
            line->text = start + line->indent;
        else if (!paste->follows_fence && *end != FENCE && ++blanks > paste->is_double_spaced)
            line->gap |= GAP_BLANK;
        paste->follows_fence = *end == FENCE;
        paste->number += *end == '\n';
        paste->rest = end + (*end != '\0');
        *end = '\0';
    }
    if (line->text)
        line->lost_columns = line->indent + squeeze_spaces(line->text);
    return line->text != NULL;
}
