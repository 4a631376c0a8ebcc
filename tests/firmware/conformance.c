/* The single-threaded conformance suite, and what only bare metal has. */
#include "board.h"

#include "conformance/conformance.h"

IMPORT(int, lib_test_and_set, __atomic_test_and_set, void *, int)
IMPORT(void, lib_clear, __atomic_clear, void *, int)

/* An ATmega has 8 KiB of RAM, half of which the calls' names take. */
#ifdef __AVR__
enum { SIZE = 256, LARGEST = 40, LARGEST_IN_EVERY_ORDER = 4, RANDOM_STEPS = 2000 };
#else
enum { SIZE = 1152, LARGEST = 300, LARGEST_IN_EVERY_ORDER = 16, RANDOM_STEPS = 10000 };
#endif

static _Alignas(64) unsigned char memories[4][SIZE];

void on_timer(void)
{
}

static void report(const char *what, size_t size, size_t offset, int model)
{
    (void)size, (void)offset, (void)model;
    board_print(what);
    board_print(" failed\n");
}

static bool unsuffixed_flag_calls_work(void)
{
    unsigned char flag = 0;
    bool was_clear = lib_test_and_set(&flag, SEQ_CST) == 0;
    bool was_set = lib_test_and_set(&flag, ACQUIRE) == 1;
    lib_clear(&flag, RELEASE);
    return was_clear && was_set && flag == 0;
}

int main(void)
{
    static struct conformance suite = {
        .objects = memories[0],
        .size = SIZE,
        .model = memories[1],
        .buffers = {memories[2], memories[3]},
        .every_size_up_to = LARGEST,
        .every_order_up_to = LARGEST_IN_EVERY_ORDER,
        .random_steps = RANDOM_STEPS,
        .seed = 1,
        .report = report,
    };
    if (!conformance_run(&suite) || !unsuffixed_flag_calls_work())
        return 1;
    board_print(lib_is_lock_free(4, NULL) ? "words are native\n" : "words are masked\n");
    return lib_is_lock_free(8, NULL);
}
