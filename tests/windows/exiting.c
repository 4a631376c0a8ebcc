/*
 * With IN_DLL, a library whose destructor writes an object. Otherwise a program that exits while a
 * thread is writing that object. Windows kills the thread, and then runs the destructor.
 */
#include "table/freeze.h"

enum { SIZE = 100 };

void store_at_exit(unsigned char *object);

#ifdef IN_DLL

static unsigned char *chosen;

void store_at_exit(unsigned char *object)
{
    chosen = object;
}

static __attribute__((destructor)) void store(void)
{
    unsigned char value[SIZE] = {0};
    lib_store(SIZE, chosen, value, SEQ_CST);
    puts("the destructor has stored");
    fflush(stdout);
}

#else

int main(void)
{
    store_at_exit(freeze_writer(two_pages(), SIZE));
    protect(frozen.second_page, PAGE, READ_WRITE);
    return 0;
}

#endif
