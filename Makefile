PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready

.PHONY: run test lint

run: $(READY)  ## Open the dashboard. Pass flags as in: make run ARGS="--port 8600"
	$(BIN)/mstest app $(ARGS)

test: $(READY)  ## The browser tests run alone, as Chromium and the server need a core each
ifdef ARGS
	$(BIN)/pytest $(ARGS)
else
	$(BIN)/pytest --numprocesses auto --maxprocesses 6 --dist worksteal --ignore tests/pages
	$(BIN)/pytest tests/pages
endif

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/hadolint Dockerfile

$(READY): pyproject.toml requirements.txt
	@echo "Installing into .venv. The first time takes a minute or two."
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --constraint requirements.txt --editable ".[dev]"
	touch $@
