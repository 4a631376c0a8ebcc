/* Usage: picks LENGTH SKEW_PERCENT READ_PERCENT WORKER. Prints the benchmark's picks. */
#include "bench/picks.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    unsigned numbers[4] = {0};
    for (int i = 1; i < argc && i <= 4; i++)
        numbers[i - 1] = (unsigned)strtoul(argv[i], NULL, 10);
    struct work work = {
        .array_length = numbers[0], .skew_percent = numbers[1], .read_percent = numbers[2]};
    struct pick *picks = calloc(count_picks(work), sizeof *picks);
    draw_picks(work, numbers[3], picks);
    for (size_t i = 0; i < count_picks(work); i++)
        printf("%u %u\n", (unsigned)picks[i].index, (unsigned)picks[i].writes);
    free(picks);
    return 0;
}
