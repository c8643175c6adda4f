# `make help` lists the targets. Sources are found by wildcard: a new file needs no entry here.
TARGET_GCC ?= gcc
BUILD ?= build
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g
TARGET_CFLAGS ?= -O2 -g
OBJCOPY ?= objcopy
JOBS ?= $(shell nproc)

VERSION := 0.1.0
PACKAGING := plugin/packaging
MAKEFLAGS += --no-builtin-rules --no-print-directory
.DELETE_ON_ERROR:

# For a nested make: use every core, unless the user has said how many.
PARALLEL = $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))

ifneq ($(filter deps,$(MAKECMDGOALS)),)
include $(PACKAGING)/deps.mk
else

WARNINGS := -Wall -Wextra
GCC_PLUGIN_DIR := $(shell $(TARGET_GCC) -print-file-name=plugin 2>/dev/null)
COMMON := -Iplugin -Iruntime -DPHIAL_VERSION='"$(VERSION)"' $(WARNINGS)
C_OPTIONS := -std=gnu11 -D_GNU_SOURCE $(COMMON)
CXX_OPTIONS := -std=gnu++17 -fno-rtti -fno-exceptions -isystem $(GCC_PLUGIN_DIR)/include $(COMMON)
OBJECT_OPTIONS := -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections -MMD -MP
LIBRARIES := -ljansson -lelf -pthread

TOOL_MAIN := $(wildcard plugin/tool/main.c)
CORE_SOURCES := $(filter-out $(TOOL_MAIN),$(wildcard plugin/*/*.c))
ADAPTER_SOURCES := $(wildcard plugin/gcc/*.cc)
RUNTIME_SOURCES := $(wildcard runtime/*.c)

# The compiler's dependency lists miss the files that EMBED_FILE has the assembler read.
EMBEDDERS := $(shell grep -l EMBED_FILE $(CORE_SOURCES) $(TOOL_MAIN))
EMBEDDED := $(filter-out %.c %.cc %.h $(PACKAGING)/%,$(wildcard plugin/*/*.* plugin/*/*/*.*))

all: $(if $(ADAPTER_SOURCES),$(BUILD)/phial.so) $(if $(TOOL_MAIN),$(BUILD)/phial) \
     $(if $(RUNTIME_SOURCES),$(BUILD)/libphial-audit.a) $(BUILD)/libphial-core.a

# Names the compiler that this folder is built for, and changes only when that does.
$(BUILD)/target-gcc: FORCE
	@mkdir -p $(@D)
	@$(PACKAGING)/check-requirements $@ '$(TARGET_GCC)' '$(CC) $(CPPFLAGS)' '$(CXX)'

# $(call core_rules,FOLDER,COMMAND): how to compile C into FOLDER, and the core's library there.
define core_rules
$1/%.o: %.c | $(BUILD)/target-gcc
	@mkdir -p $$(@D)
	$2 $$(C_OPTIONS) $$(OBJECT_OPTIONS) $$(CPPFLAGS) -c $$< -o $$@

$1/libphial-core.a: $(CORE_SOURCES:%.c=$1/%.o) $(sort $(dir $(CORE_SOURCES)))
	@rm -f $$@
	@$$(AR) qcsD $$@ $$(filter %.o,$$^)

$(EMBEDDERS:%.c=$1/%.o): $(EMBEDDED)
-include $(wildcard $1/*/*/*.d)
endef
$(eval $(call core_rules,$(BUILD),$$(CC) $$(CFLAGS)))

# GCC's symbols change with its version and target. As weak references, they let another GCC load
# the plugin far enough to be told how to rebuild it.
$(BUILD)/%.o: %.cc $(BUILD)/target-gcc
	@mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) $(CXX_OPTIONS) $(OBJECT_OPTIONS) $(CPPFLAGS) -c $< -o $@
	@$(OBJCOPY) --wildcard -W '_Z*' -W 'tree_code_*' -W '!_ZN5phial*' $@

$(BUILD)/phial.so: $(ADAPTER_SOURCES:%.cc=$(BUILD)/%.o) $(BUILD)/libphial-core.a
	$(CXX) $(CXXFLAGS) -shared -static-libgcc -Wl,--gc-sections,--as-needed $(LDFLAGS) $^ \
	    -ljansson -o $@

$(BUILD)/phial: $(TOOL_MAIN:%.c=$(BUILD)/%.o) $(BUILD)/libphial-core.a
	$(CC) $(CFLAGS) -Wl,--gc-sections $(LDFLAGS) $^ $(LIBRARIES) -o $@

# The audit library runs inside the user's program, so the user's compiler builds it.
$(BUILD)/runtime/%.o: runtime/%.c $(wildcard runtime/*.h) $(BUILD)/target-gcc
	@mkdir -p $(@D)
	$(TARGET_GCC) $(TARGET_CFLAGS) -std=gnu11 -fPIC $(WARNINGS) -c $< -o $@

$(BUILD)/libphial-audit.a: $(RUNTIME_SOURCES:%.c=$(BUILD)/%.o)
	@rm -f $@
	@$$($(TARGET_GCC) -print-prog-name=ar) qcsD $@ $^

clean:
	rm -rf $(BUILD)

demo: all
	@examples/demo '$(TARGET_GCC)' $(BUILD)/phial.so

define HELP
make                 build phial.so, the phial command and libphial-audit.a in $(BUILD)/
make deps GOAL...    install the Debian packages that the goals need, then make them
make demo            show the warnings on the programs in examples/faults/
make install         into PREFIX=$(PREFIX), below DESTDIR=; also uninstall
make dist, make deb  a source archive, a Debian package
make check           run the tests, or those whose names contain a word of TESTS=
make lint            format, static checks and -Werror
make bench           time and memory; also bench-instructions, corpus-cost, corpus-warnings
make replay-fixes    real bugs found; also replay-drops, replay-warnings, replay-show ONLY=ID
make campaign-NAME   a long test, testsuite/campaigns/NAME.py
make fuzz            run each fuzzer for FUZZ_SECONDS=$(FUZZ_SECONDS)
make clean           remove $(BUILD)/

TARGET_GCC=gcc-11 BUILD=build-11 makes any of these for another compiler.
endef

help:
	@: $(info $(HELP))

include $(PACKAGING)/install.mk
include testsuite/testsuite.mk

.PHONY: all clean demo help FORCE
endif
