#include "os/windows/win32.h"

#include "arch/word.h"
#include "os/kernel.h"
#include "os/threads.h"

/* Nobody wakes the waiters of an owner that is killed. */
enum { LONGEST_SLEEP_MS = 100 };

typedef BOOL WINAPI wait_function(volatile void *address, void *value, SIZE_T size, DWORD timeout);
typedef void WINAPI wake_function(void *address);

/* Looked up, because an import would make a static link need -lsynchronization too. */
static wait_function *wait_on_address;
static wake_function *wake_by_address_all;

COLD void atomrt_find_waiting_functions(void)
{
    HMODULE module = GetModuleHandleW(L"api-ms-win-core-synch-l1-2-0.dll");
    if (!module)
        return;
    /* In this order, so that no thread sleeps before it can be woken. */
    word_announce(&wake_by_address_all, GetProcAddress(module, "WakeByAddressAll"));
    word_announce(&wait_on_address, GetProcAddress(module, "WaitOnAddress"));
}

/* Every sleep lasts until a tick of up to 16 ms, which would overshoot three hundred times. */
static void yield_for(futex_word *word, uint32_t value, long nanoseconds)
{
    LARGE_INTEGER frequency;
    LARGE_INTEGER now;
    QueryPerformanceFrequency(&frequency);
    QueryPerformanceCounter(&now);
    /* Rounded to a power of two, since a 32-bit CPU would need libgcc to divide. */
    int64_t end = now.QuadPart + (frequency.QuadPart * nanoseconds >> 30);
    do {
        SwitchToThread();
        QueryPerformanceCounter(&now);
        /* Relaxed: the caller synchronises through the slot's owner. */
    } while (word_load(word, ORDER_RELAXED) == value && now.QuadPart < end);
}

COLD bool atomrt_futex_wait(futex_word *word, uint32_t value, long nanoseconds)
{
    DWORD saved_error = GetLastError();
    /* Relaxed: it points to the system's code. */
    wait_function *wait = word_load(&wait_on_address, ORDER_RELAXED);
    if (nanoseconds != FOREVER)
        yield_for(word, value, nanoseconds);
    else if (wait)
        wait(word, &value, sizeof value, LONGEST_SLEEP_MS);
    else
        Sleep(1);
    SetLastError(saved_error);
    return false;
}

void atomrt_futex_wake_all(futex_word *word)
{
    wake_function *wake = word_load(&wake_by_address_all, ORDER_RELAXED);
    if (wake)
        wake(word);
}

COLD bool atomrt_thread_has_ended(uintptr_t id)
{
    DWORD saved_error = GetLastError();
    HANDLE thread = OpenThread(SYNCHRONIZE | THREAD_QUERY_LIMITED_INFORMATION, FALSE,
                               (DWORD)(id >> THREAD_ID_SHIFT));
    /* Any other refusal may come from a sandbox, and says nothing. */
    bool has_ended = !thread && GetLastError() == ERROR_INVALID_PARAMETER;
    if (thread) {
        /* Numbers are the whole system's, so another process may have been given this one. */
        DWORD process = GetProcessIdOfThread(thread);
        has_ended = WaitForSingleObject(thread, 0) == WAIT_OBJECT_0 ||
                    (process != 0 && process != GetCurrentProcessId());
        CloseHandle(thread);
    }
    SetLastError(saved_error);
    return has_ended;
}
