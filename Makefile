PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --constraint constraints.txt

.PHONY: demo test test-long test-install test-lowest docs drawings site lint benchmark system-libraries

demo: .venv/installed system-libraries
	$(BIN)/boxgirder run messina-deck

test: .venv/installed-test system-libraries
	OMP_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --dist loadfile

test-long: .venv/installed-test system-libraries
	$(BIN)/python -m pytest -m long

test-install:
	.ci/install wheel $(PYTHON)
	.ci/install git $(PYTHON)

test-lowest:
	.ci/lowest $(PYTHON)

docs: .venv/installed-docs system-libraries
	$(BIN)/python .ci/api_pages.py
	$(BIN)/python .ci/docs.py
	$(BIN)/python .ci/example_pages.py
	$(BIN)/python .ci/model_stubs.py

drawings: .venv/installed system-libraries
	$(BIN)/python docs/draw

site: .venv/installed-docs
	$(BIN)/mkdocs build --strict

lint: .venv/installed-lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/pyright

benchmark: .venv/installed-test system-libraries
	$(BIN)/python benchmarks/counting.py
	$(BIN)/python benchmarks/long_history.py
	$(BIN)/python benchmarks/sections.py
	$(BIN)/python benchmarks/solvers.py

system-libraries: .venv/installed
	@$(BIN)/python .ci/system_libraries.py

.venv/installed: pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or newer is needed: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv
	$(PIP) --editable .
	@touch $@

.venv/installed-%: .venv/installed
	$(PIP) --editable '.[$*]'
	@touch $@
