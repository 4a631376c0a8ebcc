/* The freestanding bus build: C11 atomics in a window, through the PCIe shim to its model. */
#include "board.h"

#include "atomrt/models.h"

#include <stdatomic.h>

struct shared {
    _Alignas(16) _Atomic struct quad {
        uint32_t word[4];
    } quad;
    _Atomic uint64_t pair;
    _Atomic uint32_t word;
    _Atomic uint8_t byte;
};

void on_timer(void)
{
}

int main(void)
{
    static struct shared memory;
    static struct atomrt_pcie pcie;
    static struct atomrt_pcie_model model = {
        .memory = {&memory, sizeof memory, 0x100000000}, .completer_bits = ~0U, .shuffle = 1};
    struct atomrt_pcie_config config = atomrt_pcie_model_config(&model);
    /* Nothing is at this address on any of the boards. */
    struct shared *window = (struct shared *)0x70000000;
    if (atomrt_pcie_init(&pcie, &config) ||
        atomrt_bus_map(&pcie.bus, window, sizeof memory, 0x100000000))
        return 1;

    window->quad = (struct quad){{1, 2, 3, 4}};
    window->pair += 0x100000001;
    window->word |= 6;
    window->byte -= 1;
    struct quad quad = window->quad;
    bool arrived =
        quad.word[3] == 4 && memory.pair == 0x100000001 && memory.word == 6 && memory.byte == 0xff;
    board_print(arrived ? "everything arrived\n" : "something was lost\n");
    return !arrived;
}
