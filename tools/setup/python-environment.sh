#!/usr/bin/env bash
# Bring .venv into line with requirements.lock, with this package and the Snakemake launcher in it.
set -euo pipefail
cd -P "$(dirname "$0")/../.."

exec 9<tools/setup/python-environment.sh
flock 9

stamp=.venv/set-up-from
wanted="$PWD $(cat requirements.lock pyproject.toml tools/setup/python-environment.sh | sha256sum)"
found=$(cat $stamp 2>/dev/null || true)
[[ $found == "$wanted" && -x .venv/bin/python ]] && exit 0

# Python 3.11, with venv and the headers that one of Snakemake's dependencies is compiled against.
is_311() {
    "$1" -c 'import ensurepip, os, sys, sysconfig
os.stat(sysconfig.get_path("include") + "/Python.h")
sys.exit(sys.version_info[:2] != (3, 11))' 2>/dev/null
}

create() {
    for python in python3.11 python3; do
        if is_311 $python; then
            $python -m venv --clear .venv
            return
        fi
    done
    echo "This machine has no Python 3.11, which showyourwork needs. Getting one with uv." >&2
    if ! command -v uv >/dev/null; then
        scratch=$(mktemp -d)
        trap 'rm -rf "$scratch"' EXIT
        python3 -m venv "$scratch"
        "$scratch/bin/pip" install --quiet uv
        PATH=$PATH:$scratch/bin
    fi
    uv venv --no-project --managed-python --clear --seed --python 3.11 .venv
}

echo "Installing the locked Python environment in .venv (about a minute)." >&2
# An environment that came along with a moved or copied checkout still points at the old one.
if [[ -n $found && $found != "$PWD "* ]] || ! is_311 .venv/bin/python || [[ ! -x .venv/bin/pip ]]; then
    create
fi

# --no-deps, because the lock is complete and overrides showyourwork's pin of Snakemake.
install=(.venv/bin/python -m pip install -qq --disable-pip-version-check --no-deps)
# Only datrie is compiled, a small index inside Snakemake, and optimising it would be slow for no gain.
CFLAGS="-O0 -g0" "${install[@]}" --require-hashes --requirement requirements.lock
"${install[@]}" --no-build-isolation --editable .

rm -f .venv/bin/snakemake
printf '#!/bin/sh\nexec "%s" "%s" "$@"\n' "$PWD/.venv/bin/python" "$PWD/tools/launcher/launch.py" >.venv/bin/snakemake
chmod +x .venv/bin/snakemake
echo "$wanted" >$stamp
