PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
# Two workers share the cores, so threads that spin for BLAS would only slow them.
PYTEST := OPENBLAS_NUM_THREADS=1 $(BIN)/pytest --numprocesses 2 --dist worksteal
# The README's examples, the reference cases, and whatever leans hardest on Python or on a library.
QUICK_TESTS := tests/project/test_docs.py tests/kernels/test_reference_cases.py tests/kernels/test_losses.py \
	tests/kernels/test_deliveries.py tests/kernels/test_deadlines.py tests/api/test_delivery.py \
	tests/text tests/readers tests/study tests/exports tests/cli tests/store tests/plots/test_plots.py \
	tests/plots/test_pages.py tests/explore tests/runners/test_hosts.py tests/runners/test_pool.py \
	tests/runners/test_first_answers.py tests/runners/test_dask.py
# Some tests start Python, which would otherwise compile the package's source each time.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: map explore lint kernels test test-all test-quick test-newest test-lowest stub bench validate gallery

map: $(VENV)/installed-all  ## A million designs into map.nc, and a picture of them
	$(BIN)/fastrevisit sweep sweeps/million.toml -o map.nc --plot map.png

explore: $(VENV)/installed-all  ## The design space, live in the browser
	$(BIN)/fastrevisit explore

lint: $(VENV)/installed-test  ## Style, types and the order of imports
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

kernels: $(VENV)/installed-test
	$(BIN)/fastrevisit compile

test: lint kernels  ## Lint, types and tests
	$(PYTEST) -m "not system"

test-all: test  ## Those, and the tests of the browser, Dask, installs and signals
	$(PYTEST) -m system

test-quick: kernels  ## The part of the tests that other versions get
	$(PYTEST) -m "not system or every_version" $(QUICK_TESTS)

# In these two, `map` comes first, while the environment holds only what a new user's does.
test-newest:  ## On this machine's newest Python, with the libraries that pip picks
	NUMBA_CACHE_DIR="$(CURDIR)/.venv-newest/kernels" \
		$(MAKE) VENV=.venv-newest PYTHON="$$($(PYTHON) tools/find_python.py newest)" map test-quick

test-lowest:  ## On its oldest, with the lowest versions that pyproject.toml allows
	mkdir -p .venv-lowest
	$(PYTHON) tools/lowest_versions.py > .venv-lowest/constraints.txt
	NUMBA_CACHE_DIR="$(CURDIR)/.venv-lowest/kernels" \
		$(MAKE) VENV=.venv-lowest PYTHON="$$($(PYTHON) tools/find_python.py oldest)" \
		PIP_OPTIONS="--constraint .venv-lowest/constraints.txt" map test-quick

stub: $(VENV)/installed-test  ## The keywords that editors show, after a change to an input or a public function
	$(BIN)/python -m tools.write_stub
	$(BIN)/ruff check --quiet --select I --fix src/fastrevisit/__init__.pyi
	$(BIN)/ruff format --quiet src/fastrevisit/__init__.pyi

bench: $(VENV)/installed-dask $(VENV)/installed-bench  ## Speed and memory, beside their targets
	$(BIN)/python -m benchmarks

validate: kernels  ## The seeded tests at full length, and both methods on random designs
	THOROUGH=1 $(PYTEST)
	$(BIN)/python -m benchmarks.validate
	$(BIN)/python -m benchmarks.validate_spans

gallery: $(VENV)/installed-test  ## The pictures in docs/pictures
	$(BIN)/python -m tools.draw_pictures

$(BIN)/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fastrevisit needs Python 3.11+; try make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) --editable .
	@touch $@

$(VENV)/installed-%: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --disable-pip-version-check $(PIP_OPTIONS) --editable ".[$*]"
	@touch $@ $(VENV)/installed
