PYTHON ?= python3
CORES ?= 8
BIN := .venv/bin
INSTALL := -m pip install --quiet --disable-pip-version-check --compile
PYTEST := -m pytest -n auto --maxprocesses 4 --dist loadgroup --no-loadscope-reorder

.PHONY: run test test-slow lint setup test-oldest test-newest

run: setup
	@$(BIN)/sfl run --cores $(CORES) $(ARGS)

test: .venv/dev
	$(BIN)/python $(PYTEST) -m 'not slow' $(ARGS)

test-slow: .venv/dev
	$(BIN)/python $(PYTEST) -m slow $(ARGS)

lint: .venv/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo
	$(BIN)/snakefmt --check Snakefile workflow
	$(BIN)/snakemake --lint

# The ends of the ranges that pyproject.toml declares, each in a new environment.
test-oldest: VERSIONS = $(shell sed -nE 's/^    "([a-z0-9-]+)[^>]*>=([0-9.]+).*/\1==\2/p' pyproject.toml)
test-oldest test-newest: test-%:
	$(PYTHON) -m venv --clear .venv-$*
	.venv-$*/bin/python $(INSTALL) --editable '.[test]' $(VERSIONS)
	.venv-$*/bin/python $(PYTEST) --ignore tests/workflow/test_install.py $(ARGS)

setup: .venv/ready

.venv/ready: envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "sfl needs Python 3.11 or later: try make PYTHON=python3.12")'
	@echo "Installing sfl into .venv"
	@$(PYTHON) -m venv .venv
	@$(BIN)/python $(INSTALL) -r envs/requirements.txt
	@$(BIN)/python $(INSTALL) --no-deps -e .
	@$(BIN)/python -m compileall -q sfl
	@touch $@

.venv/dev: .venv/ready envs/requirements-dev.txt
	$(BIN)/python $(INSTALL) -r envs/requirements-dev.txt
	touch $@
