/* Lines as a program printed them, from what terminals, mail and forums made of them. */
#ifndef ATOMRT_TOOLS_PCIE_PASTE_H
#define ATOMRT_TOOLS_PCIE_PASTE_H

#include <stdbool.h>

/* What may lie between a line and the one before it. A fence is the edge of a block of code. */
enum { GAP_FENCE = 1, GAP_BLANK = 2 };

struct line {
    char *text;      /* never empty; without quotation marks in front, and with single spaces */
    unsigned number; /* in the input, from 1 */
    unsigned indent;
    unsigned lost_columns; /* the indent, and the spaces that followed a space */
    unsigned gap;
};

struct paste {
    char *rest;
    unsigned number;
    bool is_double_spaced;
    bool follows_fence;
};

/* Both change the text, which is as normalise_text gives it. After the last line, `gap` is set. */
struct paste open_paste(char *text);
bool next_line(struct paste *paste, struct line *line);

#endif
