/* Listing and removing the user's shared tables, by the locking rules of docs/format.md. */
#include "base/table_file.h"
#include "tools/atomrt/commands.h"
#include "tools/common.h"

#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

static int open_table(const char *path)
{
    return open(path, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
}

/* Otherwise the caller holds the exclusive lock, until it closes the file. */
static bool is_in_use(int file)
{
    return file >= 0 && flock(file, LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

/* The caller frees it. */
static char *describe_table(int file, const struct stat *status)
{
    struct table_header header = {0};
    if (!S_ISREG(status->st_mode) || status->st_nlink > 1)
        return format_text("refused: a link, or not a regular file");
    if (status->st_uid != geteuid() || (status->st_mode & (S_IRWXG | S_IRWXO)))
        return format_text("refused: not private to you");
    if (file < 0 || read(file, &header, sizeof header) < 0)
        return format_text("refused: unreadable");
    switch (judge_contents(&header, status->st_size)) {
    case CONTENTS_UNFINISHED: return format_text("unfinished");
    case CONTENTS_WRONG_SIZE: return format_text("refused: the wrong size");
    case CONTENTS_WRONG_MAGIC: return format_text("refused: another format");
    case CONTENTS_UNKNOWN_FORMAT:
        return format_text("format %u, which this release does not know", (unsigned)header.format);
    case CONTENTS_READABLE: break;
    }
    return format_text("format %d, %.16s, %u-bit, %.16s", TABLE_FORMAT, header.kind.port,
                       8 * (unsigned)header.kind.pointer_size, header.kind.c_library);
}

static void list_table(const char *path, size_t prefix_length, int name_width)
{
    struct stat status;
    if (lstat(path, &status) != 0)
        return;
    int file = S_ISREG(status.st_mode) ? open_table(path) : -1;
    char *description = describe_table(file, &status);
    const char *state = is_in_use(file) ? "in use" : "idle";
    /* Before printing, which may block: the lock keeps a starting process waiting. */
    if (file >= 0)
        close(file);
    print_for_terminal(stdout, path + prefix_length);
    printf("%*s  %-6s  ", name_width - (int)strlen(path + prefix_length), "", state);
    print_for_terminal(stdout, description);
    putchar('\n');
    free(description);
}

int list_tables(void)
{
    char prefix[TABLE_PATH_SIZE];
    write_table_path(prefix, geteuid(), "");
    char *pattern = format_text("%s*", prefix);
    glob_t found = {0};
    int error = glob(pattern, GLOB_ERR, NULL, &found);
    if (error && error != GLOB_NOMATCH)
        die(EXIT_USAGE, "cannot read " TABLE_DIRECTORY ": %s", strerror(errno));
    size_t longest = strlen(prefix);
    for (size_t i = 0; i < found.gl_pathc; i++)
        longest = strlen(found.gl_pathv[i]) > longest ? strlen(found.gl_pathv[i]) : longest;
    for (size_t i = 0; i < found.gl_pathc; i++)
        list_table(found.gl_pathv[i], strlen(prefix), (int)(longest - strlen(prefix)));
    globfree(&found);
    free(pattern);
    return EXIT_SUCCESS;
}

/* Returns null, or why it cannot. */
static const char *remove_table(const char *name)
{
    char path[TABLE_PATH_SIZE];
    struct stat status;
    write_table_path(path, geteuid(), name);
    int file = open_table(path);
    /* A link, or a file that we may not read, is in nobody's use. */
    if (file < 0 && errno != ELOOP && errno != EACCES)
        return errno == ENOENT ? "there is no such table" : strerror(errno);
    const char *problem = NULL;
    if (is_in_use(file))
        problem = "it is in use, and its processes would no longer exclude later ones";
    /* If another command has just removed it, the name may be a new table's. */
    else if ((file < 0 || fstat(file, &status) != 0 || status.st_nlink > 0) && unlink(path) != 0)
        problem = strerror(errno);
    if (file >= 0)
        close(file);
    return problem;
}

int remove_tables(char **names)
{
    for (char **name = names; *name; name++)
        if (!is_table_name(*name))
            die(EXIT_USAGE, TABLE_NAME_RULE);
    int status = EXIT_SUCCESS;
    for (; *names; names++) {
        const char *problem = remove_table(*names);
        if (problem) {
            print_warning("cannot remove %s: %s", *names, problem);
            status = EXIT_FAILURE;
        }
    }
    return status;
}
