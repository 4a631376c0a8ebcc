/* What serves the objects that the hardware cannot: the table, or without a system a section. */
#ifndef ATOMRT_CORE_LOCKED_H
#define ATOMRT_CORE_LOCKED_H

#if SYSTEM_IS_HOSTED
#include "table/portable/integers.h"
#include "table/routes.h"
#include "table/shared/integers.h"
#else
#include "section/section.h"
#define TABLE_CALL(name, ...) atomrt_section_##name(__VA_ARGS__)
/* Firmware may bring a section of its own, so nothing can be promised for it. */
#define atomrt_prepare_table() false
#define atomrt_name_table() "section"
#define atomrt_explain_table() "there is no operating system"
#define atomrt_name_build() "none"
#define atomrt_share_table(name) ((void)(name), atomrt_explain_table())
#define says_lock_free() false

/* Nor has it the table's routines for integers. The rest are named only behind that test. */
#define is_locked_integer(size, object) false
#define locked_store_model(model) 0
#define locked_compare_model(success_model, failure_model) 0
#define locked_load(...) 0
#define slot_of(object) NULL
#define claim_for_write(slot, order) ((void)(slot), (void)(order), false)
#define update_claimed(...) 0
#define compare_exchange_claimed(...) 0
#define atomrt_locked_load(...) (void)0
#define atomrt_locked_exchange(...) (void)0
#define atomrt_locked_compare_exchange(...) 0
#define atomrt_locked_update(...) 0
#define is_shared_integer(size, object) false
#define atomrt_shared_load_integer(...) 0
#define atomrt_shared_update(...) 0
#define atomrt_shared_compare_exchange(...) 0
#endif

#define table_load(...) TABLE_CALL(load, __VA_ARGS__)
#define table_store(...) TABLE_CALL(store, __VA_ARGS__)
#define table_exchange(...) TABLE_CALL(exchange, __VA_ARGS__)
#define table_compare_exchange(...) TABLE_CALL(compare_exchange, __VA_ARGS__)

#endif
