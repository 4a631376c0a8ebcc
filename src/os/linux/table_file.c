/*
 * Opening a shared table's file. Every user holds a shared flock on it, which the mapping keeps
 * after the descriptor is closed. Creating or removing the table takes the exclusive one. The
 * kernel drops the locks of a process that dies, so a creator's death leaves only an unfinished
 * file, which the next process makes anew.
 *
 * Calls that libc makes cancellation points are bare.
 */
#include "os/sharing.h"

#include "arch/word.h"
#include "os/kernel.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <unistd.h>

/* On 32-bit glibc, plain fstat refuses a large inode number. */
#if defined(__GLIBC__) && !defined(__USE_FILE_OFFSET64)
#define file_status stat64
#define get_file_status fstat64
#else
#define file_status stat
#define get_file_status fstat
#endif

enum { OWNER_ONLY = S_IRUSR | S_IWUSR, REOPENING_NAP_NS = 100 * 1000, EXIT_UNSHARED = 127 };

/* Not reasons for the caller: each leads to opening the file again. */
static const char unfinished[] = "unfinished";
static const char removed[] = "removed";

static const char is_a_link[] = "the table's file is a link";
static const char is_not_regular[] = "the table's file is not a regular file";

static const char *explain_error(int error)
{
    switch (error) {
    case ELOOP: return is_a_link;
    case EISDIR: return is_not_regular;
    case ENOENT: return "there is no " TABLE_DIRECTORY;
    case EACCES: return "permission for the table's file in " TABLE_DIRECTORY " is denied";
    case EROFS: return TABLE_DIRECTORY " is read-only";
    case ENOSPC: return TABLE_DIRECTORY " is full";
    case EMFILE: return "no file descriptor is free";
    default: return "the system refuses to open, lock or map the table's file";
    }
}

static const char *check_privacy(int file, struct file_status *status)
{
    if (get_file_status(file, status) != 0)
        return explain_error(errno);
    if (!S_ISREG(status->st_mode))
        return is_not_regular;
    if (status->st_uid != geteuid())
        return "the table's file belongs to another user";
    if (status->st_mode & (S_IRWXG | S_IRWXO))
        return "the table's file has permissions for other users";
    return status->st_nlink == 0 ? removed : status->st_nlink > 1 ? is_a_link : NULL;
}

/* The caller holds a lock. The header is read only if the file has one. */
static const char *check_contents(int file, const struct table_header *wanted)
{
    struct file_status status;
    struct table_header found = {0};
    const char *problem = check_privacy(file, &status);
    if (problem)
        return problem;
    if (syscall(SYS_read, file, &found, sizeof found) < 0)
        return explain_error(errno);
    switch (judge_contents(&found, status.st_size)) {
    case CONTENTS_UNFINISHED: return unfinished;
    case CONTENTS_WRONG_SIZE: return "the table's file has the wrong size";
    case CONTENTS_UNKNOWN_FORMAT:
    case CONTENTS_WRONG_MAGIC: return "the table has another format";
    case CONTENTS_READABLE: break;
    }
    if (memcmp(&found.kind, &wanted->kind, sizeof found.kind) != 0)
        return "the table is for another CPU or C library";
    return memcmp(found.name, wanted->name, sizeof found.name) == 0
               ? NULL
               : "the table's file has been renamed";
}

static const char *map_file(int file, void **table)
{
    *table = mmap(NULL, TABLE_FILE_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    return *table == MAP_FAILED ? explain_error(errno) : NULL;
}

void atomrt_unmap_table_file(void *table)
{
    syscall(SYS_munmap, table, TABLE_FILE_SIZE);
}

/* The caller holds the exclusive lock. */
static const char *create_table(int file, const struct table_header *wanted,
                                void (*furnish)(void *table))
{
    /* Whatever the umask. */
    syscall(SYS_fchmod, file, OWNER_ONLY);
    /* The size changes in one step. Without its pages, a full file system would raise SIGBUS. */
    if (ftruncate(file, TABLE_FILE_SIZE) != 0)
        return explain_error(errno);
    if (posix_fallocate(file, 0, TABLE_FILE_SIZE) == ENOSPC)
        return explain_error(ENOSPC);
    void *table;
    const char *problem = map_file(file, &table);
    if (problem)
        return problem;
    struct table_header *header = memset(table, 0, TABLE_FILE_SIZE);
    *header = *wanted;
    furnish(table);
    /* Release: a creator that is killed must not leave the magic number without the rest. */
    word_store(&header->magic, TABLE_MAGIC, ORDER_RELEASE);
    atomrt_unmap_table_file(table);
    return NULL;
}

/* Opens the file, locks it in that way and checks it. Unless *file is -1, the caller closes it. */
static const char *open_and_check(const struct table_header *wanted, int lock, int *file)
{
    char path[TABLE_PATH_SIZE];
    struct file_status status;
    write_table_path(path, geteuid(), wanted->name);
    *file =
        (int)syscall(SYS_openat, AT_FDCWD, path,
                     O_RDWR | O_CREAT | O_NOFOLLOW | O_NOCTTY | O_NONBLOCK | O_CLOEXEC, OWNER_ONLY);
    /* Before locking too, since another user could keep a file of theirs locked. */
    const char *problem = *file < 0 ? explain_error(errno) : check_privacy(*file, &status);
    if (problem)
        return problem;
    while (syscall(SYS_flock, *file, lock) != 0)
        if (errno != EINTR)
            return errno == EWOULDBLOCK ? NULL : explain_error(errno);
    return check_contents(*file, wanted);
}

COLD const char *atomrt_map_table_file(const struct table_header *wanted,
                                       void (*furnish)(void *table), void **table)
{
    for (;; atomrt_sleep_for(REOPENING_NAP_NS)) {
        int file;
        const char *problem = open_and_check(wanted, LOCK_SH, &file);
        if (!problem)
            problem = map_file(file, table);
        syscall(SYS_close, file);
        if (problem != unfinished && problem != removed)
            return problem;
        /* Without waiting: a rival may finish the table first, and then hold its lock for good. */
        bool creates = open_and_check(wanted, LOCK_EX | LOCK_NB, &file) == unfinished;
        problem = creates ? create_table(file, wanted, furnish) : NULL;
        syscall(SYS_close, file);
        if (problem)
            return problem;
    }
}

COLD void atomrt_stop_unshared(const char *reason)
{
    static const char opening[] = "atomrt: ATOMRT_SHARE cannot be honoured: ";
    const struct iovec line[] = {
        {(void *)opening, sizeof opening - 1}, {(void *)reason, strlen(reason)}, {"\n", 1}};
    syscall(SYS_writev, STDERR_FILENO, line, COUNT_OF(line));
    syscall(SYS_exit_group, EXIT_UNSHARED);
    __builtin_trap();
}
