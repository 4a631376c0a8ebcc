# Firmware for the micro:bit's Cortex-M0. In this folder, this builds it and runs it in QEMU:
#
#     cmake --workflow --preset run
cmake_minimum_required(VERSION 3.25)
project(counters C)

# In your own project, this is wherever you keep atomrt, or FetchContent.
add_subdirectory(../.. atomrt)

add_executable(counters counters.c board.c)
target_link_libraries(counters atomrt::static gcc)
target_link_options(counters PRIVATE -nostdlib -T ${CMAKE_CURRENT_SOURCE_DIR}/microbit.ld -Wl,--gc-sections)

# With -icount, an interrupt can come between any two instructions, as on a real core.
find_program(QEMU qemu-system-arm REQUIRED)
add_custom_target(run USES_TERMINAL
    COMMAND ${QEMU} -M microbit -display none -semihosting -icount shift=6 -kernel $<TARGET_FILE:counters>)
