# Each target sets up what it needs in .venv. Only Python 3.11 or later and make are required.

PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
INSTALL := $(BIN)/python -m pip install --quiet --constraint constraints.txt --editable

.PHONY: demo test platforms lint docs benchmarks templates gallery clean

demo: $(VENV)/.plain
	@mkdir -p build
	$(BIN)/evaaccess fit examples/chattanooga.csv --distribution gumbel --method blue --periods 10,50,100
	$(BIN)/evaaccess fit examples/honington.csv --distribution gumbel --method harris --power 2 \
		--periods 10,50,100 --report build/honington.html
	@echo "The report is in $(CURDIR)/build/honington.html"

# The tests start many processes: each should find bytecode, and leave the cores to the others.
test: $(VENV)/.test
	PYTHONDONTWRITEBYTECODE= OPENBLAS_NUM_THREADS=1 \
		$(BIN)/python -m pytest --quiet --numprocesses auto --maxprocesses 4 --dist worksteal

platforms: $(VENV)/.test
	PYTHON=$(BIN)/python .ci/platforms

lint: $(VENV)/.test $(VENV)/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(VENV)/.docs
	$(BIN)/mkdocs build
	@echo "Open $(CURDIR)/build/site/index.html, or for search run $(BIN)/mkdocs serve"

benchmarks: $(VENV)/.benchmark
	for script in paths grid scale floods regional peaks processes intervals estimators covariates bayes blue reading durations; do \
		$(BIN)/python benchmarks/$$script.py || exit; \
	done

templates: $(VENV)/.excel
	$(BIN)/evaaccess-excel templates templates --force

gallery: $(VENV)/.grid
	$(BIN)/python docs/gallery.py

clean:
	rm -rf $(VENV) build

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.plain: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) .
	@touch $@

$(VENV)/.%: pyproject.toml constraints.txt | $(BIN)/python
	$(INSTALL) ".[$*]"
	@touch $@
