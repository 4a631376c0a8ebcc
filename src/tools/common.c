#include "tools/common.h"

#include "atomrt/atomrt.h"

#include <errno.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static LIKE_PRINTF(1, 0) void complain(const char *format, va_list arguments)
{
    char message[2048];
    vsnprintf(message, sizeof message, format, arguments);
    fflush(stdout);
    fprintf(stderr, "%s: ", tool_name);
    print_for_terminal(stderr, message);
    fputc('\n', stderr);
}

void print_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
}

void die(int status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    complain(format, arguments);
    va_end(arguments);
    exit(status);
}

void die_of_option(int answer, char **argv)
{
    /*
     * Inside a cluster of short options, optind has not moved on yet. After one that lacks its
     * value, musl's is past the null.
     */
    char letter[] = {'-', (char)optopt, '\0'};
    const char *last = argv[optind - 1];
    const char *option = !last || (optopt && strncmp(last, "--", 2) != 0) ? letter : last;
    die(EXIT_USAGE,
        answer == ':' ? "option '%s' needs a value; see '%s --help'"
                      : "unknown option '%s'; see '%s --help'",
        option, tool_name);
}

int finish_output(int status)
{
    if (fflush(stdout) != 0 || ferror(stdout))
        die(EXIT_USAGE, "cannot write the output: %s", strerror(errno));
    return status;
}

void print_version(void)
{
    printf("%s %s\n", tool_name, ATOMRT_VERSION);
}

void *resize_array(void *array, size_t count, size_t item_size)
{
    void *resized = count < SIZE_MAX / item_size ? realloc(array, count * item_size + 1) : NULL;
    if (!resized)
        die(EXIT_USAGE, "out of memory");
    return resized;
}

void *grow_array(void *array, size_t count, size_t item_size)
{
    /* The room doubles whenever the count reaches a power of two. */
    return (count & (count - 1)) == 0 ? resize_array(array, 2 * count + 1, item_size) : array;
}

char *format_text(const char *format, ...)
{
    char *text;
    va_list arguments;
    va_start(arguments, format);
    int length = vasprintf(&text, format, arguments);
    va_end(arguments);
    if (length < 0)
        die(EXIT_USAGE, "out of memory");
    return text;
}

char *next_item(char **list, char separator)
{
    char *item = *list;
    *list = strchr(item, separator);
    if (*list)
        *(*list)++ = '\0';
    return item;
}

/* The length of the UTF-8 character at `text`, or 0 if it is invalid or could steer a terminal. */
static size_t printable_length(const unsigned char *text)
{
    static const uint32_t smallest[] = {0, 0, 0xa0, 0x800, 0x10000};
    if (*text < 0x80)
        return *text >= ' ' && *text != 0x7f;
    size_t length = *text >= 0xf8   ? 0
                    : *text >= 0xf0 ? 4
                    : *text >= 0xe0 ? 3
                    : *text >= 0xc0 ? 2
                                    : 0;
    uint32_t code = *text & (0x7fU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((text[i] & 0xc0) != 0x80)
            return 0;
        code = code << 6 | (text[i] & 0x3f);
    }
    bool is_surrogate = code >= 0xd800 && code <= 0xdfff;
    bool changes_direction =
        (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
    return code < smallest[length] || code > 0x10ffff || is_surrogate || changes_direction ? 0
                                                                                           : length;
}

static void print_escaped(FILE *stream, const char *text, bool as_json)
{
    for (const unsigned char *next = (const unsigned char *)text; *next;) {
        size_t length = printable_length(next);
        if (length == 0) {
            fprintf(stream, as_json ? "\\u%04x" : "\\x%02x", *next++);
            continue;
        }
        if (as_json && (*next == '"' || *next == '\\'))
            fputc('\\', stream);
        fwrite(next, 1, length, stream);
        next += length;
    }
}

void print_for_terminal(FILE *stream, const char *text)
{
    print_escaped(stream, text, false);
}

void print_json_string(FILE *stream, const char *text)
{
    fputc('"', stream);
    print_escaped(stream, text, true);
    fputc('"', stream);
}

void print_json_text(FILE *stream, const char *before, const char *text)
{
    fputs(before, stream);
    if (text)
        print_json_string(stream, text);
    else
        fputs("null", stream);
}
