PYTHON ?= python3
BIN := .venv/bin
# Modules are compiled when they are first used, which most of the libraries' never are.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test lint

demo: .venv/base
	$(BIN)/deltasum chromatic square:4x4
	$(BIN)/deltasum zeros square:10x10 --digits 12 --plot zeros.png

test: lint
	$(BIN)/pytest -q -n 2

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/base: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable .
	touch $@

.venv/dev: pyproject.toml | $(BIN)/python
	$(BIN)/pip install --quiet --no-compile --editable ".[dev]"
	touch $@
