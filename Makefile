# Everything is set up on demand, in .venv and .build.

PYTHON ?= python3
VENV := .venv
BUILD := .build
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
# Keeps the checkout's cepfast/, which has no compiled core, from hiding the installed wheel.
export PYTHONSAFEPATH := 1

SOURCES := pyproject.toml meson.build $(shell find cepfast csrc -name __pycache__ -prune -o -print)
C_FILES = $(shell find csrc tests -name '*.[ch]')
CYTHON_FILES = $(shell find cepfast tests -name '*.pyx' -o -name '*.pxd')
WHEEL := pip wheel --quiet --no-deps --no-build-isolation .

.PHONY: demo install test test-wide lint format peers bench clean
.PRECIOUS: $(VENV)/%.group

demo: install
	cepfast fit --example sunspots --d 0 --periods 11 --order bic

install: $(VENV)/wheel.installed

test: install $(VENV)/test.group
	python -m pytest $(ARGS)

# The AVX-512 build's eight lanes on any processor's instructions, for machines without AVX-512.
test-wide: $(VENV)/build.group $(VENV)/test.group
	pip install --quiet --no-deps --no-build-isolation --upgrade --target $(BUILD)/wide . \
		-Cbuild-dir=$(BUILD)/wide-meson -Csetup-args=-Dc_args='-DCF_LANES=8 -Wno-psabi'
	PYTHONPATH=$(BUILD)/wide python -m pytest -q -m kernel

lint: $(VENV)/build.group $(VENV)/lint.group
	ruff check .
	ruff format --check .
	cython-lint $(CYTHON_FILES)
	clang-format --dry-run --Werror $(C_FILES)
	mypy

format: $(VENV)/lint.group
	ruff format .
	ruff check --fix .
	clang-format -i $(C_FILES)

peers: install $(VENV)/bench.group
	cd asv_bench && PYTHONPATH=. python -m peers $(ARGS)

# One script of asv_bench/studies, as in `make study-forecast_race`.
study-%: install $(VENV)/bench.group
	cd asv_bench && OPENBLAS_NUM_THREADS=1 PYTHONPATH=. python -m studies.$* $(ARGS)

bench: install $(VENV)/bench.group
	cd asv_bench && asv machine --yes >/dev/null && asv run --python=same --show-stderr $(ARGS)

clean:
	rm -rf $(VENV) $(BUILD)

$(VENV)/pip.installed:
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet 'pip>=25.1'
	touch $@

$(VENV)/%.group: pyproject.toml $(VENV)/pip.installed
	$(BIN)/pip install --quiet --group $*
	touch $@

$(VENV)/wheel.installed: $(SOURCES) $(VENV)/build.group
	rm -rf $(BUILD)/wheel
	$(BIN)/$(WHEEL) -Cbuild-dir=$(BUILD)/meson --wheel-dir $(BUILD)/wheel
	$(BIN)/pip install --quiet --no-deps --force-reinstall $(BUILD)/wheel/*.whl
	touch $@
