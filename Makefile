ifeq ($(OS),Windows_NT)
PYTHON ?= python
BIN := .venv/Scripts
else
PYTHON ?= python3
BIN := .venv/bin
endif
RUN := "$(BIN)/python" -m
INSTALL := $(RUN) pip install --quiet --constraint constraints.txt --editable

.PHONY: run test lint

run: .venv/run.installed
	$(RUN) snakemake --cores 4

test: .venv/test.installed
	$(RUN) pytest -n 2 --dist loadgroup

lint: .venv/lint.installed
	$(RUN) ruff format --check .
	"$(BIN)/snakefmt" --check Snakefile pipeline/epifit/workflow
	$(RUN) ruff check .
	$(RUN) mypy

.venv/pyvenv.cfg:
	$(PYTHON) -m venv .venv

.venv/run.installed: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) .
	@echo installed > $@

.venv/%.installed: pyproject.toml constraints.txt | .venv/pyvenv.cfg
	$(INSTALL) ".[$*]"
	@echo installed > $@
