/*
 * Four threads move money between the accounts of one atomic struct while auditing it. This is
 * ordinary C11; the struct is too large for any instruction, so the compiler calls libatomic.
 */
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { ACCOUNTS = 3, THREADS = 4, TRANSFERS = 500000, AUDITS_PER_TRANSFER = 9, TOTAL = 1000 };

struct ledger {
    long balance[ACCOUNTS];
    long transfers;
};

static _Atomic struct ledger books;
static atomic_long failed_audits;

static void audit(void)
{
    struct ledger seen = atomic_load(&books);
    if (seen.balance[0] + seen.balance[1] + seen.balance[2] != TOTAL)
        failed_audits++;
}

static void *trade(void *unused)
{
    for (int i = 0; i < TRANSFERS; i++) {
        struct ledger seen = atomic_load(&books);
        struct ledger next;
        do {
            next = seen;
            next.balance[i % ACCOUNTS] -= 7;
            next.balance[(i + 1) % ACCOUNTS] += 7;
            next.transfers++;
        } while (!atomic_compare_exchange_weak(&books, &seen, next));
        for (int j = 0; j < AUDITS_PER_TRANSFER; j++)
            audit();
    }
    return unused;
}

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

int main(void)
{
    pthread_t threads[THREADS];
    struct ledger opening = {.balance = {TOTAL}};
    atomic_store(&books, opening);

    double start = seconds();
    for (int i = 0; i < THREADS; i++)
        if (pthread_create(&threads[i], NULL, trade, NULL) != 0)
            return EXIT_FAILURE;
    for (int i = 0; i < THREADS; i++)
        pthread_join(threads[i], NULL);

    struct ledger closing = atomic_load(&books);
    printf("%ld of %d transfers recorded, %ld failed audits, %.2f s\n", closing.transfers,
           THREADS * TRANSFERS, atomic_load(&failed_audits), seconds() - start);
    return closing.transfers == (long)THREADS * TRANSFERS && failed_audits == 0 ? EXIT_SUCCESS
                                                                                : EXIT_FAILURE;
}
