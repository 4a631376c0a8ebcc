# shellcheck shell=bash disable=SC2154

# count_calls NAME: compares the build under test with the libatomic in $peer_folder, on $emulator.
count_calls() {
    local here=$top_srcdir/tests/ports/costs folder=/usr/$triple/lib
    local flags=(-no-pie "-Wl,-z,now,--disable-new-dtags" "$here/driver.c")
    [[ -f $peer_folder/libatomic.so.1 ]] || skip "$peer_folder has no libatomic: scripts/fetch-gcc16 has not been run"
    compile "${flags[@]}" "$libdir/libatomic.so.1" -Wl,-rpath,"$libdir:$folder" -o ours
    compile "${flags[@]}" -DPEER "$peer_folder/libatomic.so.1" -Wl,-rpath,"$peer_folder:$folder" -o peers
    python3 -B "$here/report.py" "$1" ./ours ./peers "${emulator[@]}" -L "/usr/$triple"
}
