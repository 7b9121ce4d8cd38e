# Every target makes the virtual environment and installs what it needs.
PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
PAINT := $(CURDIR)/instances/examples/paint

.PHONY: reproduce test coverage lint typecheck bench bench-search bench-lines check-records wheel-check

# The checkout's code runs, even if a later `pip install .` has put a copy in the environment.
reproduce test coverage bench bench-search bench-lines check-records: export PYTHONPATH := $(CURDIR)

reproduce: $(VENV)/.core
	$(BIN)/pfsp run configs/table1.yaml configs/table2.yaml configs/table3.yaml \
		--engine numpy --workers 1 --fresh --check
	$(BIN)/python paper/claims.py results
	@echo "The check has passed. docs/reproduction.md says which cells match the paper, and why not all."

test: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal

# Coverage cannot see into compiled code, so the total leaves that folder out.
coverage: $(VENV)/.dev
	$(BIN)/pytest -q -n auto --maxprocesses 4 --dist worksteal --cov --cov-report term-missing

lint: $(VENV)/.dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .

typecheck: $(VENV)/.dev
	$(BIN)/mypy

bench: $(VENV)/.bench
	$(BIN)/python benchmarks/speed.py
	$(BIN)/python benchmarks/plans.py

bench-search: $(VENV)/.dev
	$(BIN)/python benchmarks/search.py $(or $(DATA),$(VRF))

bench-lines: $(VENV)/.dev
	$(BIN)/python benchmarks/lines.py $(DATA)

check-records: $(VENV)/.core
	$(BIN)/python benchmarks/records.py check $(or $(DATA),$(VRF))

# The plain wheel, built from the sdist, outside the checkout.
wheel-check: $(VENV)/.dev
	set -e; work=$$(mktemp -d); trap 'rm -rf "$$work"' EXIT; \
	$(BIN)/python -m build --outdir "$$work" >/dev/null; \
	$(PYTHON) -m venv "$$work/venv"; cd "$$work"; \
	venv/bin/pip install -q ./*.whl; \
	venv/bin/pfsp --version; \
	venv/bin/pfsp solve ta001.txt --heuristic TRR --reverse; \
	venv/bin/pfsp run table3 --check >/dev/null; \
	venv/bin/pfsp plan "$(PAINT)/orders.csv" --line "$(PAINT)/line.yaml" --from 2027-03-08 \
		--out plan.html --out plan.xlsx >/dev/null; \
	cmp results/table3.csv "$(CURDIR)/results/table3.csv"

$(VENV)/.core: pyproject.toml
	$(PYTHON) -m venv $(VENV)
	$(BIN)/pip install -q -e .
	touch $@

$(VENV)/.dev: $(VENV)/.core
	$(BIN)/pip install -q -e ".[dev]"
	touch $@

$(VENV)/.bench: $(VENV)/.dev
	$(BIN)/pip install -q permutation-flowshop
	touch $@
