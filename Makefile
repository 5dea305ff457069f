# Every target does its own set-up, and needs only Python 3.10 or later and Rust.
PYTHON ?= python3
VENV := .venv
BIN := $(VENV)/bin
export VIRTUAL_ENV := $(CURDIR)/$(VENV)
export PATH := $(CURDIR)/$(BIN):$(PATH)
export PYO3_PYTHON := $(CURDIR)/$(BIN)/python
# The tools are installed without bytecode, and each process that a test starts would compile them again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo build test test-core lint lint-core wheel wheels install-wheel test-wheel bench bench-different bench-paper bench-all soak fuzz fuzz-core clean

demo: build
	$(BIN)/kpaths demo

$(VENV)/.ready:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install --quiet "maturin>=1.9.4,<2"
	touch $@

$(VENV)/.%: requirements/%.txt $(VENV)/.ready
	$(BIN)/pip install --quiet --no-compile --requirement $<
	touch $@

build: $(VENV)/.ready
	$(BIN)/maturin develop --release > /dev/null

# What the checks run on: `build`, or `install-wheel`.
UNDER_TEST ?= build

# The core's checks need no build of the package, so they can run beside it.
lint-core: $(VENV)/.ready
	cargo fmt --check
	cargo clippy --quiet --all-targets --all-features -- -D warnings

test-core: lint-core
	cargo test --quiet

lint: $(UNDER_TEST) $(VENV)/.test lint-core
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PYTHONPATH=python $(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest kpaths._native

test: lint test-core
	$(BIN)/pytest --quiet --numprocesses 2 --dist worksteal

# Zig links the wheel against glibc 2.17.
wheel: $(VENV)/.wheel
	rm -rf dist
	$(BIN)/maturin sdist --out dist
	$(BIN)/maturin build --release --strip --out dist $(if $(filter Linux,$(shell uname)),--zig --compatibility manylinux2014)

# For every platform. Rust needs these targets, and the Windows one MinGW-w64.
CROSS_BUILD := env -u PYO3_PYTHON $(BIN)/maturin build --release --locked --strip --out dist --target

wheels: $(VENV)/.wheel
	rm -rf dist
	$(CROSS_BUILD) x86_64-pc-windows-gnu
	$(CROSS_BUILD) aarch64-unknown-linux-gnu --zig --compatibility manylinux2014
	$(CROSS_BUILD) universal2-apple-darwin --zig
	$(CROSS_BUILD) x86_64-unknown-linux-gnu --zig --compatibility manylinux2014

install-wheel: wheel $(VENV)/.test
	$(BIN)/pip uninstall --quiet --yes kpaths
	$(BIN)/pip install --quiet dist/*.whl

test-wheel: wheel
	$(BIN)/python tests/installed/check.py wheel oldest

# The benchmarks read real networks from the folder in KPATHS_DATA.
.venv-pnc/.ready:
	$(PYTHON) -m venv .venv-pnc
	.venv-pnc/bin/pip install --quiet passagemath-graphs numpy
	touch $@

.venv-aequilibrae/.ready:
	$(PYTHON) -m venv .venv-aequilibrae
	.venv-aequilibrae/bin/pip install --quiet aequilibrae==1.7.2
	touch $@

BENCH_TOOLS := build $(VENV)/.test $(VENV)/.bench

bench: $(BENCH_TOOLS) .venv-pnc/.ready
	$(BIN)/python benches/run.py queries peers

bench-different: $(BENCH_TOOLS) .venv-aequilibrae/.ready
	$(BIN)/python benches/run.py overlap alternatives assign

bench-paper: $(BENCH_TOOLS)
	$(BIN)/python benches/run.py paper

bench-all: $(BENCH_TOOLS) .venv-pnc/.ready .venv-aequilibrae/.ready
	$(BIN)/python benches/run.py queries peers building reading drop_ins interrupts batches zone_batches limits prepared \
		hard_networks turns sets disjoint budget overlap alternatives measures assign places paper

soak: $(BENCH_TOOLS)
	$(BIN)/python benches/run.py soak

fuzz: $(BENCH_TOOLS) $(VENV)/.fuzz
	$(BIN)/python benches/fuzz.py

# The parsers in Rust, under libFuzzer. They have no unsafe code, so they need no sanitizer and no nightly Rust.
FUZZ_SECONDS ?= 150

target/tools/bin/cargo-fuzz:
	cargo install --quiet --root target/tools cargo-fuzz

fuzz-core: target/tools/bin/cargo-fuzz
	for name in table cells words trips dimacs workbook; do \
		mkdir -p fuzz/corpus/$$name && cp tests/samples/square* fuzz/corpus/$$name && \
		$< run --sanitizer none --debug-assertions $$name -- -max_total_time=$(FUZZ_SECONDS) -max_len=600 || exit 1; \
	done

clean:
	rm -rf $(VENV) .venv-pnc .venv-aequilibrae target dist benches/out python/kpaths/*.so
