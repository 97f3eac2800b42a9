# Every target but test-lowest first builds .venv from the pinned versions, if it is not up to date.
# Pass further options to Snakemake with ARGS, as in: make ARGS="eofi --config seed=1"

PYTHON ?= python3
BIN := .venv/bin
export PATH := $(CURDIR)/$(BIN):$(PATH)

.PHONY: all setup papers paper verify publish test test-lowest lint lab tutorials benchmarks docs

all: setup
	$(BIN)/snakemake --cores all $(ARGS)

setup: .venv/installed

papers: setup
	$(BIN)/snakemake --cores all papers $(ARGS)

paper: setup
	$(BIN)/snakemake --cores all $(ARGS) --config scale=paper

verify: setup
	$(BIN)/snakemake --cores all verify $(ARGS)

publish: setup
	$(BIN)/snakemake --cores all publish --config scale=paper

test: setup
	$(BIN)/pytest --numprocesses 2 --dist loadgroup $(ARGS)

test-lowest: .venv-lowest/installed
	PATH="$(CURDIR)/.venv-lowest/bin:$$PATH" pytest --numprocesses 2 --dist loadgroup $(ARGS)

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/snakefmt --check Snakefile workflow

lab: .venv/lab-installed
	$(BIN)/jupyter lab notebooks $(ARGS)

tutorials: setup
	$(BIN)/python -m gapfield.harness.tutorials $(ARGS)

benchmarks: setup
	for script in $(filter-out timing released,$(basename $(notdir $(wildcard benchmarks/*.py)))); do \
		$(BIN)/python -m benchmarks.$$script || exit 1; \
	done

docs: setup
	$(BIN)/python -m gapfield.harness.docs

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "gapfield needs Python 3.11 or later: try make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[workflow,large,dev]'
	touch $@

.venv/lab-installed: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable '.[lab]'
	touch $@

# Each requirement at exactly its lower bound; what those need in turn is left to pip.
.venv-lowest/installed: pyproject.toml
	$(PYTHON) -m venv --clear .venv-lowest
	grep -oE '[[:alnum:]-]+>=[0-9.]+' pyproject.toml | sed 's/>=/==/' > .venv-lowest/bounds.txt
	.venv-lowest/bin/pip install --quiet --constraint .venv-lowest/bounds.txt --editable '.[workflow,large,dev]'
	touch $@
