PYTHON ?= python3
EXTRAS ?= dev
BIN := .venv/bin
STUBS := .venv-stubs/bin/python scripts/generate_stubs.py

.PHONY: install demo console docs test lint format stubs record-surface bench floors soak

install: .venv/installed

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet $(PIP_FLAGS) --constraint constraints.txt --editable ".[$(EXTRAS)]"
	touch $@ $(if $(findstring docs,$(EXTRAS)),.venv/docs-installed)

demo: install
	$(BIN)/python examples/bridge_demo.py

console: install
	$(BIN)/weldlife demo

# More processes than two cores, as the tests of the service spend much of their time waiting.
test: install
	$(BIN)/pytest --quiet --numprocesses 4 --dist worksteal

# The manual as a site, in site/. A broken link, or a page that is not in mkdocs.yml, fails it.
docs: .venv/docs-installed
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs $(or $(DO),build) --strict

.venv/docs-installed: .venv/installed
	$(BIN)/pip install --quiet --constraint constraints.txt --editable ".[docs]"
	touch $@

lint: install .venv-stubs/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint
	$(BIN)/buf breaking --against released/protos.binpb
	$(STUBS) --check
	$(BIN)/python scripts/surface.py

format: install
	$(BIN)/ruff format .
	$(BIN)/ruff check --fix .

stubs: .venv-stubs/installed
	$(STUBS)

# Stubs refuse a grpcio or protobuf older than their generator, so that is the oldest we support.
.venv-stubs/installed:
	$(PYTHON) -m venv .venv-stubs
	.venv-stubs/bin/pip install --quiet grpcio-tools==1.76.0 mypy-protobuf==5.1.0
	touch $@

soak: install
	$(BIN)/python scripts/soak.py $(OPTIONS)

floors:
	$(PYTHON) scripts/test_floors.py $(ONLY)

record-surface: install
	$(BIN)/buf breaking --against released/protos.binpb
	$(BIN)/python scripts/surface.py --record
	$(BIN)/buf build --exclude-source-info --output released/protos.binpb

# py-fatigue and PyBTLS are GPL, and the peers' needs clash, so each has an environment of its own.
bench: .venv-bench/installed .venv-py-fatigue/installed .venv-pybtls/installed .venv-flife/installed
	.venv-bench/bin/python benchmarks/run.py $(ONLY)

.venv-bench/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv-bench
	.venv-bench/bin/pip install --quiet --constraint constraints.txt --editable . pylife==2.3.1 fatpack==0.7.8
	touch $@

.venv-py-fatigue/installed:
	$(PYTHON) -m venv .venv-py-fatigue
	.venv-py-fatigue/bin/pip install --quiet py-fatigue==2.1.1
	touch $@

.venv-pybtls/installed:
	$(PYTHON) -m venv .venv-pybtls
	.venv-pybtls/bin/pip install --quiet pybtls==1.0.1
	touch $@

.venv-flife/installed:
	$(PYTHON) -m venv .venv-flife
	.venv-flife/bin/pip install --quiet FLife==2.3
	touch $@
