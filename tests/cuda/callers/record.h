/* Device code that needs the library. The includer defines DEVICE and struct totals. */
DEVICE void record(struct totals *shared, long value)
{
    struct totals seen;
    struct totals next;
    __atomic_load(shared, &seen, __ATOMIC_RELAXED);
    do {
        next.count = seen.count + 1;
        next.sum = seen.sum + value;
        next.squares = seen.squares + value * value;
    } while (
        !__atomic_compare_exchange(shared, &seen, &next, 0, __ATOMIC_ACQ_REL, __ATOMIC_RELAXED));
}
