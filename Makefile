PYTHON ?= python3
BIN := .venv/bin

.PHONY: install run ui test lint bench sample-list clean

install: .venv/installed

run: .venv/installed
	$(BIN)/ratemill run

ui: .venv/installed
	$(BIN)/ratemill ui

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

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
	$(BIN)/uv pip install --quiet --python $(BIN)/python --compile-bytecode --editable '.[dev,ocr,cluster]'
	touch $@ .venv/installed
