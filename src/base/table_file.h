/*
 * A shared table's file, as far as the tools know it too. This is a stored format, which
 * docs/format.md gives in full: every later release must go on opening it.
 */
#ifndef ATOMRT_BASE_TABLE_FILE_H
#define ATOMRT_BASE_TABLE_FILE_H

#include "base/base.h"

#define TABLE_DIRECTORY "/dev/shm"
#define TABLE_PREFIX TABLE_DIRECTORY "/atomrt."
#define TABLE_NAME_RULE "a table's name is 1 to 63 letters, digits, dots, hyphens and underscores"

enum { TABLE_MAGIC = 0x74726d61, TABLE_FORMAT = 1, TABLE_FILE_SIZE = 8320 };
enum { LONGEST_TABLE_NAME = 63, LONGEST_USER_ID = 10 };
enum { TABLE_PATH_SIZE = sizeof TABLE_PREFIX + LONGEST_USER_ID + 1 + LONGEST_TABLE_NAME };

struct table_header {
    uint32_t magic; /* written last, so 0 while the table is unfinished */
    uint32_t format;
    /* Processes that differ in these would not agree on the mutex, or on what goes to the table. */
    struct table_kind {
        uint32_t pointer_size;
        uint32_t mutex_size;
        char port[16];
        char c_library[16];
    } kind;
    char name[LONGEST_TABLE_NAME + 1];
    uint32_t is_robust; /* whether the mutexes are */
};

enum table_contents {
    CONTENTS_READABLE,
    CONTENTS_UNFINISHED,
    CONTENTS_UNKNOWN_FORMAT,
    CONTENTS_WRONG_SIZE,
    CONTENTS_WRONG_MAGIC
};

/* `header` is zeros beyond the file's end. The format comes first, since it decides the size. */
static inline enum table_contents judge_contents(const struct table_header *header, int64_t size)
{
    if (header->magic == TABLE_MAGIC && header->format != TABLE_FORMAT)
        return CONTENTS_UNKNOWN_FORMAT;
    if (size != 0 && size != TABLE_FILE_SIZE)
        return CONTENTS_WRONG_SIZE;
    if (header->magic != TABLE_MAGIC)
        return header->magic == 0 ? CONTENTS_UNFINISHED : CONTENTS_WRONG_MAGIC;
    return CONTENTS_READABLE;
}

static inline bool is_table_name(const char *name)
{
    size_t length = 0;
    for (char c; name && (c = name[length]); length++)
        if (!(c >= 'a' && c <= 'z') && !(c >= 'A' && c <= 'Z') && !(c >= '0' && c <= '9') &&
            c != '.' && c != '-' && c != '_')
            return false;
    return length > 0 && length <= LONGEST_TABLE_NAME;
}

static inline char *append_text(char *end, const char *text)
{
    while (*text)
        *end++ = *text++;
    *end = '\0';
    return end;
}

/* The prefix, the user's ID, a dot and the name, which must be valid or empty. */
static inline void write_table_path(char path[TABLE_PATH_SIZE], uint32_t user, const char *name)
{
    char number[LONGEST_USER_ID + sizeof "."];
    char *digit = number + LONGEST_USER_ID;
    append_text(digit, ".");
    do
        *--digit = (char)('0' + user % 10);
    while (user /= 10);
    append_text(append_text(append_text(path, TABLE_PREFIX), digit), name);
}

#endif
