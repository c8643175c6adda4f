# The targets for tests, lint, fuzzing and measures, which doc/testing.md describes.

# Debian's Python sees the modules that `make deps` installs; another one on PATH may not.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
FUZZ_CC ?= clang
FUZZ_SECONDS ?= 60
CLANG_FORMAT ?= clang-format
CLANG_TIDY ?= clang-tidy

SANITIZE := -O1 -g -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
TESTSUITE := $(CURDIR)/testsuite
HARNESS := PHIAL_BUILD='$(abspath $(BUILD))' PHIAL_GCC='$(TARGET_GCC)' PHIAL_JOBS=$(JOBS) \
           PYTHONPATH='$(TESTSUITE)/scripts:$(TESTSUITE)/bench:$(TESTSUITE)/replay' \
           PYTHONPYCACHEPREFIX='$(abspath $(BUILD))/python'

# $(call chosen,NAME): not empty if TESTS is empty or one of its words is part of NAME.
chosen = $(if $(TESTS),$(strip $(foreach word,$(TESTS),$(findstring $(word),$1))),all)
# $(call programs,KIND,FOLDER): the chosen programs of a kind of unit test, built in FOLDER.
programs = $(foreach source,$(wildcard testsuite/unit/*_test.c), \
               $(if $(call chosen,$1/$(notdir $(source))),$2/$(source:.c=)))

$(eval $(call core_rules,$(BUILD)/sanitized,$$(CC) $$(SANITIZE)))
$(eval $(call core_rules,$(BUILD)/fuzz,$$(FUZZ_CC) $$(SANITIZE) -fsanitize=fuzzer-no-link))

# $(call unit_rules,FOLDER,FLAGS)
define unit_rules
$(patsubst %.c,$1/%,$(wildcard testsuite/unit/*_test.c)): %: %.o $1/testsuite/unit/main.o \
                                                             $1/libphial-core.a
	$$(CC) $2 $$(LDFLAGS) $$^ $$$$(pkg-config --libs check) $$(LIBRARIES) -o $$@
endef
$(eval $(call unit_rules,$(BUILD),$$(CFLAGS)))
$(eval $(call unit_rules,$(BUILD)/sanitized,$$(SANITIZE)))

test-programs: all $(call programs,unit,$(BUILD)) $(call programs,sanitized,$(BUILD)/sanitized)

check:
	@$(MAKE) -s $(PARALLEL) test-programs
	@$(HARNESS) $(PYTHON) testsuite/run.py --jobs $(JOBS) $(if $(NO_SKIPS),--no-skips) $(TESTS)

# Fuzzing. NAME_fuzz.c starts from the files in testsuite/fuzz/NAME/ and uses NAME.dict, if any.
FUZZERS := $(patsubst testsuite/fuzz/%_fuzz.c,%,$(wildcard testsuite/fuzz/*_fuzz.c))

$(FUZZERS:%=$(BUILD)/fuzz/%_fuzz): $(BUILD)/fuzz/%: $(BUILD)/fuzz/testsuite/fuzz/%.o \
                                                    $(BUILD)/fuzz/libphial-core.a
	$(FUZZ_CC) $(SANITIZE) -fsanitize=fuzzer $(LDFLAGS) $^ $(LIBRARIES) -o $@

$(FUZZERS:%=fuzz-%): fuzz-%: $(BUILD)/fuzz/%_fuzz
	@mkdir -p $(BUILD)/fuzz/inputs/$*
	$< -max_total_time=$(FUZZ_SECONDS) -timeout=20 -verbosity=0 -print_final_stats=1 \
	    -artifact_prefix=$(BUILD)/fuzz/$*- $(addprefix -dict=,$(wildcard testsuite/fuzz/$*.dict)) \
	    $(BUILD)/fuzz/inputs/$* $(wildcard testsuite/fuzz/$*/)

fuzz: $(FUZZERS:%=fuzz-%)

# Benchmarks: the cost in the compiler first, then the others. One that fails does not stop the rest.
COMPILER_BENCHMARKS := testsuite/bench/bench_compile.py testsuite/bench/bench_scaling.py
BENCHMARKS := $(COMPILER_BENCHMARKS) \
              $(filter-out $(COMPILER_BENCHMARKS),$(sort $(wildcard testsuite/bench/bench_*.py)))

bench: all
	@status=0; \
	for script in $(foreach script,$(BENCHMARKS),$(if $(call chosen,$(script)),$(script))); do \
	    printf '\n== %s\n' $$script; \
	    $(HARNESS) $(PYTHON) $$script $(FLAGS) || status=1; \
	done; exit $$status

bench-instructions: all
	@$(HARNESS) $(PYTHON) testsuite/bench/bench_instructions.py $(FLAGS)

corpus-warnings corpus-cost corpus-seeded: corpus-%: all
	@$(HARNESS) $(PYTHON) testsuite/bench/corpus.py $* $(or $(TOOL),phial) $(FLAGS)

# Real bugs, put back into real programs: see testsuite/replay/README.md.
REPLAYS := replay-fixes replay-drops replay-warnings

$(REPLAYS): replay-%: all
	@$(HARNESS) $(PYTHON) testsuite/replay/replay.py $* $(or $(TOOL),phial) $(FLAGS)

replay-show:
	@$(HARNESS) $(PYTHON) testsuite/replay/replay.py show

# campaign-NAME runs testsuite/campaigns/NAME.py, a test that takes too long for `make check`.
CAMPAIGNS := $(patsubst testsuite/campaigns/%.py,campaign-%,$(wildcard testsuite/campaigns/*.py))

$(CAMPAIGNS): campaign-%: all
	@$(HARNESS) $(PYTHON) testsuite/campaigns/$*.py $(FLAGS)

# Linting. Each C file has a stamp, so only what changed is looked at again. C that is the input
# of a test, or an example with a fault in it, is data and is left out.
LINTED_C := $(CORE_SOURCES) $(TOOL_MAIN) $(RUNTIME_SOURCES) \
            $(wildcard testsuite/unit/*.c testsuite/fuzz/*.c)
LINTED_HEADERS := $(wildcard plugin/*/*.h runtime/*.h testsuite/unit/*.h testsuite/fuzz/*.h)
LINTED_PYTHON = $(sort $(shell find testsuite examples plugin -name '*.py' 2>/dev/null))
LINTED_SHELL = $(sort $(shell grep -rlE '^.!.*(/| )(ba)?sh$$' .ci plugin testsuite examples 2>/dev/null))
LINT_STAMPS := $(patsubst %,$(BUILD)/lint/%.ok,$(LINTED_C) $(ADAPTER_SOURCES))

# $(call lint_unit,COMPILER,OPTIONS). It optimises, since some warnings need that.
define lint_unit
	@mkdir -p $(@D)
	@echo "lint $<"
	@$1 $2 $(CPPFLAGS) -O2 -Werror -MMD -MP -MT $@ -MF $(@:.ok=.d) -c $< -o $(@:.ok=.o)
	@$(CLANG_TIDY) --quiet $< -- $2 $(CPPFLAGS) -fno-caret-diagnostics
	@touch $@
endef

$(BUILD)/lint/%.c.ok: %.c .clang-tidy | $(BUILD)/target-gcc
	$(call lint_unit,$(CC),$(if $(filter runtime/%,$<),-std=gnu11 $(WARNINGS),$(C_OPTIONS)))

$(BUILD)/lint/%.cc.ok: %.cc .clang-tidy $(BUILD)/target-gcc
	$(call lint_unit,$(CXX),$(CXX_OPTIONS))

-include $(wildcard $(LINT_STAMPS:.ok=.d))

lint-c: $(LINT_STAMPS)

lint-format:
	@$(CLANG_FORMAT) --dry-run -Werror $(LINTED_C) $(ADAPTER_SOURCES) $(LINTED_HEADERS)

lint-python:
	@$(PYTHON) -m flake8 $(LINTED_PYTHON)
	@$(PYTHON) -m mypy --strict --no-error-summary --cache-dir $(BUILD)/lint/mypy $(LINTED_PYTHON)

lint-shell:
	@shellcheck $(LINTED_SHELL)

lint:
	@$(MAKE) -k $(PARALLEL) --output-sync lint-format lint-python lint-shell lint-c

.PHONY: check test-programs fuzz $(FUZZERS:%=fuzz-%) lint lint-c lint-format lint-python lint-shell
.PHONY: bench bench-instructions corpus-warnings corpus-cost corpus-seeded $(CAMPAIGNS)
.PHONY: $(REPLAYS) replay-show
