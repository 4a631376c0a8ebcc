/*
 * A program that knows nothing of sharing, for the tests of the variables.
 *   user                 writes once, and prints the table and whether 24 bytes are lock-free
 *   user wait            the same, and then waits for its input to end
 *   user count FILE N    counts N times in FILE, and half-way there runs itself anew
 */
#include "support/abi.h"

#include "atomrt/atomrt.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

static void count(uint32_t counter[6], unsigned long times)
{
    while (times--) {
        uint32_t seen[6];
        lib_load(sizeof seen, counter, seen, SEQ_CST);
        while (!lib_cas(sizeof seen, counter, seen, (uint32_t[6]){seen[0] + 1, [5] = seen[5] + 1},
                        SEQ_CST, SEQ_CST)) {
        }
    }
}

static int count_in_file(char **argv)
{
    void *counter = mmap(NULL, 24, PROT_READ | PROT_WRITE, MAP_SHARED, open(argv[2], O_RDWR), 0);
    if (counter == MAP_FAILED)
        return 1;
    for (int file = 0; file < 64; file++)
        close(file);
    count(counter, strtoul(argv[3], NULL, 10) / 2);
    return argv[1][0] == 'c' && execl(argv[0], argv[0], "rest", argv[2], argv[3], NULL);
}

int main(int argc, char **argv)
{
    static uint32_t counter[6];
    if (argc == 4)
        return count_in_file(argv);
    /* For children only. */
    setenv("ATOMRT_SHARE", "no/name", 1);
    count(counter, 1);
    printf("%s, lock-free %d, because %s\n", atomrt_table_name(), lib_is_lock_free(24, NULL),
           atomrt_table_reason());
    return fflush(stdout) || (argc == 2 && getchar() != EOF);
}
