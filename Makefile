PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin

.PHONY: run demo test lint constraints peers

run: $(VENV)/installed
	$(BIN)/crewsched dashboard

demo: $(VENV)/installed
	$(BIN)/crewsched demo

test: $(VENV)/installed-dev
	$(BIN)/pytest -n 2 --dist worksteal

lint: $(VENV)/installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx --yes @biomejs/biome@2.3.11 lint --error-on-warnings

# With UPGRADE=--upgrade, it moves to the newest versions that pyproject.toml allows.
constraints: | $(BIN)/python
	$(BIN)/python -m pip install uv
	$(BIN)/uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make constraints" $(UPGRADE) -o constraints.txt

peers: $(VENV)/installed $(VENV)-peers/installed
	$(BIN)/python -m benchmarks.peers --python $(VENV)-peers/bin/python $(SCENARIOS)

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/installed: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -r requirements.txt
	touch $@

$(VENV)/installed-dev: pyproject.toml constraints.txt | $(BIN)/python
	$(BIN)/python -m pip install -c constraints.txt -e ".[dev]"
	touch $@ $(VENV)/installed

# The peers pin older versions of shared libraries, so they get an environment of their own.
$(VENV)-peers/installed: pyproject.toml
	$(PYTHON) -m venv $(VENV)-peers
	$(VENV)-peers/bin/python -m pip install -e ".[peers]"
	touch $@
