EXTENSION = mrefgeo
EXTVERSION := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(EXTENSION).control)
PG_CONFIG ?= pg_config

SOURCES := $(filter-out src/command/%,$(sort $(wildcard src/*/*.c src/*/*/*.c)))
ifeq ($(findstring x86_64,$(shell $(CC) -dumpmachine)),)
SOURCES := $(filter-out src/kernel/kernel_avx%,$(SOURCES))
endif

MODULE_big = mrefgeo
OBJS = $(SOURCES:.c=.o)
RELEASED := $(patsubst sql/upgrades/from-%.sql,%,$(wildcard sql/upgrades/from-*.sql))
DATA_built = $(EXTENSION)--$(EXTVERSION).sql $(RELEASED:%=$(EXTENSION)--%--$(EXTVERSION).sql)
DATA = $(wildcard qgis/*.qml)
SCRIPTS_built = bin/mrefgeo

PG_CPPFLAGS = -Isrc $(shell pkg-config --cflags proj 2>/dev/null)
# With no contraction, every CPU path rounds alike.
PG_CFLAGS = -std=gnu11 -Wextra -Wno-declaration-after-statement -ffp-contract=off -fno-math-errno $(EXTRA_CFLAGS)
SHLIB_LINK = $(shell pkg-config --libs proj 2>/dev/null || echo -lproj) -lm -ldl

REGRESS = setup $(filter-out setup,$(sort $(basename $(notdir $(wildcard sql_tests/sql/*.sql)))))
REGRESS_OPTS = --inputdir=sql_tests --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard sql_tests/specs/*.spec))))
ISOLATION_OPTS = --inputdir=sql_tests --outputdir=. --load-extension=postgis --load-extension=mrefgeo
COMMAND_OBJS = $(patsubst %.c,%.o,$(wildcard src/command/*.c))
EXTRA_CLEAN = build $(COMMAND_OBJS)

# The JIT has nothing to gain from inlining these functions.
override with_llvm = no

PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# iconv is a library of its own where the headers are GNU libiconv's, as in conda.
ICONV := $(shell $(CC) $(CPPFLAGS) -E -dM -include iconv.h -x c /dev/null 2>/dev/null | grep -q _LIBICONV_VERSION && echo -liconv)
override SHLIB_LINK += $(ICONV)

# Warnings are for our code, not for PostgreSQL's headers.
override CPPFLAGS += -isystem $(includedir_server)

# Only the SQL-callable functions are exported, so no name of ours can clash with another library's.
ifeq ($(PORTNAME),linux)
override CFLAGS += -fno-plt -fno-semantic-interposition
override SHLIB_LINK += -Wl,--version-script=src/postgres/exports.map
endif

$(OBJS): $(wildcard src/*/*.h src/*/*/*.h)
# The kernel has no buffer to guard, and a lone point would pay for the check.
src/kernel/kernel_%.o: override CFLAGS += -fno-stack-protector
src/kernel/kernel_avx2.o src/kernel/kernel_avx2_lone.o: override CFLAGS += -mavx2
src/kernel/kernel_avx512.o src/kernel/kernel_avx512_lone.o: override CFLAGS += -mavx512f -mavx512dq -mavx512vl

# The command shares the readers, which know nothing of the server. It loads GDAL only when a file needs it.
COMMAND_SHARED = $(filter src/text/% src/formats/% $(addprefix src/geodesy/,ellipsoid.o epoch.o form.o \
	time_function.o transverse_mercator.o),$(OBJS))
ZLIB := $(shell pkg-config --libs zlib 2>/dev/null)

$(COMMAND_OBJS): $(wildcard src/*/*.h src/*/*/*.h)
$(COMMAND_OBJS): override CPPFLAGS += -isystem $(includedir) $(if $(ZLIB),-DHAVE_ZLIB)
bin/mrefgeo: $(COMMAND_OBJS) $(COMMAND_SHARED)
	mkdir -p bin
	$(CC) $(CFLAGS) $^ $(LDFLAGS) $(LDFLAGS_EX) -L$(libdir) -lpq $(ZLIB) $(ICONV) -lm -ldl -o $@

# The script and its updates come from the same parts: see sql/assemble.awk.
START = sql/00_start.sql
PARTS = $(filter-out $(START),$(sort $(wildcard sql/*.sql)))
SCRIPT_INPUTS = $(START) $(PARTS) $(wildcard data/*.csv data/*/*.csv) sql/assemble.awk

$(EXTENSION)--$(EXTVERSION).sql: $(SCRIPT_INPUTS)
	LC_ALL=C awk -f sql/assemble.awk $(START) $(PARTS) > $@

$(EXTENSION)--%--$(EXTVERSION).sql: sql/upgrades/from-%.sql $(SCRIPT_INPUTS)
	LC_ALL=C awk -v from=$* -f sql/assemble.awk $< $(PARTS) > $@

# The zip that QGIS installs. A plain make skips it on a machine without zip.
PLUGIN = build/mrefgeo-qgis.zip
PLUGIN_FILES = $(wildcard qgis/mrefgeo/*.py qgis/mrefgeo/*.txt qgis/*.qml) LICENSE

all: $(if $(shell command -v zip),$(PLUGIN))
plugin: $(PLUGIN)
$(PLUGIN): $(PLUGIN_FILES)
	rm -rf $@ build/mrefgeo
	mkdir -p build/mrefgeo
	cp $^ build/mrefgeo
	cd build && zip -qr $(@F) mrefgeo

.DELETE_ON_ERROR:
.PHONY: dist deb plugin
dist:
	mkdir -p build
	git archive --format=zip --prefix=$(EXTENSION)-$(EXTVERSION)/ --output=build/$(EXTENSION)-$(EXTVERSION).zip HEAD

deb:
	+packaging/build-deb $(EXTVERSION) $(PG_CONFIG)
