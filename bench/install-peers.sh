#!/bin/bash
# Installs the compilers that the benchmarks are compared with, outside the repository:
# Effekt 0.76 with its LLVM back end, and OCaml 5.3. What is already there is kept.
# Needs Debian or Ubuntu (root or sudo, for LLVM, libuv and GNU time), npm, Java and make.
set -euo pipefail

peers=${ELAB_BENCH_PEERS:-${XDG_DATA_HOME:-$HOME/.local/share}/elab-bench-peers}
mkdir -p "$peers"
peers=$(realpath "$peers")

install_packages() {
    local packages=(clang-19 llvm-19 libuv1-dev time) as_root=()
    dpkg -s "${packages[@]}" >/dev/null 2>&1 && return
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    "${as_root[@]}" apt-get update
    "${as_root[@]}" apt-get install -y --no-install-recommends "${packages[@]}"
}

install_effekt() {
    [ -x "$peers/bin/effekt" ] && return
    npm install --global --prefix "$peers" @effekt-lang/effekt@0.76.0
}

# Debian's OCaml has no effect handlers; the npm package holds the compiler's source.
install_ocaml() (
    [ -x "$peers/bin/ocamlopt" ] && return
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    cd "$work"
    tar -xf "$(npm pack --silent ocaml@5.3.0)" --strip-components=1
    ./configure --prefix="$peers" --disable-ocamldoc --disable-ocamltest --disable-debugger \
        --disable-debug-runtime --disable-instrumented-runtime --disable-shared
    make -j"$(nproc)"
    make install
)

install_packages
install_effekt
install_ocaml
echo "The peers are in $peers"
