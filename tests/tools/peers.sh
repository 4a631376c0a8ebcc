# shellcheck shell=bash disable=SC2034
# What the benchmark's two tests share.
# shellcheck source=tests/support/lib.sh
. "${top_srcdir:?}/tests/support/lib.sh"
need python3
bench=("$bindir/atomrt-bench" --rounds 2 --time 1)

peer() {
    local name=$1
    shift
    compile -fPIC -shared -Wl,-Bsymbolic "$top_srcdir/tests/tools/peer.c" "$@" -o "$name.so"
}
