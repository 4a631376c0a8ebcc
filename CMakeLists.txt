# For add_subdirectory and FetchContent, which get atomrt::static, and for ESP-IDF. To install
# atomrt, use configure. docs/vendoring.md has the options.
cmake_minimum_required(VERSION 3.13...3.25)

if(ESP_PLATFORM AND COMPONENT_DIR STREQUAL CMAKE_CURRENT_LIST_DIR)
    include("${CMAKE_CURRENT_LIST_DIR}/packaging/esp-idf/component.cmake")
    return()
endif()

project(atomrt C)

add_library(atomrt_headers INTERFACE)
target_include_directories(atomrt_headers INTERFACE include)

add_library(atomrt_static STATIC src/atomrt.c)
target_include_directories(atomrt_static PRIVATE . src)
target_link_libraries(atomrt_static PUBLIC atomrt_headers)
# The calls appear after link-time optimisation, too late to take unfinished code from an archive.
target_compile_options(atomrt_static PRIVATE -fno-lto -ffunction-sections -fdata-sections)
set_target_properties(atomrt_static PROPERTIES OUTPUT_NAME atomrt INTERPROCEDURAL_OPTIMIZATION OFF)

add_library(atomrt::headers ALIAS atomrt_headers)
add_library(atomrt::static ALIAS atomrt_static)
add_library(atomrt::atomrt ALIAS atomrt_static)

if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT ATOMRT_SECTION)
    find_package(Threads REQUIRED)
    target_link_libraries(atomrt_static PRIVATE Threads::Threads ${CMAKE_DL_LIBS})
    set_target_properties(atomrt_static PROPERTIES POSITION_INDEPENDENT_CODE ON)
endif()

# The Pico SDK's macros reach only the targets that link to it.
if(PICO_RP2040 AND NOT ATOMRT_SECTION)
    set(ATOMRT_SECTION rp2040)
endif()
foreach(switch PICO_RP2350 ATOMRT_NO_EXCLUSIVES ATOMRT_CHECK_MASKING ATOMRT_TABLE_SMALL ATOMRT_TABLE_WIDE)
    if(${switch})
        target_compile_definitions(atomrt_static PRIVATE ${switch})
    endif()
endforeach()
if(ATOMRT_SECTION)
    target_compile_definitions(atomrt_static PRIVATE ATOMRT_SECTION=${ATOMRT_SECTION})
endif()

# Asking early finds the firmware's functions in an archive that comes before this one.
if(ATOMRT_SECTION STREQUAL external)
    target_link_options(atomrt_static INTERFACE LINKER:--undefined=atomrt_enter_critical)
elseif(ATOMRT_SECTION STREQUAL two_cores)
    target_link_options(atomrt_static INTERFACE LINKER:--undefined=atomrt_core_number)
elseif(ATOMRT_SECTION STREQUAL freertos)
    target_link_libraries(atomrt_static PRIVATE $<TARGET_NAME_IF_EXISTS:freertos_kernel>)
endif()

# What GCC inlines would not take the section's lock.
if((ATOMRT_NO_EXCLUSIVES OR PICO_RP2040 OR ATOMRT_SECTION MATCHES "^(rp2040|two_cores)$") AND
   CMAKE_C_COMPILER_ID STREQUAL GNU)
    target_compile_options(atomrt_static INTERFACE $<$<COMPILE_LANGUAGE:C,CXX>:-fno-inline-atomics>)
endif()
