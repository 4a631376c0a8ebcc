/* QEMU starts with RAM cleared, and the example has no initialised data to copy. */
MEMORY {
    flash (rx) : ORIGIN = 0, LENGTH = 256K
    ram (rw) : ORIGIN = 0x20000000, LENGTH = 16K
}
ENTRY(reset)
SECTIONS {
    .text : { KEEP(*(.vectors)) *(.text* .rodata*) } >flash
    .data : { *(.data*) } >ram
    .bss : { *(.bss*) } >ram
    ASSERT(SIZEOF(.data) == 0, "board.c does not copy initialised data")
    stack_top = ORIGIN(ram) + LENGTH(ram);
}
