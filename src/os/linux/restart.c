#include "os/restart.h"

#ifdef HAS_RESTARTABLE_TABLE

#include "os/elf/notes.h"
#include "os/linux/call_numbers.h"
#include "os/threads.h"

#include <errno.h>
#include <link.h>
#include <signal.h>
#include <sys/auxv.h>
#include <sys/syscall.h>
#include <unistd.h>

#define LINUX_VERSION(major, minor) ((major) << 16 | (minor) << 8)

/* From a note of this name and type, packed a byte to each part. 0 if there is none. */
static uint32_t version_in_notes(const char *notes, size_t size)
{
    enum { VERSION_TYPE = 0 };
    struct note_walk walk = {notes, size, 4};
    const uint32_t *version;
    size_t version_size;
    while ((version = next_note(&walk, "Linux", sizeof "Linux", VERSION_TYPE, &version_size)))
        if (version_size == sizeof *version)
            return *version;
    return 0;
}

/* The vDSO says it, which spares a call to uname. */
static uint32_t kernel_version(void)
{
    int saved_errno = errno;
    const char *vdso = (const char *)getauxval(AT_SYSINFO_EHDR);
    errno = saved_errno;
    const ElfW(Ehdr) *file = (const void *)vdso;
    uint32_t version = 0;
    for (size_t i = 0; vdso && !version && i < file->e_phnum; i++) {
        const ElfW(Phdr) *header = (const ElfW(Phdr) *)(vdso + file->e_phoff) + i;
        if (header->p_type == PT_NOTE)
            version = version_in_notes(vdso + header->p_offset, header->p_filesz);
    }
    return version;
}

const char *atomrt_obstacle_to_restarts(void)
{
    if (!&__rseq_size || __rseq_size == 0)
        return "the C library has not registered rseq";
    uint32_t version = kernel_version();
    /* The first whose membarrier aborts the restartable sequences of other threads. */
    if (version < LINUX_VERSION(5, 10))
        return "the vDSO does not show Linux 5.10 or later";
#ifdef __aarch64__
    /*
     * These can resume a preempted owner inside its restartable sequence, after its slot was taken
     * over. Linux commit 411c1cf43039 mends that, but a version number does not show a backport.
     */
    if (version >= LINUX_VERSION(6, 19) && version < LINUX_VERSION(7, 1))
        return "Linux 6.19 and 7.0 do not always abort restartable sequences on arm64";
#endif
    return NULL;
}

/* Unregistering with a wrong signature changes nothing, and only a registered area gets EPERM. */
static bool kernel_knows_area(void)
{
    enum { SMALLEST_AREA = 32, UNREGISTER = 1, WRONG_SIGNATURE = 0 };
    int saved_errno = errno;
    syscall(RSEQ_CALL, port_thread_id() + (uintptr_t)restart_area_offset(),
            __rseq_size < SMALLEST_AREA ? SMALLEST_AREA : __rseq_size, UNREGISTER, WRONG_SIGNATURE);
    bool is_known = errno == EPERM;
    errno = saved_errno;
    return is_known;
}

COLD bool atomrt_is_bare_task(void)
{
    /* Libc does not know a child of clone without CLONE_VM either, but that stays registered. */
    return atomrt_is_unknown_to_libc() && !kernel_knows_area();
}

/* The bare call, since libc's would leave cancellation unblocked. */
static COLD uint64_t change_signals(int how, uint64_t mask)
{
    int saved_errno = errno;
    uint64_t old = 0;
    syscall(SYS_rt_sigprocmask, how, &mask, &old, sizeof mask);
    errno = saved_errno;
    return old;
}

#define BIT(signal) (UINT64_C(1) << ((signal)-1))
#define PAGE_FAULTS (BIT(SIGSEGV) | BIT(SIGBUS))

uint64_t atomrt_block_signals(void)
{
    /* The kernel kills a thread that raises one of these while it is blocked. */
    return change_signals(SIG_BLOCK,
                          ~(PAGE_FAULTS | BIT(SIGTRAP) | BIT(SIGSYS) | BIT(SIGILL) | BIT(SIGFPE)));
}

uint64_t atomrt_unblock_faults(void)
{
    uint64_t old = change_signals(SIG_UNBLOCK, PAGE_FAULTS);
    return old & PAGE_FAULTS ? old : 0;
}

void atomrt_restore_signals(uint64_t mask)
{
    change_signals(SIG_SETMASK, mask);
}

#endif
