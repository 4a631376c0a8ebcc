#include "bench/system.h"

#include "tools/common.h"
#include "tools/installation.h"

#include <malloc.h>
#include <stdlib.h>
#include <string.h>
#include <windows.h>

const char inversion_needs[] = "inversion needs real-time scheduling, as on Linux";

static DWORD_PTR allowed_cpus(void)
{
    DWORD_PTR own;
    DWORD_PTR all;
    if (!GetProcessAffinityMask(GetCurrentProcess(), &own, &all) || own == 0)
        die(EXIT_USAGE, "cannot find out which CPUs this process may use");
    return own;
}

unsigned usable_cpus(void)
{
    return (unsigned)__builtin_popcountll(allowed_cpus());
}

static __attribute__((noreturn)) void refuse_processes(void)
{
    die(EXIT_USAGE, "--workers processes needs Linux");
}

void *allocate_shared_pages(size_t size)
{
    (void)size;
    refuse_processes();
}

void free_shared_pages(void *pages)
{
    (void)pages;
    refuse_processes();
}

void run_in_child(void *(*run)(void *argument), void *argument)
{
    (void)run, (void)argument;
    refuse_processes();
}

/* The library says why it cannot. */
const char *share_new_table(const char *(*share)(const char *name))
{
    return share("bench");
}

void pin_this_thread(unsigned index)
{
    DWORD_PTR cpus = allowed_cpus();
    for (index %= usable_cpus(); index > 0; index--)
        cpus &= cpus - 1;
    if (!SetThreadAffinityMask(GetCurrentThread(), cpus & -cpus))
        die(EXIT_USAGE, "cannot pin a thread to CPU %d", __builtin_ctzll(cpus));
}

int64_t now_ns(void)
{
    LARGE_INTEGER frequency;
    LARGE_INTEGER count;
    QueryPerformanceFrequency(&frequency);
    QueryPerformanceCounter(&count);
    return count.QuadPart / frequency.QuadPart * BILLION +
           count.QuadPart % frequency.QuadPart * BILLION / frequency.QuadPart;
}

bool join_within_a_second(pthread_t thread)
{
    return WaitForSingleObject(pthread_gethandle(thread), 1000) == WAIT_OBJECT_0 &&
           pthread_join(thread, NULL) == 0;
}

static void (*while_held)(int unused);

static DWORD WINAPI hold(void *thread)
{
    /* SuspendThread only asks. The context is there once the thread has stopped. */
    if (SuspendThread(thread) != (DWORD)-1) {
        if (GetThreadContext(thread, &(CONTEXT){.ContextFlags = CONTEXT_CONTROL}))
            while_held(0);
        ResumeThread(thread);
    }
    CloseHandle(thread);
    return 0;
}

/* By a third thread, since the caller may go on to wait for the one that is held. */
void hold_thread(pthread_t thread, void (*meanwhile)(int unused))
{
    HANDLE self = GetCurrentProcess();
    HANDLE handle;
    while_held = meanwhile;
    if (!DuplicateHandle(self, pthread_gethandle(thread), self, &handle, 0, FALSE,
                         DUPLICATE_SAME_ACCESS) ||
        !QueueUserWorkItem(hold, handle, WT_EXECUTELONGFUNCTION))
        die(EXIT_USAGE, "cannot suspend a thread: error %lu", GetLastError());
}

uint64_t available_memory(void)
{
    MEMORYSTATUSEX status = {.dwLength = sizeof status};
    if (!GlobalMemoryStatusEx(&status))
        return UINT64_MAX;
    return status.ullAvailPhys < status.ullAvailVirtual ? status.ullAvailPhys
                                                        : status.ullAvailVirtual;
}

void *allocate_pages(size_t size)
{
    void *pages = _aligned_malloc(size, PAGE);
    if (!pages)
        die(EXIT_USAGE, "out of memory");
    return pages;
}

void free_pages(void *pages)
{
    _aligned_free(pages);
}

char *name_machine(void)
{
    char model[128];
    DWORD size = sizeof model;
    if (RegGetValueA(HKEY_LOCAL_MACHINE, "HARDWARE\\DESCRIPTION\\System\\CentralProcessor\\0",
                     "ProcessorNameString", RRF_RT_REG_SZ, NULL, model, &size) != ERROR_SUCCESS)
        strcpy(model, "unknown CPU");
    int length = (int)strlen(model);
    while (length > 0 && model[length - 1] == ' ')
        length--;
    /* A kernel mutex costs far more there, which flatters us. */
    bool is_wine = find_symbol(GetModuleHandleA("ntdll.dll"), "wine_get_version");
    return format_text("%.*s%s", length, model, is_wine ? " under Wine" : "");
}

bool has_terminal(void)
{
    HANDLE console = GetStdHandle(STD_ERROR_HANDLE);
    DWORD mode;
    return GetConsoleMode(console, &mode) &&
           SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
}

const char *system_directories(void)
{
    const char *path = getenv("PATH");
    return path ? path : "";
}

void *open_library(const char *path)
{
    /* From a full path, the DLLs that it needs are found beside it. */
    char *exact = _fullpath(NULL, path, 0);
    HMODULE library = exact ? LoadLibraryExA(exact, NULL, LOAD_WITH_ALTERED_SEARCH_PATH) : NULL;
    DWORD error = GetLastError();
    free(exact);
    if (!library && error == ERROR_MOD_NOT_FOUND)
        die(EXIT_USAGE, "%s needs a DLL that is neither beside it nor in PATH", path);
    if (!library)
        die(EXIT_USAGE, "%s is not a shared library for this machine (error %lu)", path, error);
    return library;
}

void *find_symbol(void *library, const char *name)
{
    return (void *)GetProcAddress(library ? library : GetModuleHandleA(LIBRARY_FILE), name);
}
