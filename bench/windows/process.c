/* A runner is this program once more, with its orders in the environment. */
#include "bench/process.h"

#include "tools/common.h"

#include <stdlib.h>
#include <string.h>
#include <windows.h>

static const char runner_variable[] = "ATOMRT_BENCH_RUNNER";

bool send_whole(struct channel channel, const void *message, size_t size)
{
    DWORD written = 0;
    return WriteFile((HANDLE)channel.output, message, (DWORD)size, &written, NULL) &&
           written == size;
}

bool receive_whole(struct channel channel, void *message, size_t size)
{
    DWORD piece = 0;
    for (size_t done = 0; done < size; done += piece)
        if (!ReadFile((HANDLE)channel.input, (char *)message + done, (DWORD)(size - done), &piece,
                      NULL))
            return false;
    return true;
}

static void require(bool succeeded)
{
    if (!succeeded)
        die(EXIT_USAGE, "cannot start a process: error %lu", GetLastError());
}

/* Its processes are killed when this one ends. */
static HANDLE runners_job(void)
{
    static HANDLE job;
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION limits = {.BasicLimitInformation.LimitFlags =
                                                       JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE};
    if (!job) {
        job = CreateJobObjectA(NULL, NULL);
        SetInformationJobObject(job, JobObjectExtendedLimitInformation, &limits, sizeof limits);
    }
    return job;
}

struct process start_process(const struct library *library, bool is_optional)
{
    HANDLE own[2];
    HANDLE theirs[2];
    require(CreatePipe(&theirs[0], &own[1], NULL, 0) && CreatePipe(&own[0], &theirs[1], NULL, 0));
    for (int i = 0; i < 2; i++)
        require(SetHandleInformation(theirs[i], HANDLE_FLAG_INHERIT, HANDLE_FLAG_INHERIT));
    char *orders =
        format_text("%zu %zu %d %s %s", (size_t)theirs[0], (size_t)theirs[1], is_optional,
                    !library->path   ? "reference"
                    : library->table ? library->table
                                     : "any",
                    library->path ? library->path : library->name);
    require(SetEnvironmentVariableA(runner_variable, orders));
    free(orders);

    wchar_t program[MAX_PATH];
    STARTUPINFOW start = {.cb = sizeof start};
    PROCESS_INFORMATION child = {0};
    require(GetModuleFileNameW(NULL, program, MAX_PATH) &&
            CreateProcessW(program, NULL, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child));
    AssignProcessToJobObject(runners_job(), child.hProcess);
    CloseHandle(child.hThread);
    for (int i = 0; i < 2; i++)
        CloseHandle(theirs[i]);
    return (struct process){(intptr_t)child.hProcess, {(intptr_t)own[0], (intptr_t)own[1]}};
}

static struct library reference_named(const char *name)
{
    const struct library *locks;
    for (size_t i = 0, count = lock_references(&locks); i < count; i++)
        if (strcmp(locks[i].name, name) == 0)
            return locks[i];
    return limit_reference;
}

/* In place of a dialogue, which would hold the benchmark up. */
static LONG WINAPI end_at_once(EXCEPTION_POINTERS *exception)
{
    TerminateProcess(GetCurrentProcess(), exception->ExceptionRecord->ExceptionCode);
    return EXCEPTION_EXECUTE_HANDLER;
}

void serve_if_started_to(void)
{
    static char table[16];
    const char *orders = getenv(runner_variable);
    size_t ends[2];
    int is_optional;
    int length = 0;
    if (!orders ||
        sscanf(orders, "%zu %zu %d %15s%n", &ends[0], &ends[1], &is_optional, table, &length) !=
            4 ||
        !orders[length])
        return;
    SetErrorMode(SEM_FAILCRITICALERRORS | SEM_NOGPFAULTERRORBOX);
    SetUnhandledExceptionFilter(end_at_once);
    struct library library = {.path = format_text("%s", orders + length + 1),
                              .table = strcmp(table, "any") == 0 ? NULL : table};
    serve(strcmp(table, "reference") == 0 ? reference_named(library.path) : library,
          (struct channel){(intptr_t)ends[0], (intptr_t)ends[1]}, is_optional);
}

long end_process(struct process *process, bool kills)
{
    HANDLE handle = (HANDLE)process->id;
    DWORD status = 0;
    if (kills)
        TerminateProcess(handle, EXIT_FAILURE);
    WaitForSingleObject(handle, INFINITE);
    GetExitCodeProcess(handle, &status);
    CloseHandle(handle);
    CloseHandle((HANDLE)process->channel.input);
    CloseHandle((HANDLE)process->channel.output);
    process->id = 0;
    return (long)status;
}
