PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable
PYTEST := $(BIN)/python -m pytest --numprocesses 2 --dist loadfile --no-loadscope-reorder --durations 10

.PHONY: run test test-rest test-all test-windows lint benchmark reference messages pictures manual_pictures plans

run: .venv/.app
	$(BIN)/biosc

test: .venv/.dev
	$(PYTEST) -m "not browser and not slow"

test-rest: .venv/.dev
	$(PYTEST) -m "browser or slow"

test-all: test test-rest

test-windows: .venv/.dev
	$(BIN)/python -m pytest --verbose tests/windows/tour.py

lint: .venv/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

benchmark: .venv/.benchmark
	$(BIN)/python -m tests.benchmarks $(ONLY)

reference messages pictures plans: .venv/.app
	$(BIN)/python tools/$@.py

manual_pictures: .venv/.dev
	$(BIN)/python tools/$@.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.app: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	touch $@

.venv/.dev .venv/.benchmark: .venv/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	touch $@
