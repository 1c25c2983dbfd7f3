#!/bin/bash
# Times a clean debug build of a small crate that uses Elab, and of one that uses serde with derive.
set -eu
repository=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

cargo new --quiet with-elab
# From the last commit: Cargo would build a path dependency incrementally, which takes longer.
(cd with-elab && cargo add --quiet --git "file://$repository" elab && cargo fetch --quiet)
cp "$repository/examples/tree_walk.rs" with-elab/src/main.rs

cargo new --quiet with-serde
(cd with-serde && cargo add --quiet serde --features derive && cargo fetch --quiet)
cat > with-serde/src/main.rs <<'RUST'
#[derive(serde::Serialize, serde::Deserialize)]
pub struct Point(i64, i64);

fn main() {}
RUST

for _ in $(seq "${ROUNDS:-3}"); do
    for crate in with-serde with-elab; do
        rm -rf "$work/target"
        TIMEFORMAT="$crate: %1R s, %1U s user, %1S s system"
        time cargo build --quiet --offline --manifest-path $crate/Cargo.toml --target-dir "$work/target"
    done
done
