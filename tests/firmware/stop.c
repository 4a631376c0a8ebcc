/* Ends the run where the library would loop. */
#include "board.h"

#include "atomrt/critical.h"

void atomrt_cannot_mask(void)
{
    board_print("stopped at atomrt_cannot_mask\n");
    board_exit(false);
}
