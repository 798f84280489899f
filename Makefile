PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check --compile

.PHONY: run test lint setup

run: setup
	$(BIN)/snakemake --cores $(CORES) $(ARGS)

test: .venv/dev
	$(BIN)/python -m pytest -n auto --maxprocesses 4 --dist loadgroup $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

setup: .venv/ready

.venv/ready: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sfl needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PIP) -r envs/requirements.txt
	$(PIP) --no-deps -e .
	touch $@

.venv/dev: .venv/ready envs/requirements-dev.txt
	$(PIP) -r envs/requirements-dev.txt
	touch $@
