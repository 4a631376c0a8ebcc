/* Linked with --wrap=getauxval, this shows the library a vDSO that names the kernel in $KERNEL. */
#include <link.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/auxv.h>

struct vdso {
    ElfW(Ehdr) file;
    ElfW(Phdr) segment;
    ElfW(Nhdr) note;
    char name[8];
    uint32_t version;
};

static struct vdso vdso = {
    .file = {.e_phoff = offsetof(struct vdso, segment), .e_phnum = 1},
    .segment = {.p_type = PT_NOTE,
                .p_offset = offsetof(struct vdso, note),
                .p_filesz = sizeof vdso - offsetof(struct vdso, note)},
    .note = {.n_namesz = sizeof "Linux", .n_descsz = sizeof vdso.version},
    .name = "Linux",
};

unsigned long real_getauxval(unsigned long type) __asm__("__real_getauxval");
unsigned long fake_getauxval(unsigned long type) __asm__("__wrap_getauxval");

unsigned long fake_getauxval(unsigned long type)
{
    char *rest = getenv("KERNEL");
    if (type != AT_SYSINFO_EHDR || !rest)
        return real_getauxval(type);
    /* Three numbers, with dots between them. */
    vdso.version = 0;
    for (int part = 0; part < 3; part++, rest++)
        vdso.version = vdso.version << 8 | (uint32_t)strtoul(rest, &rest, 10);
    return (unsigned long)&vdso;
}
