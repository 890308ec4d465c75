PYTHON ?= python3
BIN := .venv/bin
SITE := .venv/regular-install

.PHONY: install run ui test lint bench clean

install: .venv/installed

run: .venv/installed
	$(BIN)/ratemill run

ui: .venv/installed
	$(BIN)/ratemill ui

test: lint
	$(BIN)/pytest -n 2 --dist loadfile

# mypy and import-linter cannot follow the folder mapping in pyproject.toml, so they read a regular install.
lint: .venv/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	rm -rf build $(SITE)
	$(BIN)/uv pip install --quiet --python $(BIN)/python --no-deps --reinstall --target $(SITE) .
	cd $(SITE) && ../bin/mypy --config-file ../../pyproject.toml --cache-dir ../mypy-cache -p ratemill
	cd $(SITE) && ../bin/lint-imports --config ../../pyproject.toml --no-cache

bench: .venv/installed-dev
	$(BIN)/python -m benchmarks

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
