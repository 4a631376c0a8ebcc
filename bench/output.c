#include "output.h"

#include "tools/common.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const struct {
    const char *extension;
    void (*print)(const struct report *report);
} formats[FORMAT_COUNT] = {
    {"txt", print_table}, {"csv", print_csv}, {"json", print_json}, {"svg", print_chart}};

/* Returns its path, which the caller frees. Earlier results are never overwritten. */
static char *create_file(const char *stem, int format)
{
    char *path = format_text("%s.%s", stem, formats[format].extension);
    int file = open(path, O_WRONLY | O_CREAT | O_EXCL, 0666);
    if (file < 0)
        die(EXIT_USAGE, "cannot create %s: %s", path, strerror(errno));
    close(file);
    return path;
}

void check_files(const char *stem)
{
    for (int format = 0; format < FORMAT_COUNT; format++) {
        char *path = create_file(stem, format);
        unlink(path);
        free(path);
    }
}

void write_report(const struct report *report, enum format format, const char *stem)
{
    formats[format].print(report);
    finish_output(EXIT_SUCCESS);
    for (int saved = 0; stem && saved < FORMAT_COUNT; saved++) {
        char *path = create_file(stem, saved);
        if (!freopen(path, "w", stdout))
            die(EXIT_USAGE, "cannot open %s: %s", path, strerror(errno));
        formats[saved].print(report);
        finish_output(EXIT_SUCCESS);
        free(path);
    }
}
