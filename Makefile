PYTHON ?= python3
# Browser tests mostly wait for simulated trains, so more workers than cores still pay.
WORKERS ?= 4
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint requirements.lock

# The tests start hundreds of processes, and each would compile the whole source again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test pytest lint bench fuzz soak tour lock

demo: .venv/run.stamp
	$(BIN)/trakt-arm demo $(ARGS)

# Side by side, since mypy with no cache would leave the other cores idle for a minute.
test: .venv/test.stamp
	$(MAKE) --no-print-directory --jobs 2 --keep-going lint pytest

pytest: .venv/test.stamp
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/pytest --numprocesses $(WORKERS) --dist loadfile --no-loadscope-reorder $(ARGS)

lint: .venv/test.stamp
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/test.stamp
	$(BIN)/python -m tests.benchmarks $(ARGS)

fuzz: .venv/fuzz.stamp
	.venv/fuzz/bin/python -m tests.fuzz $(ARGS)

soak: .venv/test.stamp
	$(BIN)/python -m tests.soak $(ARGS)

tour: .venv/test.stamp
	$(BIN)/python -m tests.browser.chromium
	$(BIN)/python -m tests.browser.tour build/tour $(ARGS)

lock: $(BIN)/python
	$(BIN)/python -m pip install --quiet uv
	$(BIN)/uv pip compile pyproject.toml --extra test --universal --python-version 3.11 \
		--no-header --no-annotate --quiet --output-file requirements.lock

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/run.stamp: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) --editable .
	touch $@

.venv/test.stamp: pyproject.toml requirements.lock | $(BIN)/python
	$(INSTALL) --editable '.[test]'
	touch $@ .venv/run.stamp

# An environment of its own, since schemathesis would load itself into every run of pytest.
.venv/fuzz.stamp: pyproject.toml requirements.lock | $(BIN)/python
	$(PYTHON) -m venv .venv/fuzz
	.venv/fuzz/bin/python -m pip install --quiet --constraint requirements.lock --editable '.[fuzz]'
	touch $@
