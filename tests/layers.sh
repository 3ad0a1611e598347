#!/bin/sh
# Checks the structure of the sources: tests/layers.sh COMPILER [FLAG...], from the top folder.
set -eu

# A line "FROM TO" for each folder that includes a header of another.
includes() {
    grep -rE '^#include "[a-z_/]+/' libcore formats tools --include='*.[ch]' --include='*.inc' |
        sed -E 's|/[^/]*:#include "| |; s|/[^/]*".*||' | awk '$1 != $2' | sort -u
}

# forbid FROM TO: no folder under the first includes one under the second.
forbid() {
    if includes | grep -E "^$1(/[^ ]*)? $2(/|\$)"; then
        echo "layers.sh: $1 must not include $2" >&2
        exit 1
    fi
}

if ! includes | tsort >/dev/null; then
    echo "layers.sh: these folders include each other" >&2
    exit 1
fi
forbid libcore '(formats|tools)'
forbid formats tools
forbid libcore/cut 'libcore/pack'
forbid libcore/pack 'libcore/(cut|cutpack)'

find libcore formats tools include -name '*.h' | sort | sed 's/.*/#include "&"/' |
    "$@" -Werror -fsyntax-only -x c -
