PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint bench protos

.venv/installed: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check --editable '.[dev]'
	touch $@

demo: .venv/installed
	$(BIN)/python -m examples.demo

lint: .venv/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	$(BIN)/buf lint protos

test: lint
	$(BIN)/pytest

bench: .venv/installed
	$(BIN)/python -m benchmarks $(ARGS)

protos: .venv/installed
	$(BIN)/python protos/generate.py
