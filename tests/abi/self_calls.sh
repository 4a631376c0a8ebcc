# shellcheck shell=bash

# makes_no_atomic_call ARCHIVE: a builtin that the compiler does not inline becomes a call to this
# library, often to the function that it is in. The functions are weak, so every such call has a
# relocation, also within one object file. MIPS also names a function to find its global pointer.
makes_no_atomic_call() {
    readelf -W --relocs "$1" | awk '
        /^Relocation section/ { section = $3; sections++ }
        section !~ /debug|eh_frame|\.pdr|unwind|exidx/ && !/R_MIPS_GPREL16/ && match($0, / \.?(__atomic|__sync|atomic|__aarch64)_[a-z_0-9]*( |$)/) {
            print section " refers to" substr($0, RSTART, RLENGTH)
            found = 1
        }
        END { exit found || !sections }'
}
