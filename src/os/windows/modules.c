/* Marking and finding an instance, by a section that survives renaming and stripping. */
#include "os/instances.h"

#include "os/windows/win32.h"

/* The version that kernel32 has, so that no further library is needed. */
#undef PSAPI_VERSION
#define PSAPI_VERSION 2
#include <psapi.h>
#include <string.h>

/* Frozen: it begins with the struct instance. With its null, the name fills a header's field. */
#define INSTANCE_SECTION ".atomrt"

__attribute__((section(INSTANCE_SECTION))) struct instance atomrt_this_instance = {
    .signature = INSTANCE_SIGNATURE};

enum {
    WRITABLE = PAGE_READWRITE | PAGE_WRITECOPY | PAGE_EXECUTE_READWRITE | PAGE_EXECUTE_WRITECOPY,
    READABLE = WRITABLE | PAGE_READONLY | PAGE_EXECUTE_READ
};

/* How many bytes from here on can be read, or written, without an exception. It may say too few. */
static size_t accessible_bytes(const void *memory, bool writing)
{
    MEMORY_BASIC_INFORMATION region;
    bool is_accessible = VirtualQuery(memory, &region, sizeof region) &&
                         region.State == MEM_COMMIT && !(region.Protect & PAGE_GUARD) &&
                         (region.Protect & (writing ? WRITABLE : READABLE));
    return is_accessible ? (uintptr_t)region.BaseAddress + region.RegionSize - (uintptr_t)memory
                         : 0;
}

/* Null if the module has none. Some programs hide or erase their headers, so nothing is trusted. */
static struct instance *instance_in(unsigned char *base)
{
    size_t readable = accessible_bytes(base, false);
    const IMAGE_DOS_HEADER *stub = (const void *)base;
    if (readable < sizeof(IMAGE_NT_HEADERS) || stub->e_magic != IMAGE_DOS_SIGNATURE ||
        (size_t)stub->e_lfanew > readable - sizeof(IMAGE_NT_HEADERS))
        return NULL;
    const IMAGE_NT_HEADERS *headers = (const void *)(base + stub->e_lfanew);
    const IMAGE_SECTION_HEADER *section = IMAGE_FIRST_SECTION(headers);
    for (size_t left = headers->FileHeader.NumberOfSections;
         left > 0 && (uintptr_t)(section + 1) - (uintptr_t)base <= readable; left--, section++) {
        struct instance *instance = (void *)(base + section->VirtualAddress);
        if (memcmp(section->Name, INSTANCE_SECTION, sizeof INSTANCE_SECTION) == 0 &&
            accessible_bytes(instance, true) >= sizeof *instance && is_signed(instance))
            return instance;
    }
    return NULL;
}

COLD struct search atomrt_search_instances(void)
{
    struct search search = {0};
    HMODULE program;
    DWORD size = 0;
    DWORD filled = 0;
    if (!EnumProcessModules(GetCurrentProcess(), &program, sizeof(HMODULE), &size) || size == 0)
        return search;
    /* Not on the stack, whose probe is in libgcc, which clang-cl does not link. */
    HMODULE *modules = VirtualAlloc(NULL, size, MEM_COMMIT | MEM_RESERVE, PAGE_READWRITE);
    if (!modules)
        return search;
    EnumProcessModules(GetCurrentProcess(), modules, size, &filled);
    for (size_t i = 0; !search.leader && i < (filled < size ? filled : size) / sizeof(HMODULE);
         i++) {
        struct instance *instance = instance_in((unsigned char *)modules[i]);
        if (instance)
            count_instance(&search, instance);
    }
    VirtualFree(modules, 0, MEM_RELEASE);
    return search;
}

/* The loader's lock is held already: see on_loader_event. An earlier call is also the loader's. */
COLD void atomrt_hold_instances(void (*elect)(void *data), void (*pin)(void *data), void *data)
{
    DWORD saved_error = GetLastError();
    elect(data);
    pin(data);
    SetLastError(saved_error);
}

COLD void atomrt_pin_module(void)
{
    HMODULE own;
    GetModuleHandleExW(GET_MODULE_HANDLE_EX_FLAG_PIN | GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS,
                       (const void *)&atomrt_this_instance, &own);
}

/* A TLS callback, because unlike a constructor it runs under the loader's lock in a program too. */
static void NTAPI on_loader_event(void *module, DWORD event, void *reserved)
{
    (void)module, (void)reserved;
    if (event != DLL_PROCESS_ATTACH)
        return;
    atomrt_find_waiting_functions();
    atomrt_join_at_load();
}

/* The linker sorts these by name, and MinGW's start-up code has the directory that lists them. */
static __attribute__((section(".CRT$XLB"), used)) const PIMAGE_TLS_CALLBACK callback =
    on_loader_event;
