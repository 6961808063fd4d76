PYTHON ?= python3
BIN := .venv/bin
PYTEST := $(BIN)/pytest --numprocesses 2 --dist loadfile
OF_THE_EVALUATOR := tests/legality/rules/compiling tests/legality/rulesets/test_verdicts.py tests/legality/engine/verdicts
OF_KERNELS := tests/legality/engine/test_compiled.py tests/legality/engine/search tests/solver/pairing tests/solver/rostering tests/solver/recovery

.PHONY: demo test test-all lint kernels constraints docs bench protos release-protos

.venv/installed: pyproject.toml constraints.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --constraint constraints.txt --editable '.[dev]'
	touch $@

demo: .venv/installed
	$(BIN)/python -m examples.demo

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos
	$(BIN)/buf breaking protos --against protos/released.binpb

# Once, or else each worker of pytest would compile the kernels, and each server the bytecode that Python may not write.
kernels: .venv/installed
	$(BIN)/python -m compileall -q legality solver
	$(BIN)/solver compile

test: .venv/installed
	$(MAKE) --jobs 2 --no-print-directory lint kernels
	$(PYTEST) -m 'not slow'

docs: .venv/installed
	$(BIN)/python -m mkdocs build --strict

test-all: test docs
	$(PYTEST) -m slow
	DUTYLINE_COMPILED=never $(PYTEST) -m 'not slow' $(OF_THE_EVALUATOR)
	NUMBA_BOUNDSCHECK=1 $(BIN)/solver compile
	NUMBA_BOUNDSCHECK=1 $(PYTEST) -m 'not slow' $(OF_KERNELS)

# After an upgrade of .venv that passes test-all.
constraints:
	{ echo '# The versions that the tests last passed with. `make constraints` writes this file.'; \
	  $(BIN)/pip list --format=freeze --exclude dutyline --exclude pip --exclude setuptools; } > constraints.txt

bench: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

protos: .venv/installed
	$(BIN)/python protos/generate.py

# Makes today's contract the one that later changes may not break.
release-protos: .venv/installed
	$(BIN)/buf breaking protos --against protos/released.binpb
	$(BIN)/buf build protos --exclude-source-info --output protos/released.binpb
