PYTHON ?= $(if $(filter Windows_NT,$(OS)),py -3,python3)
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

.PHONY: setup demo test lint bench lock schemas pictures

setup:
	@$(PYTHON) scripts/set_up.py

# One example exceeds its limit on purpose, so exit code 1 is a success here.
demo: setup
	$(BIN)/mpe-report build fixtures -o out --format pdf,html,json,docx || test $$? -eq 1

test: setup
	$(BIN)/python -m pytest -n auto

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: setup
	$(BIN)/python -m tests.bench.compare $(ARGS)

# Needs uv.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 --no-header --no-annotate -o requirements.lock

schemas: setup
	$(BIN)/python -m scripts.schemas

pictures: setup
	$(BIN)/python -m scripts.pictures
