# The library and the command need only a C compiler and awk. The extension is built where PostgreSQL's headers are.
RELEASE := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" mrefgeo.control)
PG_CONFIG ?= pg_config
PREFIX ?= /usr/local
PGXS := $(wildcard $(shell $(PG_CONFIG) --pgxs 2>/dev/null))
HAS_POSTGRES := $(if $(PGXS),$(wildcard $(shell $(PG_CONFIG) --includedir-server)/postgres.h))

.PHONY: all install uninstall clean library windows arm web plugin dist deb install-library uninstall-library
all: library

ifneq ($(HAS_POSTGRES),)
include make/extension.mk
else
BIN_FOLDER = $(PREFIX)/bin
clean:
	rm -rf build bin
endif

OUT ?= build/native
LIBRARY = $(MAKE) --no-print-directory -f make/library.mk

library:
	+$(LIBRARY) OUT=$(OUT) CC='$(CC)' native
	mkdir -p bin && cp -pf $(OUT)/mrefgeo bin/

windows:
	+$(LIBRARY) OUT=build/windows CC=x86_64-w64-mingw32-gcc AR=x86_64-w64-mingw32-ar EXTRA_CFLAGS= windows

arm:
	+$(LIBRARY) OUT=build/arm CC=aarch64-linux-gnu-gcc AR=aarch64-linux-gnu-ar EXTRA_CFLAGS= native

web:
	+$(LIBRARY) OUT=build/wasm CC='clang --target=wasm32-wasi' CFLAGS=-O2 EXTRA_CFLAGS= build/mrefgeo.html

install: install-library
install-library: library
	install -d $(addprefix $(DESTDIR),$(BIN_FOLDER) $(addprefix $(PREFIX)/,lib/pkgconfig include share/man/man1))
	install $(OUT)/mrefgeo $(DESTDIR)$(BIN_FOLDER)
	install -m 644 $(OUT)/libmrefgeo.so.1 $(DESTDIR)$(PREFIX)/lib
	ln -sf libmrefgeo.so.1 $(DESTDIR)$(PREFIX)/lib/libmrefgeo.so
	install -m 644 src/mrefgeo.h $(DESTDIR)$(PREFIX)/include
	install -m 644 docs/mrefgeo.1 $(DESTDIR)$(PREFIX)/share/man/man1
	sed 's|@PREFIX@|$(PREFIX)|; s|@VERSION@|$(RELEASE)|' make/mrefgeo.pc.in > $(DESTDIR)$(PREFIX)/lib/pkgconfig/mrefgeo.pc

uninstall: uninstall-library
uninstall-library:
	rm -f $(DESTDIR)$(BIN_FOLDER)/mrefgeo $(addprefix $(DESTDIR)$(PREFIX)/,lib/libmrefgeo.so lib/libmrefgeo.so.1 \
		lib/pkgconfig/mrefgeo.pc include/mrefgeo.h share/man/man1/mrefgeo.1)

# The zip that QGIS installs, with the library for each platform whose compiler is here.
has = $(shell command -v $(1))
HERE = $(shell uname -s | tr A-Z a-z)-$(shell uname -m)
plugin: library $(if $(call has,x86_64-w64-mingw32-gcc),windows) $(if $(call has,aarch64-linux-gnu-gcc),arm)
	rm -rf build/mrefgeo build/mrefgeo-qgis.zip
	install -D -m 644 -t build/mrefgeo qgis/mrefgeo/*.* qgis/*.qml po/*.po LICENSE
	$(if $(filter arm,$^),install -D -s --strip-program=aarch64-linux-gnu-strip -t build/mrefgeo/lib/linux-aarch64 build/arm/libmrefgeo.so.1)
	$(if $(filter windows,$^),install -D -t build/mrefgeo/lib/win32-x86_64 build/windows/mrefgeo.dll)
	install -D -s -t build/mrefgeo/lib/$(HERE) $(OUT)/libmrefgeo.so.1
	cd build && zip -qr mrefgeo-qgis.zip mrefgeo

.DELETE_ON_ERROR:
dist:
	mkdir -p build
	git archive --format=zip --prefix=mrefgeo-$(RELEASE)/ --output=build/mrefgeo-$(RELEASE).zip HEAD

deb:
	+packaging/build-deb $(RELEASE) $(PG_CONFIG)
