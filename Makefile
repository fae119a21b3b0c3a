PYTHON ?= python3
BIN := .venv/bin
# Deno, which pip installs, fetches the JavaScript linter from npm once and runs it, so Node.js is not needed.
BIOME := DENO_DIR=.venv/deno DENO_NO_UPDATE_CHECK=1 $(BIN)/deno run --quiet --allow-all npm:@biomejs/biome@2.6.9

.PHONY: run install check test lint constraints

run: .venv/.installed
	@exec $(BIN)/zos serve $(if $(HOST),--host $(HOST)) $(if $(PORT),--port $(PORT))

install: .venv/.installed

# For use between commits. tests/conftest.py says which tests are slow.
check: lint
	$(BIN)/pytest -q -n 2 --dist loadfile -m "not slow"

# The second pass repeats on PostgreSQL the tests that use the database in their own process.
test: lint
	$(BIN)/pytest -n 3 --dist loadfile
	ZOS_TEST_DATABASE=postgres $(BIN)/pytest -n 3 --dist loadfile -m database

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIOME) lint --error-on-warnings

# After upgrading packages in .venv and passing `make test`: notes their versions and licences.
constraints:
	$(BIN)/python -m tests.support.dependencies

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable .
	@$(BIN)/python -m compileall -q zos_web
	@touch $@

.venv/.installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install --quiet --constraint constraints.txt --editable '.[dev]'
	@$(BIN)/python -m compileall -q zos_web
	@touch .venv/.installed $@
