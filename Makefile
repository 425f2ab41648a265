PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint

run: .venv/run.installed
	$(BIN)/snakemake --cores 4

test: .venv/test.installed
	$(BIN)/pytest -n 2 --dist loadgroup

lint: .venv/lint.installed
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile pipeline/epifit/workflow
	$(BIN)/ruff check .
	$(BIN)/mypy

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

.venv/%.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
