# Builds the packages once, and tests them and the checkout on Linux, macOS and Windows. It publishes nothing.
name: Platforms

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

defaults:
  run:
    shell: bash

jobs:
  packages:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: actions/setup-python@v5
        with: { python-version: "3.13" }
      - run: npm run wheels -- "$RUNNER_TEMP/packages"
      - run: npm pack --pack-destination "$RUNNER_TEMP/packages"
      - uses: actions/upload-artifact@v4
        with:
          name: packages
          path: ${{ runner.temp }}/packages
          compression-level: 0

  wheel:
    needs: packages
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-22.04, ubuntu-24.04-arm, macos-15, macos-15-intel, windows-2022]
        python: ["3.10", "3.13"]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ matrix.python }}
      - uses: actions/download-artifact@v4
        with: { name: packages, path: packages }
      - name: Install the wheel that was just built, then what it needs
        run: |
          python -m pip install --no-index --no-deps --only-binary :all: --find-links packages emberline
          python -m pip install emberline "pyspark==4.2.*" pytest psutil importlib_metadata
          python -m pip install --no-deps -r requirements-no-deps.txt
      - run: emberline doctor
      - run: pytest examples/pytest python/classic_tests --emberline
      - run: pytest python/tests/test_system.py
      - name: Recorded cases
        working-directory: conformance/cases
        run: python ../runner/main.py --command emberline check local core math files commands delta

  checkout:
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, macos-15, windows-2022]
    runs-on: ${{ matrix.system }}
    timeout-minutes: 40
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22, cache: npm }
      - uses: actions/setup-python@v5
        with: { python-version: "3.12" }
      - run: npm test
