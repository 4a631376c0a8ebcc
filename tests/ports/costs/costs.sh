# shellcheck shell=bash disable=SC2154

# count_calls NAME: compares the build under test with the target's own libatomic, on $emulator.
count_calls() {
    local here=$top_srcdir/tests/ports/costs folder
    local flags=(-no-pie "-Wl,-z,now,--disable-new-dtags" "$here/driver.c")
    folder=/usr/$triple/lib
    compile "${flags[@]}" "$libdir/libatomic.so.1" -Wl,-rpath,"$libdir:$folder" -o ours
    compile "${flags[@]}" -DPEER "$folder/libatomic.so.1" -Wl,-rpath,"$folder" -o peers
    python3 -B "$here/report.py" "$1" ./ours ./peers "${emulator[@]}" -L "/usr/$triple"
}
