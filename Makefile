PYTHON ?= python3
BIN := .venv/bin
# Three workers keep two cores busy, since many tests wait for a server or a build.
# They start Python hundreds of times, so it has to keep its bytecode.
PYTEST := OPENBLAS_NUM_THREADS=1 PYTHONDONTWRITEBYTECODE= $(BIN)/pytest -n 3 --dist loadfile --no-loadscope-reorder

.PHONY: demo test test-slow lint docs examples interface benchmark validate papers

demo: .venv/installed
	$(BIN)/edp demo

test: .venv/installed-dev
	$(PYTEST) -m "not slow"

# The tests that need a browser, a Dask cluster or a build of a real panel.
test-slow: .venv/installed-dev
	$(PYTEST) -m slow

lint: .venv/installed-dev
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache --no-logo
	.ci/lint-scripts $(BIN)
	$(BIN)/sqlfluff lint dbt_project/models dbt_project/tests --processes 2

# Writes the lists of settings and tables in docs/ from their descriptions in the code.
docs: .venv/installed-dev
	$(BIN)/python -m tests.support.reference_pages

# Renews the output that the READMEs and docs/ show in `console` blocks.
examples: .venv/installed-dev demo
	$(BIN)/python -m tests.support.shown_output demo

# Adds the new public names to tests/released_interface.txt. Run it for a release: they can never leave.
interface: demo
	$(BIN)/python -m tests.support.interface demo

benchmark: .venv/installed-dev
	$(BIN)/python -m benchmarks

# The figures of docs/model-card.md, from the real panels.
validate: .venv/installed
	$(BIN)/python -m benchmarks.validate

# The papers' claims in docs/papers.md, on the same panels.
papers: .venv/installed
	$(BIN)/python -m benchmarks.papers

$(BIN)/python:
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("EDP Warehouse needs Python 3.11 or later: make PYTHON=python3.12 ...")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e .
	touch $@

.venv/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/pip install --quiet --disable-pip-version-check -c constraints.txt -e '.[dev]'
	touch $@ .venv/installed
