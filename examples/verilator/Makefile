# C11 atomics on PULP's axi_riscv_atomics, the RTL in front of CVA6's memory. With GCC, Verilator 5
# and atomrt installed, in any folder:
#
#     pip install pythondata-cpu-cva6==4.2.0.post435
#     make -f path/to/this/Makefile && ./counters

here := $(dir $(lastword $(MAKEFILE_LIST)))
CVA6 ?= $(shell python3 -c 'import pythondata_cpu_cva6 as p; print(p.data_location)')
ATOMRT_CFLAGS ?= $(shell pkg-config --cflags atomrt-bus)
ATOMRT_LIBS ?= $(shell pkg-config --libs atomrt-bus)
CFLAGS ?= -O2 -Wall -Wextra

runtime := $(shell verilator --getenv VERILATOR_ROOT)/include
adapter = $(CVA6)/corev_apu/src/axi_riscv_atomics/src
cells = $(CVA6)/common/submodules/common_cells
verilated_flags = -isystem rtl -isystem $(runtime) -isystem $(runtime)/vltstd
simulation = system.o rival.o adapter.o rtl/Vadapter__ALL.a verilated.o verilated_threads.o

vpath %.c $(here)
vpath %.cpp $(here) $(runtime)

counters: counters.o $(simulation)
	$(CXX) -pthread $(LDFLAGS) $^ $(ATOMRT_LIBS) -o $@

%.o: %.c $(wildcard $(here)*.h)
	$(CC) -fno-inline-atomics -pthread $(ATOMRT_CFLAGS) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

%.o: %.cpp
	$(CXX) $(verilated_flags) $(CXXFLAGS) -c $< -o $@

adapter.o: CXXFLAGS += -O1
adapter.o: rtl/Vadapter.h $(here)adapter.h

rtl/Vadapter__ALL.a: rtl/Vadapter.h
	$(MAKE) -C rtl -f Vadapter.mk Vadapter__ALL.a

# With its dataflow optimiser on, Verilator 5.006 makes a model that hangs at the first write.
rtl/Vadapter.h:
	$(if $(CVA6),,$(error Install pythondata-cpu-cva6, or set CVA6 to the folder of its sources))
	verilator --cc -fno-dfg --Mdir rtl --prefix Vadapter --top-module axi_riscv_atomics \
		-Wno-lint -Wno-style -Wno-UNOPTFLAT -GRISCV_WORD_WIDTH=64 -GAXI_DATA_WIDTH=64 \
		-GAXI_ADDR_WIDTH=32 -GAXI_ID_WIDTH=3 -GAXI_USER_WIDTH=1 -GAXI_MAX_WRITE_TXNS=4 \
		-y $(adapter) -y $(cells)/src -I$(cells)/include $(CVA6)/corev_apu/axi/src/axi_pkg.sv \
		$(cells)/src/cf_math_pkg.sv $(adapter)/axi_riscv_atomics.sv
