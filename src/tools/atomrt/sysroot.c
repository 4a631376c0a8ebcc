#include "tools/atomrt/sysroot.h"

#include "tools/common.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* As in Linux. */
enum { MOST_LINKS = 40 };

/* Without links or a final slash, so "/" is empty. */
static char *sysroot;
static struct stat sysroot_status;

void use_sysroot(const char *folder)
{
    free(sysroot);
    sysroot = realpath(folder, NULL);
    if (!sysroot || stat(sysroot, &sysroot_status) != 0)
        die(EXIT_USAGE, "--sysroot %s: %s", folder, strerror(errno));
    if (!S_ISDIR(sysroot_status.st_mode))
        die(EXIT_USAGE, "--sysroot %s: not a folder", folder);
    if (strcmp(sysroot, "/") == 0)
        *sysroot = '\0';
}

bool has_sysroot(void)
{
    return sysroot != NULL;
}

char *in_sysroot(const char *path)
{
    return format_text("%s%s%s", sysroot ? sysroot : "", sysroot && *path != '/' ? "/" : "", path);
}

static void replace(char **text, char *replacement)
{
    free(*text);
    *text = replacement;
}

/* Takes `done` over, which has no links. Returns it with `path` added, or null for a loop. */
static char *walk(char *done, const char *path, unsigned *links)
{
    char *names = format_text("%s", path);
    if (*path == '/')
        done[strlen(sysroot)] = '\0';
    for (char *rest = names, *name; done && (name = strsep(&rest, "/"));) {
        if (!*name || strcmp(name, ".") == 0)
            continue;
        char target[PATH_MAX] = "";
        char *next = format_text("%s/%s", done, name);
        if (strcmp(name, "..") == 0 && access(next, F_OK) == 0) {
            if (strlen(done) > strlen(sysroot))
                *strrchr(done, '/') = '\0';
        } else if (readlink(next, target, sizeof target - 1) < 0) {
            replace(&done, format_text("%s", next));
        } else if (++*links <= MOST_LINKS) {
            done = walk(done, target, links);
        } else {
            replace(&done, NULL);
        }
        free(next);
    }
    free(names);
    return done;
}

char *follow_links(const char *path)
{
    size_t length = sysroot ? strlen(sysroot) : 0;
    if (!length || strncmp(path, sysroot, length) != 0 || path[length] != '/') {
        char *real = realpath(path, NULL);
        return real ? real : format_text("%s", path);
    }
    unsigned links = 0;
    char *real = walk(format_text("%s", sysroot), path + length, &links);
    return real ? real : format_text("%s", "");
}

bool can_access(const char *path, int how)
{
    /* Without a sysroot the kernel follows the links itself, in one call. */
    char *real = sysroot ? follow_links(path) : NULL;
    bool is_allowed = access(real ? real : path, how) == 0;
    free(real);
    return is_allowed;
}

mode_t mode_of(const char *path)
{
    struct stat status;
    char *real = follow_links(path);
    mode_t mode = stat(real, &status) == 0 ? status.st_mode : 0;
    free(real);
    return mode;
}

/* What follows the first folder of an absolute path that is the sysroot, or null. */
static const char *after_sysroot(const char *path)
{
    for (const char *end = path; *end;) {
        end = strchrnul(end + 1, '/');
        char *folder = format_text("%.*s", (int)(end - path), path);
        struct stat status;
        bool is_sysroot = stat(folder, &status) == 0 && status.st_dev == sysroot_status.st_dev &&
                          status.st_ino == sysroot_status.st_ino;
        free(folder);
        if (is_sysroot && strncmp(end, "/../", 4) != 0)
            return end;
    }
    return NULL;
}

char *locate(const char *path)
{
    if (!sysroot || !*path)
        return format_text("%s", path);
    char *here = *path == '/' ? NULL : getcwd(NULL, 0);
    char *absolute = format_text("%s%s%s", here ? here : "", here ? "/" : "", path);
    const char *inside = after_sysroot(absolute);
    char *found = in_sysroot(inside ? inside : path);
    /* Such as a program that is yet to be installed in the image. */
    bool is_outside = !inside && (*path != '/' || !can_access(found, F_OK));
    char *real = is_outside ? realpath(path, NULL) : NULL;
    if (real)
        replace(&found, real);
    free(absolute);
    free(here);
    return found;
}

int list_folder(const char *folder, const char *pattern, struct names *paths)
{
    char *real = follow_links(folder);
    struct dirent **entries = NULL;
    int count = scandir(real, &entries, NULL, alphasort);
    int error = count < 0 ? errno : 0;
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (strcmp(name, ".") != 0 && strcmp(name, "..") != 0 && fnmatch(pattern, name, 0) == 0)
            add_name(paths, format_text("%s%s%s", folder,
                                        folder[strlen(folder) - 1] == '/' ? "" : "/", name));
        free(entries[i]);
    }
    free(entries);
    free(real);
    return error;
}

char *read_file(const char *path, size_t *size)
{
    char *real = follow_links(path);
    /* Non-blocking, so that a FIFO is not awaited. */
    int descriptor = open(real, O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    free(real);
    if (descriptor < 0)
        return NULL;
    struct stat status;
    size_t room = fstat(descriptor, &status) == 0 ? (size_t)status.st_size : 0;
    char *bytes = resize_array(NULL, room + 1, 1);
    ssize_t length = read(descriptor, bytes, room);
    close(descriptor);
    *size = length > 0 ? (size_t)length : 0;
    bytes[*size] = '\0';
    return bytes;
}
