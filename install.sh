#!/bin/sh
# Build .venv with the pinned packages. `make` and the Dockerfile call this.
#   ./install.sh          the simulator
#   ./install.sh test     also the forecasts and what the tests need
#   ./install.sh system   only the system's packages
set -eu
cd "$(dirname "$0")"
goal=${1:-}

conda=$(command -v micromamba || command -v mamba || command -v conda || true)
if [ -z "$conda" ] && [ "$(uname -sm)" != "Linux x86_64" ]; then
    echo "DOLFINx comes from conda-forge. Put micromamba, mamba or conda on the PATH." >&2
    exit 1
fi

python=python3
for candidate in ${PYTHON:-} python3 python3.12 python3.13 python3.14; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
        python=$candidate
        break
    fi
done

missing=""
need() { # PACKAGE TEST...: note a Debian package whose test fails.
    package=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $package"
}
library() { PATH="$PATH:/sbin:/usr/sbin" ldconfig -p | grep -q "$1"; }
compiler() { echo '#include <math.h>' | "${CC:-gcc}" -E -; }
browser() { command -v chromium || command -v chromium-browser || command -v google-chrome; }

system_packages() {
    if [ -z "$conda" ] || [ "$goal" = test ]; then
        need "gcc libc6-dev" compiler # The wheel brings none, and the tests try the wheel too.
    fi
    if [ -z "$conda" ]; then
        need python3-venv "$python" -c 'import ensurepip'
        need python3-dev "$python" -c \
            'import sysconfig; open(sysconfig.get_path("include") + "/Python.h")'
    fi
    need libglu1-mesa library libGLU.so.1 # These six are for Gmsh.
    need libgl1 library libGL.so.1
    need libxcursor1 library libXcursor.so.1
    need libxft2 library libXft.so.2
    need libxinerama1 library libXinerama.so.1
    need libgomp1 library libgomp.so.1
    [ -z "$goal" ] || need libosmesa6 library libOSMesa.so # PyVista with no display.
    if [ "$goal" = test ]; then
        need chromium browser
        need git command -v git
    fi
    [ -n "$missing" ] || return 0

    line="apt-get update && apt-get install -y --no-install-recommends$missing"
    if command -v apt-get >/dev/null && [ "$(id -u)" = 0 ]; then
        DEBIAN_FRONTEND=noninteractive sh -c "$line"
    elif command -v apt-get >/dev/null && sudo -n true 2>/dev/null; then
        sudo sh -c "$line"
    else
        echo "System packages are missing. On Debian or Ubuntu, run this and try again:" >&2
        echo "  sudo sh -c '$line'" >&2
        exit 1
    fi
}

from_conda_forge() {
    echo dolfinx-solver-real >.excludes
    cp environment.yml .environment.yml
    if [ "$(uname -s)" = Linux ] && [ "$(uname -m)" != x86_64 ]; then # Gmsh has no wheel there.
        echo gmsh >>.excludes
        echo "  - python-gmsh=4.15" >>.environment.yml
    fi
    if ! cmp -s .environment.yml .venv/environment.yml; then
        rm -rf .venv
        CONDA_ALWAYS_YES=true MAMBA_ALWAYS_YES=true \
            "$conda" env create --quiet --prefix "$PWD/.venv" --file .environment.yml
        # The scripts of an ordinary virtual environment, for `source .venv/bin/activate`.
        .venv/bin/python -c \
            'import sys, venv; v = venv.EnvBuilder(); v.setup_scripts(v.ensure_directories(sys.prefix))'
        cp .environment.yml .venv/environment.yml
    fi
}

from_the_wheel() {
    echo "No micromamba, mamba or conda is on the PATH, so DOLFINx comes from a community wheel."
    [ ! -x .venv/bin/uv ] || return 0
    "$python" -m venv --clear .venv
    if ! .venv/bin/python -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
        .venv/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv
        mv .venv/bin/uv .uv # This Python is too old; uv fetches a newer one.
        ./.uv venv --clear --python 3.12 .venv
        mv .uv .venv/bin/uv
    fi
}

[ "$(uname -s)" != Linux ] || system_packages
[ "$goal" != system ] || exit 0

trap 'rm -f .excludes .environment.yml' EXIT
: >.excludes
if [ -n "$conda" ]; then
    from_conda_forge
elif [ -d .venv/conda-meta ]; then # Built earlier, by a tool that is no longer on the PATH.
    printf 'dolfinx-solver-real\n' >.excludes
else
    from_the_wheel
fi
[ -x .venv/bin/uv ] || .venv/bin/python -m pip install --quiet --disable-pip-version-check \
    --root-user-action ignore --constraint constraints.txt uv
.venv/bin/uv pip install --python .venv/bin/python --compile-bytecode --excludes .excludes \
    --constraint constraints.txt --editable ".${goal:+[forecast,test]}"
.venv/bin/python -m compileall -q msirv_fenicsx
