#include "system.h"

#include <windows.h>

static const char case_variable[] = "ATOMRT_TEST_OWN_CASE";

/* Without the DLL the archive was linked by its path. */
bool has_atomrt(void)
{
    HMODULE library = GetModuleHandleA("libatomic-1.dll");
    return !library || GetProcAddress(library, "atomrt_version");
}

bool table_is_restartable(void)
{
    return false;
}

/* In place of a dialogue or a debugger. */
static LONG WINAPI report_exception(EXCEPTION_POINTERS *exception)
{
    printf("# ended by exception %#lx\n", exception->ExceptionRecord->ExceptionCode);
    _exit(EXIT_FAILURE);
}

void act_as_own_process(const struct test_case *cases, size_t count)
{
    const char *name = getenv(case_variable);
    for (size_t i = 0; name && i < count; i++)
        if (strcmp(cases[i].name, name) == 0) {
            SetUnhandledExceptionFilter(report_exception);
            cases[i].run();
            _exit(0);
        }
}

int run_in_own_process(const struct test_case *test, double allowed_seconds)
{
    char path[MAX_PATH];
    STARTUPINFOA start = {.cb = sizeof start};
    PROCESS_INFORMATION child;
    DWORD status = EXIT_FAILURE;
    REQUIRE(GetModuleFileNameA(NULL, path, sizeof path));
    REQUIRE(SetEnvironmentVariableA(case_variable, test->name));
    REQUIRE(CreateProcessA(path, NULL, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child));
    if (WaitForSingleObject(child.hProcess, (DWORD)(1000 * allowed_seconds)) == WAIT_OBJECT_0) {
        GetExitCodeProcess(child.hProcess, &status);
    } else {
        puts("# hung");
        TerminateProcess(child.hProcess, EXIT_FAILURE);
    }
    CloseHandle(child.hThread);
    CloseHandle(child.hProcess);
    return (int)status;
}

size_t page_size(void)
{
    return PAGE;
}

void protect(void *pages, size_t size, enum protection protection)
{
    static const DWORD flags[] = {PAGE_NOACCESS, PAGE_READONLY, PAGE_READWRITE};
    DWORD before;
    REQUIRE(VirtualProtect(pages, size, flags[protection], &before));
}

static void (*volatile fault_handler)(int signal);

static LONG WINAPI handle_fault(EXCEPTION_POINTERS *exception)
{
    if (!fault_handler || exception->ExceptionRecord->ExceptionCode != EXCEPTION_ACCESS_VIOLATION)
        return EXCEPTION_CONTINUE_SEARCH;
    fault_handler(0);
    return EXCEPTION_CONTINUE_EXECUTION;
}

void handle_faults_with(void (*handler)(int signal))
{
    static bool is_added;
    fault_handler = handler;
    is_added = is_added || AddVectoredExceptionHandler(TRUE, handle_fault);
}

unsigned char *guarded_pages(size_t size)
{
    size = (size + PAGE - 1) / PAGE * PAGE;
    unsigned char *start = VirtualAlloc(NULL, size + (size_t)2 * PAGE, MEM_RESERVE, PAGE_NOACCESS);
    REQUIRE(start && VirtualAlloc(start + PAGE, size, MEM_COMMIT, PAGE_READWRITE));
    return start + PAGE;
}

void map_twice(unsigned char *views[2], size_t size)
{
    HANDLE memory =
        CreateFileMappingA(INVALID_HANDLE_VALUE, NULL, PAGE_READWRITE, 0, (DWORD)size, NULL);
    for (int i = 0; i < 2; i++) {
        views[i] = MapViewOfFile(memory, FILE_MAP_WRITE, 0, 0, size);
        REQUIRE(views[i]);
    }
}

bool become_real_time_on_one_cpu(pthread_t *other, void *(*run)(void *))
{
    REQUIRE(
        SetProcessAffinityMask(GetCurrentProcess(), (DWORD_PTR)1 << GetCurrentProcessorNumber()));
    *other = start_thread(run, NULL);
    return SetThreadPriority(GetCurrentThread(), THREAD_PRIORITY_TIME_CRITICAL);
}
