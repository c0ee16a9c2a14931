PYTHON ?= python3
PORT ?= 8000
BIN := .venv/bin
INSTALL := PYTHONWARNINGS=ignore $(BIN)/python -m pip install --quiet --disable-pip-version-check --constraint constraints.txt
PACKAGES := analysis catalog cli exchange loaders ontology profiles queries samples server shapes
PYTEST := $(BIN)/pytest --numprocesses auto --dist loadfile

.PHONY: demo test quick lint format bench clean

demo: .venv/product
	$(BIN)/reelgraph demo --port $(PORT)

test: .venv/tools build/dev
	$(PYTEST)

quick: .venv/tools build/dev
	$(PYTEST) -m "not slow"

lint: .venv/tools build/dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	PYTHONPATH=build/dev $(BIN)/lint-imports --no-logo

format: .venv/tools
	$(BIN)/ruff check --select I --fix .
	$(BIN)/ruff format .

bench: .venv/tools
	$(BIN)/python -m benchmarks $(ARGS)

clean:
	rm -rf .venv build dist *.egg-info

# Editors, mypy and import-linter cannot follow an editable install's import hook. They can follow links.
build/dev: Makefile
	rm -rf $@
	mkdir -p $@/reelgraph
	touch $@/reelgraph/__init__.py
	for package in $(PACKAGES); do ln -s ../../../$$package $@/reelgraph/; done

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/product: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/tools: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) --editable '.[analyse,test,lint,bench]'
	touch $@ .venv/product
