#!/bin/bash
# The bus decoders and the dump parser under libFuzzer, ASan and UBSan. FUZZ_SECONDS sets how long.
# shellcheck source=tests/support/lib.sh
. "$(dirname "$0")/../support/lib.sh"
need clang python3 lspci
build gcc all

# fuzz NAME SOURCE...
fuzz() {
    local name=$1
    shift
    clang -O1 -g -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all -D_GNU_SOURCE \
        -I"$top_srcdir"/{.,include,src} "$top_srcdir/tests/fuzz/$name.c" "$@" -o "fuzz-$name"
    # Older sanitizers cannot cope with the address randomisation of newer kernels.
    local run=(setarch -R)
    "${run[@]}" true || run=(env)
    "${run[@]}" "./fuzz-$name" -seed=1 -max_total_time="${FUZZ_SECONDS:-8}" -max_len=8192 -close_fd_mask=3 "$name" 2>&1 |
        tail -n 40 | sed 's/^Done/# note:/'
}

mkdir buses dumps
printf '\0\x4e\0\0\x02\x01\0\x05\0\0\0\0\x10\x0a\0\0\0\x14\0\0\0' >buses/request
printf '\0\x4a\0\0\x01\0\x08\0\x04\x01\0\x01\0\x0a\0\0\0' >buses/completion
PYTHONPATH=$top_srcdir/tests/tools/pcie python3 -B -c 'from fixtures import *; print(dump(SWITCH, 128))' >dumps/hex
lspci -F dumps/hex -vvv 2>/dev/null | grep -E '^[0-9]|Bus:|Capabilities|Atomic|Control' >dumps/text
lspci -F dumps/hex -tv >dumps/tree
lspci -F dumps/hex -P -vvv 2>/dev/null | grep -E '^[0-9]|Bus:|Atomic' | sed 's/^/node7: /' >dumps/paths
echo 'TLP Header: 6c000002 06000000 0000000f b76e6008' >dumps/log

cd "$top_srcdir"
buses=("$PWD"/src/bus/{driver,operations}.c "$PWD"/src/bus/*/*.c)
mapfile -t parser < <(find "$PWD"/src/tools/{common.c,pcie} -name '*.c' ! -name main.c ! -name live.c)
cd "$scratch"
check "the bus decoders and models" fuzz buses "${buses[@]}" "$libdir/libatomic.a"
check "the dump parser" fuzz dumps "${parser[@]}" "$top_srcdir"/src/bus/pcie/{config_space,path,tlp}.c \
    -DINSTALL_PREFIX='""' -DRUNTIME_DIRECTORY='""'
