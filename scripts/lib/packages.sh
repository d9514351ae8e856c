# shellcheck shell=bash
# Installs the Debian packages that a script needs, and finds the PostgreSQL to work with.

fail() {
    echo "${0##*/}: $1" >&2
    exit 1
}

# Runs a command as root. Its output goes to standard error, which keeps standard output for results.
as_root() {
    if ((EUID == 0)); then
        "$@" >&2 </dev/null
    else
        command -v sudo >/dev/null || fail "install those packages as root, then run this again"
        sudo "$@" >&2
    fi
}

require_packages() {
    local package missing=()
    if ! command -v dpkg-query >/dev/null; then
        echo "This is not Debian, so nothing is installed. These packages, or their like, are needed: $*" >&2
        return
    fi
    for package in "$@"; do
        [[ $(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) == installed ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing missing packages: ${missing[*]}" >&2
    as_root apt-get -qq update || true
    as_root env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Dpkg::Use-Pty=0 -o DPkg::Lock::Timeout=300 \
        install --no-install-recommends "${missing[@]}" || fail "could not install ${missing[*]}"
}

newest_server_version() {
    find /usr/lib/postgresql -path '*/bin/postgres' 2>/dev/null | cut -d/ -f5 | sort -n | tail -n 1
}

# Sets PG_CONFIG, unless the user has, to the newest server on the machine or else to Debian's default.
require_postgresql() {
    local version
    if [[ -n ${PG_CONFIG-} ]] || ! command -v dpkg-query >/dev/null; then
        PG_CONFIG=${PG_CONFIG:-pg_config}
        require_packages gcc make pkg-config libproj-dev liblapack3
        return
    fi
    version=$(newest_server_version || true)
    if ((${version:-0} < 15)); then
        as_root apt-get -qq update || true
        version=$(apt-cache depends postgresql | sed -n 's/.*Depends: postgresql-\([0-9]*\)$/\1/p')
        ((${version:-0} >= 15)) || fail "PostgreSQL 15 or later is needed, and apt offers none"
    fi
    require_packages gcc libc6-dev make pkg-config libproj-dev liblapack3 zlib1g-dev "postgresql-$version" "postgresql-server-dev-$version" \
        "postgresql-$version-postgis-3" "postgresql-$version-postgis-3-scripts"
    PG_CONFIG=/usr/lib/postgresql/$version/bin/pg_config
}

require_cross_compilers() {
    require_packages gcc make zip gcc-mingw-w64-x86-64 gcc-aarch64-linux-gnu libc6-dev-arm64-cross clang lld wasi-libc
    require_packages "libclang-rt-$(clang -dumpversion | cut -d. -f1)-dev-wasm32"
}
