TARGET_GCC ?= gcc
BUILD ?= build
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g

WARNINGS := -Wall -Wextra
COMMON := -Iplugin -fPIC -fvisibility=hidden -ffunction-sections -fdata-sections -MMD -MP $(WARNINGS)
C_LANGUAGE := -std=gnu11 -D_GNU_SOURCE
GCC_HEADERS := $(shell $(TARGET_GCC) -print-file-name=plugin)/include

TOOL_SOURCES := $(wildcard plugin/tool/*.c)
CORE_SOURCES := $(filter-out $(TOOL_SOURCES),$(wildcard plugin/*/*.c))
ADAPTER_SOURCES := $(wildcard plugin/gcc/*.cc)
EMBEDDED := $(filter-out %.c %.cc %.h,$(wildcard plugin/*/*.* plugin/*/*/*.*))
CORE := $(BUILD)/libphial-core.a

all: $(if $(ADAPTER_SOURCES),$(BUILD)/phial.so) $(if $(wildcard plugin/tool/main.c),$(BUILD)/phial) $(CORE)

$(BUILD)/%.o: %.c
	@mkdir -p $(@D)
	$(CC) $(C_LANGUAGE) $(COMMON) $(CPPFLAGS) $(CFLAGS) -c $< -o $@

$(BUILD)/%.o: %.cc
	@mkdir -p $(@D)
	$(CXX) -fno-rtti -fno-exceptions -isystem $(GCC_HEADERS) $(COMMON) $(CPPFLAGS) $(CXXFLAGS) -c $< -o $@

$(patsubst %.c,$(BUILD)/%.o,$(shell grep -l EMBED_FILE $(CORE_SOURCES) $(TOOL_SOURCES))): $(EMBEDDED)

$(CORE): $(CORE_SOURCES:%.c=$(BUILD)/%.o)
	rm -f $@
	$(AR) qcs $@ $^

$(BUILD)/phial.so: $(ADAPTER_SOURCES:%.cc=$(BUILD)/%.o) $(CORE)
	$(CXX) -shared -Wl,--gc-sections -Wl,--as-needed $(LDFLAGS) $^ -ljansson -o $@

$(BUILD)/phial: $(TOOL_SOURCES:%.c=$(BUILD)/%.o) $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ -ljansson -lelf -pthread -o $@

$(BUILD)/testsuite/unit/%_test: $(BUILD)/testsuite/unit/%_test.o $(BUILD)/testsuite/unit/main.o $(CORE)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(shell pkg-config --libs check) -ljansson -lelf -o $@

clean:
	rm -rf $(BUILD)

.PHONY: all clean
.SECONDARY:
-include $(wildcard $(BUILD)/*/*/*.d)
