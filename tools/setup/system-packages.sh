#!/usr/bin/env bash
# Install the missing Debian packages of a group, "base" or "tex", or print the command that does.
set -euo pipefail

has() { command -v "$1" >/dev/null; }
installed() { [[ $(dpkg-query -W -f '${db:Status-Status}' "$1" 2>/dev/null) == installed ]]; }

missing_base() {
    for tool in g++ make git; do has $tool || echo $tool; done
    has dpkg-query && ! installed ca-certificates && echo ca-certificates
    # One of Snakemake's dependencies is compiled, so Python needs its headers as well as venv.
    local complete='import ensurepip, os, sysconfig; os.stat(sysconfig.get_path("include") + "/Python.h")'
    python3.11 -c "$complete" 2>/dev/null || python3 -c "$complete" 2>/dev/null \
        || printf '%s\n' python3-venv python3-dev
}

missing_tex() {
    # texlive-fonts-extra is large, and is here for the icons that showyourwork puts in the margin.
    for package in poppler-utils \
        texlive-{xetex,latex-extra,publishers,fonts-recommended,plain-generic,fonts-extra}; do
        installed "$package" || echo "$package"
    done
}

mapfile -t missing < <("missing_${1:?give a group: base or tex}" || true)
((${#missing[@]})) || exit 0

if ! has apt-get; then
    echo "This machine has no apt, and lacks: ${missing[*]}. Build with conda, as docs/setup.md describes." >&2
    exit 1
fi

if (($(id -u) == 0)); then
    as_root=()
elif sudo -n true 2>/dev/null; then
    as_root=(sudo -n)
else
    # Name everything at once, so that one command is enough.
    mapfile -t missing < <(missing_base || true; missing_tex)
    echo "System packages are missing. Run this, then try again:" >&2
    echo "    sudo apt-get update && sudo apt-get install --no-install-recommends ${missing[*]}" >&2
    exit 1
fi

echo "Installing ${missing[*]} with apt (once, a few minutes)." >&2
apt=("${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o DPkg::Lock::Timeout=600 -o Acquire::Retries=3)
"${apt[@]}" update || echo "apt could not refresh every list of packages; trying with what it has." >&2
if ! log=$("${apt[@]}" install -y --no-install-recommends "${missing[@]}" 2>&1 </dev/null); then
    tail -n 30 <<<"$log" >&2
    exit 1
fi
