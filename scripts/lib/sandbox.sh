# shellcheck shell=bash
# A throwaway cluster on a private copy of PostgreSQL. Nothing is installed on the machine or written in the
# checkout, and the server listens only on a socket in its own folder.

CHECKOUT=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
# shellcheck source=scripts/lib/packages.sh
. "$CHECKOUT/scripts/lib/packages.sh"

# For sandbox_start: NAME=VALUE words, and lines of postgresql.conf.
SERVER_ENVIRONMENT=()
SERVER_SETTINGS=()

# PostgreSQL does not run as root.
as_server_user() {
    if ((EUID == 0)); then
        (cd / && setpriv --reuid=nobody --regid="$(id -g nobody)" --clear-groups "$@")
    else
        "$@"
    fi
}

sandbox_remove() {
    local pid_file
    while IFS= read -r pid_file; do
        as_server_user "$("$PG_CONFIG" --bindir)/pg_ctl" stop --silent --mode=immediate --pgdata="${pid_file%/*}" 2>/dev/null || true
    done < <(find "$SANDBOX" -name postmaster.pid)
    rm -rf "$SANDBOX"
}

sandbox_create() {
    local name
    for name in "${!PG@}"; do
        [[ $name == PG_CONFIG ]] || unset "$name"
    done
    umask 022
    SANDBOX=$(mktemp -d /tmp/mrefgeo.XXXXXX)
    chmod 755 "$SANDBOX"
    trap sandbox_remove EXIT
    trap 'exit 130' INT TERM HUP
}

# Builds a copy of the checkout in FOLDER/source and installs it under FOLDER/root. The rest are for make.
sandbox_build() {
    local folder=$1
    mkdir -p "$folder/source"
    tar -C "$CHECKOUT" --exclude=./.git --exclude=./build --exclude='*.o' --exclude='*.so' --exclude='./mrefgeo--*.sql' -c . |
        tar -C "$folder/source" -x --no-same-owner
    make --silent -j"$(nproc)" -C "$folder/source" PG_CONFIG="$PG_CONFIG" DESTDIR="$folder/root" "${@:2}" install >&2
}

# Completes FOLDER/root with PostgreSQL, which finds its files relative to its programs.
sandbox_copy_postgresql() {
    local folder=$1 bin part
    bin=$folder/root$("$PG_CONFIG" --bindir)
    mkdir -p "$bin"
    for part in postgres initdb pg_ctl pg_upgrade pg_controldata pg_resetwal pg_basebackup pg_dump pg_dumpall pg_restore psql pgbench vacuumdb; do
        cp "$("$PG_CONFIG" --bindir)/$part" "$bin"
    done
    for part in "$("$PG_CONFIG" --sharedir)" "$("$PG_CONFIG" --pkglibdir)"; do
        mkdir -p "$folder/root$part"
        tar -C "$part" --exclude='mrefgeo*' --exclude=./bitcode --exclude=./man -ch . | tar -C "$folder/root$part" -x --no-same-owner
    done
}

has_releases() {
    git -C "$CHECKOUT" -c safe.directory="$CHECKOUT" cat-file -e '8170e91^{commit}' 2>/dev/null
}

# Builds the released COMMIT in FOLDER/source, with a PostgreSQL of its own under FOLDER/root.
sandbox_build_release() {
    local folder=$1 commit=$2
    mkdir -p "$folder/source"
    git -C "$CHECKOUT" -c safe.directory="$CHECKOUT" archive "$commit" | tar -C "$folder/source" -x --no-same-owner ||
        fail "the upgrade tests need commit $commit, from a clone with its history"
    make --silent -j"$(nproc)" -C "$folder/source" PG_CONFIG="$PG_CONFIG" DESTDIR="$folder/root" install >&2
    sandbox_copy_postgresql "$folder"
}

# Starts a cluster of FOLDER/root in FOLDER/cluster. The PG* variables and PATH then lead to it.
sandbox_start() {
    local folder=$1 bin
    bin=$folder/root$("$PG_CONFIG" --bindir)
    sandbox_copy_postgresql "$folder"
    install -d -m 700 "$folder/cluster"
    ((EUID != 0)) || chown nobody "$folder/cluster"
    export PATH=$bin:$PATH PGHOST=$folder/cluster PGPORT=5432 PGUSER=postgres PGDATABASE=postgres
    as_server_user "$bin/initdb" --no-sync --auth=trust --username=postgres --encoding=UTF8 --locale=C.UTF-8 "$PGHOST/data" >/dev/null
    cat >>"$PGHOST/data/postgresql.conf" <<END
listen_addresses = ''
unix_socket_directories = '$PGHOST'
fsync = off
$(printf '%s\n' "${SERVER_SETTINGS[@]}")
END
    as_server_user env "${SERVER_ENVIRONMENT[@]}" "$bin/pg_ctl" start --silent --wait --pgdata="$PGHOST/data" --log="$PGHOST/log" </dev/null ||
        { cat "$PGHOST/log" >&2; fail "the server did not start"; }
}

sql() {
    psql --no-psqlrc --quiet --set=ON_ERROR_STOP=1 --pset=pager=off "$@"
}

# All that a script needs to run SQL with the extension.
sandbox_with_extension() {
    require_postgresql
    sandbox_create
    echo "Building mrefgeo and starting a throwaway cluster..." >&2
    sandbox_build "$SANDBOX"
    sandbox_start "$SANDBOX"
    sql --command='SET client_min_messages = warning' --command='CREATE EXTENSION mrefgeo CASCADE'
}
