# The ESP-IDF component. src/section/choice.h gives it the FreeRTOS section.
idf_component_register(SRCS "${COMPONENT_DIR}/src/atomrt.c" INCLUDE_DIRS "${COMPONENT_DIR}/include"
    PRIV_INCLUDE_DIRS "${COMPONENT_DIR}" "${COMPONENT_DIR}/src" PRIV_REQUIRES freertos
    LDFRAGMENTS "${CMAKE_CURRENT_LIST_DIR}/placement.lf")

if(COMPONENT_LIB)
    # placement.lf names the archive, which would otherwise be named after its folder.
    set_target_properties(${COMPONENT_LIB} PROPERTIES OUTPUT_NAME atomrt)
    target_compile_options(${COMPONENT_LIB} PRIVATE -fno-lto)
    # ESP-IDF's C library has most of our functions, under another lock. Linking ours before
    # anything else keeps its object out, so that no atomic is served by both.
    target_link_options(${COMPONENT_LIB} INTERFACE
        "LINKER:--whole-archive,$<TARGET_FILE:${COMPONENT_LIB}>,--no-whole-archive")
endif()
