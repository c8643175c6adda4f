# `make deps [GOAL...]` installs the Debian packages that the goals need. A second make then builds
# the goals, because this one started before the compiler and its headers were there.
GOALS := $(filter-out deps,$(MAKECMDGOALS))

PACKAGES_build := gcc g++ libc6-dev libjansson-dev libelf-dev
PACKAGES_check := check pkg-config python3 python3-jsonschema git man-db dpkg-dev \
                  autoconf automake cmake ninja-build meson ccache \
                  iproute2 file libarchive13 libcap-ng0 liblzo2-2 \
                  chromium gringo csmith libcsmith-dev
PACKAGES_lint := check python3-jsonschema clang-format clang-tidy flake8 mypy shellcheck
PACKAGES_fuzz := clang libclang-rt-dev
PACKAGES_bench := python3 time xz-utils gringo csmith libcsmith-dev
PACKAGES_deb := dpkg-dev
PACKAGES_dist := git

NEEDS := build $(patsubst corpus-%,bench,$(patsubst fuzz-%,fuzz,$(or $(GOALS),check)))

# Installing icecream would start daemons that broadcast, now and at every boot. So it is only
# unpacked, and its test runs it in a network namespace.
deps:
	@$(PACKAGING)/install-packages '$(TARGET_GCC)' $(sort $(foreach need,$(NEEDS),$(PACKAGES_$(need))))
ifneq ($(filter check,$(NEEDS)),)
	@test -x .deps/usr/bin/icecc || $(PACKAGING)/unpack-packages .deps icecc
endif

goals-after-deps: deps
	@$(MAKE) $(PARALLEL) $(GOALS)

$(GOALS): goals-after-deps
	@:

.PHONY: deps goals-after-deps $(GOALS)
