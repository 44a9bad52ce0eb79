PYTHON ?= python3
BIN := .venv/bin

.PHONY: map explore test stub bench validate gallery

map: .venv/installed  ## A million designs into map.nc, and a picture of them
	$(BIN)/fastrevisit sweep sweeps/million.toml -o map.nc --plot map.png

explore: .venv/installed-explore  ## The design space, live in the browser
	$(BIN)/fastrevisit explore

test: .venv/installed-test  ## Lint, types and tests
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/pytest --numprocesses 2 --dist worksteal

stub: .venv/installed-test  ## The keywords that editors show, after a change to an input or a public function
	$(BIN)/python -m tools.write_stub
	$(BIN)/ruff check --quiet --select I --fix src/fastrevisit/__init__.pyi
	$(BIN)/ruff format --quiet src/fastrevisit/__init__.pyi

bench: .venv/installed-dask .venv/installed-bench  ## Speed and memory, beside their targets
	$(BIN)/python -m benchmarks

validate: .venv/installed  ## Both methods on 100,000 random designs
	$(BIN)/python -m benchmarks.validate

gallery: .venv/installed-test  ## The pictures in docs/pictures
	$(BIN)/python -m tools.draw_pictures

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fastrevisit needs Python 3.11+; try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv

.venv/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable .
	@touch $@

.venv/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check --editable ".[$*]"
	@touch $@ .venv/installed
