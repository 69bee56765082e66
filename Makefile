PYTHON ?= $(shell for python in python3 python3.11 python3.12 python3.13 python3.14; do \
	$$python -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && echo $$python && break; done)
BIN := .venv/bin
PYTEST = $(BIN)/pytest --numprocesses 3 --dist loadfile $(TESTS)
COMPILE = $(BIN)/uv pip compile pyproject.toml --quiet --universal --python-version 3.11 --no-header --no-annotate $(LOCK)
INSTALL = $(BIN)/pip install --quiet --disable-pip-version-check --no-deps --editable . --requirement

.PHONY: run test test-services lint lock install-dev

run: .venv/installed  ## Start the portal: make run [PORT=8000] [DATA=folder]
	@exec $(BIN)/iondock serve $(if $(PORT),--port "$(PORT)") $(if $(DATA),--data "$(DATA)")

test: .venv/installed-dev  ## Run the tests: make test [TESTS=tests/portal]
	$(PYTEST)

test-services: .venv/installed-dev  ## The same, on a PostgreSQL and a Redis that are started for the run
	$(BIN)/python -m tests.support.servers $(PYTEST)

lint: .venv/installed-dev  ## Style, types, the direction of imports, and missing migrations
	$(BIN)/ruff format --check
	$(BIN)/ruff check
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/django-admin makemigrations --check --dry-run --settings tests.settings --pythonpath .

lock: .venv/installed-dev  ## Pin what pyproject.toml asks for: make lock [LOCK=--upgrade]
	$(COMPILE) --output-file requirements.txt
	$(COMPILE) --output-file requirements-s3.txt --extra s3 --constraints requirements.txt
	$(COMPILE) --output-file requirements-dev.txt --extra dev --constraints requirements-s3.txt

install-dev: .venv/installed-dev

$(BIN)/pip:
	@test -n "$(PYTHON)" || { echo "IonDock needs Python 3.11 or later; name it with PYTHON=…" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/installed: requirements.txt pyproject.toml | $(BIN)/pip
	@echo "Installing IonDock and its dependencies in .venv; the first time, this takes a minute or two."
	@$(INSTALL) $<
	@touch $@

.venv/installed-dev: requirements-dev.txt pyproject.toml | $(BIN)/pip
	@echo "Installing IonDock and the tools for its tests in .venv; the first time, this takes a few minutes."
	@$(INSTALL) $<
	@touch $@ .venv/installed
