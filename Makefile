PYTHON ?= python3
BIN := .venv/bin
ACTIONLINT := $(or $(shell command -v actionlint),.venv/actionlint/bin/actionlint)
QUICK := $(wildcard tests/test_bd*.py tests/test_*backlight.py tests/test_sequencer*.py) \
	tests/test_analog.py tests/test_layout.py tests/test_monitor.py tests/test_limit.py \
	tests/test_hybrid.py tests/test_several.py tests/dimmer tests/effects tests/mock

.PHONY: demo dist quick test firmware lint bench charts
.NOTPARALLEL: # the targets share one environment

demo: .venv/.extra-plot
	$(BIN)/leddrv demo --charts build/charts

dist: .venv/.extra-dist
	$(BIN)/python -m build --outdir dist
	$(BIN)/python -m tools.dist dist

# What to run after each edit: the drivers on mock pins, without the exhaustive sweeps.
quick: .venv/.extra-test
	$(BIN)/pytest -q -x -n auto --timeout 60 $(QUICK) -k "not 65_by_65 and not before_every_line"

test: .venv/.extra-test .venv/.blinka9
	$(BIN)/pytest -n auto --dist loadgroup

# `make test` takes the newest firmware image of each port and runtime. This takes them all.
firmware: .venv/.extra-test
	LEDDRV_ALL_IMAGES=1 $(BIN)/pytest -n auto --dist loadgroup tests/firmware

bench: .venv/.extra-test
	missed=0; for name in captures romfs device dimmer; do \
		$(BIN)/python -m benchmarks.$$name || missed=1; \
	done; exit $$missed

charts: .venv/.extra-plot
	$(BIN)/leddrv demo --charts docs/charts
	$(BIN)/leddrv simulate examples/fault_monitor.py --wiring pico --seconds 2 \
		--fault overvoltage@0.3+0.2 --plot docs/charts/simulate.png
	for svg in docs/wiring/*.svg; do $(BIN)/leddrv wiring pico --chip $$(basename $$svg .svg) --plot $$svg || exit; done

lint: .venv/.extra-test $(ACTIONLINT)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(ACTIONLINT) .github/workflows/*.yml

.venv/actionlint/bin/actionlint: | $(BIN)/pip
	@command -v micromamba >/dev/null || { echo "make lint needs actionlint, or micromamba to install it"; exit 1; }
	micromamba create --quiet --yes --prefix $(CURDIR)/.venv/actionlint --channel conda-forge actionlint

$(BIN)/pip:
	$(PYTHON) -m venv .venv

# Installs leddrv with one extra of pyproject.toml.
.venv/.extra-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[$*]"
	touch $@

# The tests run against Blinka 9 as well, so it gets a folder of its own.
.venv/.blinka9: Makefile | $(BIN)/pip
	$(BIN)/pip install --quiet --no-deps --upgrade --target .venv/blinka9 adafruit-blinka==9.2.0
	touch $@
