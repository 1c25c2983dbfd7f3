name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  suite:
    name: The whole suite
    runs-on: ubuntu-latest
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
      - run: rustup default stable
      - run: .ci/run

  native:
    name: ${{ matrix.os }}, Rust ${{ matrix.rust }}
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    strategy:
      fail-fast: false
      matrix:
        include:
          - { os: macos-latest, rust: stable }
          - { os: windows-latest, rust: stable }
          # The oldest that is supported: `rust-version` in Cargo.toml.
          - { os: ubuntu-latest, rust: "1.91" }
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - run: rustup default ${{ matrix.rust }}
      # What is left out compares rustc's own messages, or builds further crates.
      - run: cargo test --locked -p elab-runtime
      - run: cargo test --locked -p elab --test embedding --test stacks
      - run: cargo test --locked -p elab2rs --lib --test checker --test interpreter
      - run: cargo test --locked -p elab2rs --test programs -- ::check ::eval ::run

  platforms:
    name: .ci/platforms ${{ matrix.part }}
    runs-on: ubuntu-latest
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        part: [playground, wasm, targets, wine]
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 20
      - run: rustup default stable
      - run: .ci/platforms ${{ matrix.part }}
