#!/bin/sh
# Build .venv with the pinned packages. `make` and the Dockerfile call this.
#   ./install.sh          the simulator
#   ./install.sh test     also the forecasts and what the tests need
#   ./install.sh system   only the system's packages
set -eu
cd "$(dirname "$0")"

missing=""
need() { # PACKAGE TEST...: note a Debian package whose test fails.
    package=$1
    shift
    "$@" >/dev/null 2>&1 || missing="$missing $package"
}
library() { PATH="$PATH:/sbin:/usr/sbin" ldconfig -p | grep -q "$1"; }
compiler() { echo '#include <math.h>' | "${CC:-gcc}" -E -; }
python_has() { "$python" -c "$1"; }

if [ "$(uname -sm)" != "Linux x86_64" ]; then
    echo "The DOLFINx wheel is for Linux on x86-64. See docs/install.md for conda." >&2
    exit 1
fi

python=python3
for candidate in ${PYTHON:-} python3 python3.12 python3.13 python3.14; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null; then
        python=$candidate
        break
    fi
done

need "gcc libc6-dev" compiler # Forms are compiled at run time.
need python3-venv python_has 'import ensurepip'
need python3-dev python_has 'import sysconfig; open(sysconfig.get_path("include") + "/Python.h")'
need libglu1-mesa library libGLU.so.1 # These five are for Gmsh.
need libgl1 library libGL.so.1
need libxcursor1 library libXcursor.so.1
need libxft2 library libXft.so.2
need libxinerama1 library libXinerama.so.1
if [ $# -gt 0 ]; then
    need libosmesa6 library libOSMesa.so # PyVista with no display.
fi
if [ "${1:-}" = test ]; then
    need chromium sh -c 'command -v chromium || command -v chromium-browser || command -v google-chrome'
    need git command -v git
fi

if [ -n "$missing" ]; then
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
fi
[ "${1:-}" != system ] || exit 0

if [ ! -x .venv/bin/uv ]; then
    "$python" -m venv --clear .venv
    .venv/bin/pip install --quiet --disable-pip-version-check --constraint constraints.txt uv
fi
if ! .venv/bin/python -c 'import sys; sys.exit(sys.version_info < (3, 12))'; then
    mv .venv/bin/uv .uv # This Python is too old; uv fetches a newer one.
    ./.uv venv --clear --python 3.12 .venv
    mv .uv .venv/bin/uv
fi
.venv/bin/uv pip install --python .venv/bin/python --compile-bytecode \
    --constraint constraints.txt --editable ".${1:+[forecast,test]}"
.venv/bin/python -m compileall -q msirv_fenicsx
