/* The first core's part in rp2040.py. */
#include "counters.h"

static volatile __attribute__((used)) uint32_t rounds;

void on_timer(void)
{
}

int main(void)
{
    for (;; rounds++)
        count_everywhere();
}
