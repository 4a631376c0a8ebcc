#!/bin/bash
# The archive, from which the shared library is linked too.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
# shellcheck source=tests/abi/self_calls.sh
. "$top_srcdir/tests/abi/self_calls.sh"

readelf -W --syms "$libdir/libatomic.a" | sed 's/\[[^]]*\]//' |
    awk '$7 != "UND" && $5 ~ /GLOBAL|WEAK/ { print $8 }' >defined

keeps_to_its_names() {
    grep -q __atomic_load defined
    fails grep -Ev '^(__atomic_|__sync_|atomic_|atomrt_|__x86\.get_pc_thunk|__sparc_get_pc_thunk|DW\.ref\.)' defined
}

functions_are_weak() {
    prints_no ' GLOBAL .* (__atomic|__sync|atomic)_' readelf -W --syms "$libdir/libatomic.a"
}

# The program defines one function, and takes all the others from the archive.
any_function_can_be_replaced() {
    local name
    sed -En 's/^(__atomic|__sync|atomic)_.*/void use_&(void) __asm__("&"); void (*keep_&)(void) = use_&;/p' defined >used.c
    compile -c used.c
    for name in __atomic_{is_lock_free,load,fetch_add_8,store_4,feraiseexcept} atomic_thread_fence __sync_fetch_and_add_8; do
        echo "int own(void) __asm__(\"$name\"); int own(void) { return 0; } int main(void) { return own(); }" >own.c
        compile own.c used.o "$libdir/libatomic.a" -o own
    done
}

# A function that is its own builtin, at a width that no compiler inlines.
notices_a_self_call() {
    cat >looping.c <<'C'
struct large { char bytes[40]; };
__attribute__((weak)) void load(__SIZE_TYPE__, void *, void *, int) __asm__("__atomic_load");
void load(__SIZE_TYPE__ size, void *from, void *to, int order) { __atomic_load((struct large *)from, (struct large *)to, 5); *(char *)to = 0; }
C
    compile -w -fPIC -ffunction-sections -c looping.c
    outputs 1 'refers to __atomic_load' makes_no_atomic_call looping.o
}

check "the archive defines no foreign name" keeps_to_its_names
check "its functions are weak" functions_are_weak
check "a program may define any of them" any_function_can_be_replaced
check "no function calls itself or an atomic libcall" makes_no_atomic_call "$libdir"/libatomic.a
[[ ! -f $libdir/bus/libatomic.a ]] || check "nor in the bus build" makes_no_atomic_call "$libdir"/bus/libatomic.a
check "that check notices one that does" notices_a_self_call
