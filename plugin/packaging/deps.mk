# `make deps [GOAL...]` installs the Debian packages that the goals need. A second make then builds
# the goals, because this one started before the compiler and its headers were there.
GOALS := $(filter-out deps,$(MAKECMDGOALS))

PACKAGES_build := gcc g++ libc6-dev libjansson-dev libelf-dev
PACKAGES_check := check pkg-config python3 python3-jsonschema git man-db dpkg-dev \
                  autoconf automake cmake ninja-build meson ccache \
                  iproute2 file libarchive13 libcap-ng0 liblzo2-2 \
                  chromium graphviz clang gringo csmith libcsmith-dev gcc-11 gcc-11-plugin-dev
PACKAGES_lint := check python3-jsonschema clang-format clang-tidy flake8 mypy shellcheck
PACKAGES_fuzz := clang libclang-rt-dev
PACKAGES_bench := python3 time xz-utils valgrind gringo csmith libcsmith-dev
PACKAGES_campaign := $(PACKAGES_check) $(PACKAGES_bench) gcc-12-source qemu-user \
                     $(foreach target,arm-linux-gnueabihf aarch64-linux-gnu, \
                       gcc-$(target) g++-$(target) gcc-12-plugin-dev-$(target)) \
                     libc6-dev-armhf-cross libc6-dev-arm64-cross
PACKAGES_deb := dpkg-dev
PACKAGES_dist := git
PACKAGES_corpus := $(PACKAGES_bench)
# Each replayed package names what its build needs, and that is installed when it is prepared.
PACKAGES_replay := python3

# A goal such as fuzz-ir needs what its first word does.
NEEDS := build $(foreach goal,$(or $(GOALS),check),$(firstword $(subst -, ,$(goal))))

# Installing icecream would start daemons that broadcast, now and at every boot. So it is only
# unpacked, and its test runs it in a network namespace.
deps:
	@$(PACKAGING)/install-packages '$(TARGET_GCC)' $(sort $(foreach need,$(NEEDS),$(PACKAGES_$(need))))
ifneq ($(filter check campaign,$(NEEDS)),)
	@test -x .deps/usr/bin/icecc || $(PACKAGING)/unpack-packages .deps icecc
endif

goals-after-deps: deps
	@$(MAKE) $(PARALLEL) $(GOALS)

$(GOALS): goals-after-deps
	@:

.PHONY: deps goals-after-deps $(GOALS)
