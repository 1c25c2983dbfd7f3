#!/bin/sh
# Measures what the unsafe parts of the runtime gain.
set -eu
cd "$(dirname "$0")/.."
out=target/bench/runtime
compile() { rustc --edition 2024 -Copt-level=3 -Cpanic=abort --out-dir $out "$@"; }
compile --crate-name elab --crate-type rlib --cfg standalone runtime/src/lib.rs
compile --extern elab=$out/libelab.rlib bench/runtime.rs
exec $out/runtime
