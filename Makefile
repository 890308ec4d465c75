PYTHON ?= python3
CORES ?= 2
BIN := .venv/bin
# The workers fill the cores, so more threads only add waiting. The run of the whole sample keeps them all.
PYTEST := POLARS_MAX_THREADS=1 $(BIN)/pytest --dist loadfile --no-loadscope-reorder

.PHONY: install run ui quick test long quick-tests all-tests lint bench sample-list clean

install: .venv/installed

run: .venv/installed
	$(BIN)/ratemill run

ui: .venv/installed
	$(BIN)/ratemill ui

# The linters run beside the tests. `quick` leaves out the tests marked slow.
quick: .venv/installed-dev
	@$(MAKE) --no-print-directory -j2 lint quick-tests

test: .venv/installed-dev
	@$(MAKE) --no-print-directory -j2 lint all-tests

quick-tests: .venv/installed-dev
	$(PYTEST) -n $(CORES) -m "not slow and not long"

# One more worker, since the UI's tests mostly wait.
all-tests: .venv/installed-dev
	$(PYTEST) -n $$(($(CORES) + 1)) -m "not long"

# What would take `make test` past ten minutes.
long: .venv/installed-dev
	ALL_CUTS=1 $(PYTEST) -n $(CORES) tests/carrier
	$(PYTEST) -n $(CORES) -m long

lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

# Lists the files of raw/ that have been added to Git. Only these enter the package.
sample-list: .venv/installed
	$(BIN)/python -m ratemill.pipelines.sample

clean:
	rm -rf .venv build out *.egg-info

$(BIN)/uv:
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet uv

.venv/installed: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable .
	touch $@

.venv/installed-dev: pyproject.toml | $(BIN)/uv
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable '.[dev,ocr,cluster,soa]'
	touch $@ .venv/installed
