# shellcheck shell=bash
# Sourced by every tool.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)

# Another python3 may come first on the PATH, and would not find Debian's paraview.
python=${ISOLITH_PYTHON_EXECUTABLE:-/usr/bin/python3}

# Runs a command in silence, and shows the end of its output only if it fails.
quietly() {
    local log=$checkout/build/last-step.log
    mkdir -p "$checkout/build"
    "$@" >"$log" 2>&1 || {
        tail -n 60 "$log" >&2
        echo "Failed: $*. The whole output is in $log." >&2
        return 1
    }
}
