/*
 * The atomic construct on a complex number calls the library. The kernel is bare, which needs no
 * OpenMP runtime on the device: Debian's clang-22 comes without one.
 */
#include <complex.h>

int main(void)
{
    double complex sum = 0;
#pragma omp target teams ompx_bare num_teams(10) thread_limit(100) map(tofrom : sum)
    {
#pragma omp atomic
        sum += 1 + 2 * I;
    }
    return sum != 1000 + 2000 * I;
}
