# `make deps [GOAL...]` installs the Debian packages that the goals need. A second make then builds
# the goals, because this one started before the compiler and its headers were there.
GOALS := $(filter-out deps,$(MAKECMDGOALS))

PACKAGES_build := gcc g++ libc6-dev libjansson-dev libelf-dev
PACKAGES_check := check pkg-config python3 python3-jsonschema git xz-utils man-db \
                  autoconf automake cmake ninja-build meson ccache dpkg-dev iproute2
PACKAGES_lint := check python3-jsonschema clang-format clang-tidy flake8 mypy shellcheck
PACKAGES_fuzz := clang libclang-rt-dev
PACKAGES_bench := python3 binutils-source duktape-dev libstb-dev xz-utils
PACKAGES_deb := dpkg-dev
PACKAGES_dist := git

deps:
	@$(PACKAGING)/install-packages '$(TARGET_GCC)' \
	    $(sort $(foreach goal,build $(or $(GOALS),check),$(PACKAGES_$(goal))))

goals-after-deps: deps
	@$(MAKE) $(PARALLEL) $(GOALS)

$(GOALS): goals-after-deps
	@:

.PHONY: deps goals-after-deps $(GOALS)
