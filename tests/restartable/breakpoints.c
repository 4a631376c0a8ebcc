#include "breakpoints.h"

#include "area.h"

#include <link.h>
#include <signal.h>
#include <sys/mman.h>

#if defined(__aarch64__)
static const uint32_t trap = 0xd4200000;
#define COUNTER(context) (context)->uc_mcontext.pc
enum { TRAP_ADVANCES = 0 };
#elif defined(__x86_64__)
static const uint8_t trap = 0xcc;
#define COUNTER(context) (context)->uc_mcontext.gregs[REG_RIP]
enum { TRAP_ADVANCES = 1, TRAP_FLAG = 0x100 };
#else
#define COUNTER(context) *(uintptr_t *)(context)
static const uint8_t trap;
enum { TRAP_ADVANCES = 0 };
#endif

enum { MOST_PLACES = 4000 };

static unsigned char *code;
static unsigned char *original;
static size_t code_size;

static struct place surveyed[MOST_PLACES];
static size_t surveyed_count;
static bool *is_surveyed;
static volatile bool is_surveying;

static struct place goal;
static unsigned commits_left;
static void (*on_arrival)(void);
static unsigned char *armed;

static void patch(unsigned char *address, const void *bytes, size_t size)
{
    memcpy(address, bytes, size);
    __builtin___clear_cache((char *)address, (char *)address + size);
}

static void mend(unsigned char *address)
{
    patch(address, original + (address - code), sizeof trap);
}

static void arm(unsigned char *address)
{
    if (armed)
        mend(armed);
    if ((armed = address))
        patch(armed, &trap, sizeof trap);
}

static void survey(unsigned char *address)
{
    if ((size_t)(address - code) >= code_size || is_surveyed[address - code])
        return;
    is_surveyed[address - code] = true;
    struct place place = {.address = address};
    const struct descriptor *rseq = own_area()->descriptor;
    if (rseq && (size_t)(address - rseq->start) < rseq->length)
        place = (struct place){address, rseq->start, rseq->start + rseq->length};
    REQUIRE(surveyed_count < MOST_PLACES);
    surveyed[surveyed_count++] = place;
}

#ifndef __x86_64__
enum { EXCLUSIVE_SPAN = 4 };

/* The LDXR with which a restartable sequence begins to arm its descriptor. */
static bool is_exclusive_load(const unsigned char *address)
{
    uint32_t instruction;
    memcpy(&instruction, address, sizeof instruction);
    return instruction >> 10 == 0xc85f7c00 >> 10;
}
#endif

static void on_trap(int signal, siginfo_t *info, void *data)
{
    ucontext_t *context = data;
    unsigned char *address = (unsigned char *)COUNTER(context);
    (void)signal, (void)info;
    if (!armed) {
        survey(address);
#ifdef __x86_64__
        greg_t *flags = &context->uc_mcontext.gregs[REG_EFL];
        *flags = is_surveying ? *flags | TRAP_FLAG : *flags & ~(greg_t)TRAP_FLAG;
#else
        mend(address);
        /* A trap between an exclusive load and its store would make the store fail. */
        for (size_t i = 1; is_exclusive_load(address) && i <= EXCLUSIVE_SPAN; i++) {
            survey(address + i * sizeof trap);
            mend(address + i * sizeof trap);
        }
#endif
        return;
    }
    /* Inside a restartable sequence the kernel has moved the counter already. */
    if (address == armed + TRAP_ADVANCES)
        COUNTER(context) -= TRAP_ADVANCES;
    /* A stop at the restartable sequence's first instruction or after its last aborts nothing. */
    if (commits_left && armed == goal.rseq_start) {
        arm(goal.rseq_end);
    } else if (commits_left) {
        arm(--commits_left ? goal.rseq_start : goal.address);
    } else {
        arm(NULL);
        on_arrival();
    }
}

/* By its section, since the segment may hold data too. The largest executable one is .text. */
static int find_code(struct dl_phdr_info *module, size_t size, void *unused)
{
    (void)size, (void)unused;
    if (!strstr(module->dlpi_name, "libatomic.so"))
        return false;
    ElfW(Ehdr) header;
    ElfW(Shdr) section;
    FILE *file = fopen(module->dlpi_name, "rb");
    REQUIRE(file && fread(&header, sizeof header, 1, file) &&
            fseek(file, (long)header.e_shoff, SEEK_SET) == 0);
    for (size_t i = 0; i < header.e_shnum && fread(&section, sizeof section, 1, file); i++)
        if ((section.sh_flags & SHF_EXECINSTR) && section.sh_size > code_size) {
            code = (unsigned char *)(module->dlpi_addr + section.sh_addr);
            code_size = section.sh_size;
        }
    fclose(file);
    return code != NULL;
}

void prepare_breakpoints(void)
{
    REQUIRE(dl_iterate_phdr(find_code, NULL));
    size_t lead = (uintptr_t)code % page_size();
    if (mprotect(code - lead, code_size + lead, PROT_READ | PROT_WRITE | PROT_EXEC) != 0)
        skip("code cannot be made writable here");
    REQUIRE((original = malloc(code_size)) && (is_surveyed = malloc(code_size)));
    memcpy(original, code, code_size);
    REQUIRE(sigaction(SIGTRAP, &(struct sigaction){.sa_sigaction = on_trap, .sa_flags = SA_SIGINFO},
                      NULL) == 0);
}

/* The kernel must abort no restartable sequence, and the library must not know that. */
void start_survey(void)
{
    surveyed_count = 0;
    memset(is_surveyed, false, code_size);
    set_registration(false);
    own_area()->cpu = 0;
    is_surveying = true;
#ifdef __x86_64__
    __asm__ volatile("int3" ::: "memory");
#else
    for (size_t at = 0; at + sizeof trap <= code_size; at += sizeof trap)
        memcpy(code + at, &trap, sizeof trap);
    __builtin___clear_cache((char *)code, (char *)code + code_size);
#endif
}

size_t end_survey(const struct place **places)
{
    is_surveying = false;
    patch(code, original, code_size);
    own_area()->cpu = -1;
    set_registration(true);
    *places = surveyed;
    return surveyed_count;
}

void set_breakpoint(struct place place, unsigned commits, void (*stop)(void))
{
    goal = place;
    commits_left = commits;
    on_arrival = stop;
    arm(commits ? place.rseq_start : place.address);
}

bool clear_breakpoint(void)
{
    bool was_reached = !armed;
    arm(NULL);
    return was_reached;
}
