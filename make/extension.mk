# The extension, by PostgreSQL's own rules. It takes from the static library what it needs.
EXTENSION = mrefgeo
MODULE_big = mrefgeo
OBJS = $(patsubst %.c,%.o,$(sort $(wildcard src/postgres/*.c src/postgres/*/*.c)))

# An update from one release runs its own file and those of the later ones.
RELEASED = 1.0.0 1.1.0 1.2.0
SINCE_1.0.0 = 1.0.0 1.1.0 1.2.0
SINCE_1.1.0 = 1.1.0 1.2.0
SINCE_1.2.0 = 1.2.0
DATA_built = mrefgeo--$(RELEASE).sql $(RELEASED:%=mrefgeo--%--$(RELEASE).sql)
DATA = $(wildcard qgis/*.qml)

PG_CPPFLAGS = -Isrc
PG_CFLAGS = -std=gnu11 -Wextra -Wno-declaration-after-statement -ffp-contract=off -fno-math-errno $(EXTRA_CFLAGS)
SHLIB_LINK = $(OUT)/libmrefgeo.a -lm -ldl

REGRESS = setup $(filter-out setup,$(sort $(basename $(notdir $(wildcard sql_tests/sql/*.sql)))))
REGRESS_OPTS = --inputdir=sql_tests --encoding=UTF8 --no-locale
ISOLATION = $(sort $(basename $(notdir $(wildcard sql_tests/specs/*.spec))))
ISOLATION_OPTS = --inputdir=sql_tests --outputdir=. --load-extension=postgis --load-extension=mrefgeo
EXTRA_CLEAN = build bin

# The JIT has nothing to gain from inlining these functions.
override with_llvm = no

OUT ?= build/native
include $(PGXS)
BIN_FOLDER = $(bindir)

# Warnings are for our code, not for PostgreSQL's headers.
override CPPFLAGS += -isystem $(includedir_server)

# Only the SQL-callable functions are exported, so no name of ours can clash with another library's.
ifeq ($(PORTNAME),linux)
override CFLAGS += -fno-plt -fno-semantic-interposition
override SHLIB_LINK += -Wl,--version-script=src/postgres/exports.map
endif

$(OBJS): $(wildcard src/*.h src/*/*.h src/*/*/*.h)
$(shlib): $(OUT)/libmrefgeo.a
$(OUT)/libmrefgeo.a: library ;

# The script and its updates come from the same parts: see sql/assemble.awk.
START = sql/00_start.sql
PARTS = $(filter-out $(START),$(sort $(wildcard sql/*.sql)))
SCRIPT_INPUTS = $(wildcard sql/*.* sql/upgrades/*.sql data/*.* data/*/*.csv)
ASSEMBLE = LC_ALL=C awk -f data/csv.awk -f sql/assemble.awk

mrefgeo--$(RELEASE).sql: $(SCRIPT_INPUTS)
	$(ASSEMBLE) $(START) $(PARTS) > $@

mrefgeo--%--$(RELEASE).sql: $(SCRIPT_INPUTS)
	$(ASSEMBLE) -v from=$* sql/upgrades/start.sql $(patsubst %,sql/upgrades/from-%.sql,$(SINCE_$*)) $(PARTS) > $@
