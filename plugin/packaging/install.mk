# The targets install, uninstall, dist and deb, which doc/install.md describes.
PREFIX ?= /usr/local
LIBDIR ?= $(PREFIX)/lib
GCC_LINKS ?= yes
DEB_MAINTAINER ?= The phial project

RULE_FILES = $(wildcard plugin/*/*.dl plugin/*/*/*.dl)
MODEL_FILES = $(wildcard plugin/models/*.models plugin/models/*/*.models)
SCHEMA_FILES = $(wildcard doc/*.schema.json plugin/*/*.schema.json)

INSTALLER = env BUILD='$(BUILD)' VERSION=$(VERSION) TARGET_GCC='$(TARGET_GCC)' \
    RULE_FILES='$(RULE_FILES)' MODEL_FILES='$(MODEL_FILES)' SCHEMA_FILES='$(SCHEMA_FILES)'

install uninstall:
	@$(INSTALLER) DESTDIR='$(DESTDIR)' PREFIX='$(PREFIX)' LIBDIR='$(LIBDIR)' \
	    GCC_LINKS=$(GCC_LINKS) $(PACKAGING)/installer $@

install deb: all

deb:
	@$(INSTALLER) MAINTAINER='$(DEB_MAINTAINER)' $(PACKAGING)/make-deb

# The files that git tracks, as they are now. The same files always give the same archive.
dist:
	@mkdir -p $(BUILD)
	@git ls-files -z --error-unmatch . >$(BUILD)/dist-files
	tar -czf $(BUILD)/phial-$(VERSION).tar.gz --null -T $(BUILD)/dist-files \
	    --transform 's,^,phial-$(VERSION)/,S' --owner=0 --group=0 --numeric-owner --mode=go-w \
	    --mtime=@$$(git log -1 --format=%ct)

.PHONY: install uninstall dist deb
