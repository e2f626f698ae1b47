PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.ready

.PHONY: book test test-browser test-packaging lint benchmarks lab clean

# Jupyter Book starts its kernels by name, so the environment has to lead the PATH.
export PATH := $(abspath $(BIN)):$(PATH)
# Chapters run in their own folder, where a relative path would point elsewhere.
ifdef PROCUREMENT_DATA
export PROCUREMENT_DATA := $(shell cd "$(PROCUREMENT_DATA)" 2>/dev/null && pwd || echo "$(PROCUREMENT_DATA)")
endif

book: $(READY)
	$(BIN)/jupyter-book build . --all --warningiserror --keep-going
	@test -s _build/html/book/intro.html
	@echo "Open _build/html/index.html"

test: $(READY)
	$(BIN)/pytest

test-browser: $(READY)
	@test -s _build/html/book/intro.html || $(MAKE) book
	$(BIN)/pytest -m browser

# Dependencies are fetched first, so that the tests themselves need no network.
test-packaging: $(READY)
	for python in $${PROCUREMENT_PYTHONS:-$(BIN)/python}; do \
		$$python -m pip download --quiet -c constraints.txt --dest _build/wheels . setuptools || exit; \
	done
	$(BIN)/pytest -m packaging

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	@for page in $$(grep -l '{code-cell}' book/*.md); do \
		$(BIN)/jupytext --quiet --to ipynb --output - $$page \
		| $(BIN)/ruff check --quiet --stdin-filename $${page%.md}.ipynb || exit; \
	done

benchmarks: $(READY)
	$(BIN)/pip install --quiet -c constraints.txt -e '.[peers]' || echo "Going on without the peers."
	$(BIN)/python -m benchmarks

lab: $(READY)
	./postBuild
	$(BIN)/jupyter lab book

clean:
	rm -rf _build

$(READY): pyproject.toml constraints.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Python 3.11 or later is needed; try make PYTHON=python3.11")'
	test -x $(BIN)/pip || $(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c constraints.txt -e '.[dev]'
	touch $@
