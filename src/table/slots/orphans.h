/* In a forked child: slots whose owners exist only in the parent. */
#ifndef ATOMRT_TABLE_SLOTS_ORPHANS_H
#define ATOMRT_TABLE_SLOTS_ORPHANS_H

#include "table/slots/slot.h"

/* Makes the object whole and frees the caller's slot, or else leaves it to OWNER_GONE. */
HIDDEN void atomrt_inherit_slot(struct slot *slot, uintptr_t survivor);

/* Does what that left undone. The caller has pinned the OWNER_GONE slot, and gives it back. */
HIDDEN void atomrt_settle_orphan(struct slot *slot);

#endif
