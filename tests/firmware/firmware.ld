/* 16 KiB of RAM, as on the micro:bit. The link line defines flash_start and ram_start. */
ENTRY(start)
SECTIONS {
    .text flash_start : { KEEP(*(.start)) *(.literal* .text* .rodata* .srodata*) . = ALIGN(8); }
    data_image = .;
    .data ram_start : AT(data_image) { data_start = .; *(.data* .sdata*) . = ALIGN(8); data_end = .; }
    .bss (NOLOAD) : { *(.bss* .sbss* COMMON) bss_end = .; }
    stack_top = ram_start + 16K;
    ASSERT(bss_end + 2K <= stack_top, "no room for the stack")
    /DISCARD/ : { *(.ARM.exidx* .eh_frame*) }
}
