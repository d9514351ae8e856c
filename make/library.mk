# libmrefgeo and the command for one platform: that of CC, into the folder OUT.
MACHINE := $(shell $(CC) -dumpmachine)
SYSTEM := $(if $(findstring mingw,$(MACHINE)),windows,posix)
PUBLIC = $(shell sed -n "s/^[[:space:]]*[a-zA-Z][a-zA-Z ]* \**\(mrefgeo_[a-z_]*\)[^a-z_].*/\1/p" src/mrefgeo.h)

ALL_SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c))
SOURCES := $(filter-out src/postgres/% src/command/%,$(ALL_SOURCES))
COMMAND_SOURCES := $(wildcard src/command/*.c src/command/$(SYSTEM)/*.c)

# GCC does not align Windows's stack for wide vectors.
ifeq ($(and $(findstring x86_64,$(MACHINE)),$(filter posix,$(SYSTEM))),)
SOURCES := $(filter-out src/kernel/kernel_avx%,$(SOURCES))
endif

OBJECTS = $(SOURCES:src/%.c=$(OUT)/objects/%.o)
COMMAND_OBJECTS = $(COMMAND_SOURCES:src/%.c=$(OUT)/objects/%.o)

# With no contraction, every CPU rounds alike.
CFLAGS ?= -O2 -g
FLAGS = -std=gnu11 -Isrc -I$(OUT) -Wall -Wextra -ffp-contract=off -fno-math-errno $(FLAGS_$(SYSTEM)) $(CPPFLAGS) $(CFLAGS) $(EXTRA_CFLAGS)
FLAGS_posix = -D_GNU_SOURCE -D_FILE_OFFSET_BITS=64 $(if $(findstring wasm,$(MACHINE)),,-fPIC -fno-plt -fno-semantic-interposition)
FLAGS_windows = -D__USE_MINGW_ANSI_STDIO=1
LINK = $(CC) $(CFLAGS) $(EXTRA_CFLAGS) $(LDFLAGS)

.PHONY: native windows generated
.DELETE_ON_ERROR:
native: $(OUT)/mrefgeo $(OUT)/libmrefgeo.so.1
windows: $(OUT)/mrefgeo.exe $(OUT)/mrefgeo.dll
generated: $(OUT)/script.inc $(OUT)/builtin.inc $(OUT)/crs.inc $(OUT)/messages.inc

$(OUT)/objects/%.o: src/%.c
	@mkdir -p $(@D)
	$(CC) $(FLAGS) -MMD -MP -c $< -o $@

-include $(OBJECTS:.o=.d) $(COMMAND_OBJECTS:.o=.d)

# The kernel has no buffer to guard, and a lone point would pay for the check.
$(OUT)/objects/kernel/kernel_%.o: FLAGS += -fno-stack-protector
$(OUT)/objects/kernel/kernel_avx2.o $(OUT)/objects/kernel/kernel_avx2_lone.o: FLAGS += -mavx2
$(OUT)/objects/kernel/kernel_avx512.o $(OUT)/objects/kernel/kernel_avx512_lone.o: FLAGS += -mavx512f -mavx512dq -mavx512vl

$(OUT)/objects/engine/catalog/builtin.o: $(OUT)/builtin.inc
$(OUT)/objects/engine/crs/codes.o: $(OUT)/crs.inc
$(OUT)/objects/export/export_sql.o: $(OUT)/script.inc
$(OUT)/objects/base/phrase.o: $(OUT)/messages.inc

$(OUT)/builtin.inc: data/tables.csv $(wildcard data/*.* data/*/*.csv)
$(OUT)/crs.inc: data/crs.csv $(wildcard data/*.awk)
$(OUT)/builtin.inc $(OUT)/crs.inc:
	@mkdir -p $(@D)
	LC_ALL=C awk -f data/csv.awk -f data/embed.awk $(if $(findstring crs,$(@F)),data/crs.csv,data/tables.csv) > $@

$(OUT)/messages.inc: po/compile.awk po/pt.po po/es.po
	@mkdir -p $(@D)
	LC_ALL=C awk -f $^ | LC_ALL=C sort | LC_ALL=C awk -F '\001' '{ print $$2 }' > $@

# The extension's own mrefgeo_normalize goes in before the public functions.
PORTABLE = $(sort $(wildcard sql/portable/*.sql))
SHARED = sql/05_as_caller.sql sql/06_owners.sql $(sort $(wildcard sql/7*.sql))
LAST = sql/portable/70_transform.sql sql/portable/99_end.sql
$(OUT)/script.inc: sql/portable/assemble.awk $(filter-out $(LAST),$(PORTABLE)) $(SHARED) $(LAST)
	@mkdir -p $(@D)
	LC_ALL=C awk -f $^ > $@

$(OUT)/libmrefgeo.a: $(OBJECTS)
	rm -f $@
	$(AR) qcs $@ $^

$(OUT)/libmrefgeo.so.1: $(OBJECTS)
	$(LINK) -shared -Wl,-soname,$(@F),--version-script=src/api/exports.map $^ -lm -ldl -o $@

$(OUT)/mrefgeo: $(COMMAND_OBJECTS) $(OUT)/libmrefgeo.a
	$(LINK) $^ -lm -ldl -o $@

$(OUT)/mrefgeo.dll: $(OBJECTS)
	printf '%s\n' EXPORTS $(PUBLIC) > $(OUT)/mrefgeo.def
	$(LINK) -s -static -shared $(OUT)/mrefgeo.def $^ -o $@

$(OUT)/mrefgeo.exe: $(COMMAND_OBJECTS) $(OUT)/libmrefgeo.a
	$(LINK) -s -static -municode -Wl,--stack,8388608 $^ -o $@

$(OUT)/mrefgeo.base64: web/host.c $(OBJECTS)
	$(CC) $(FLAGS) -mexec-model=reactor $^ -o $(OUT)/mrefgeo.wasm \
		-Wl,--strip-all,--export-table,--stack-first,-z,stack-size=4194304 $(patsubst %,-Xlinker --export=%,$(PUBLIC) malloc free)
	gzip -9n < $(OUT)/mrefgeo.wasm | base64 > $@

build/mrefgeo.html: web/page.html $(wildcard web/*.js web/*.css) $(OUT)/mrefgeo.base64
	awk '$$1 == "@include" { while ((getline line < $$2) > 0) print line; next } { print }' $< > $@
