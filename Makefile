PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo test lint lint-scripts docs pictures wacom

demo: .venv/.installed
	$(BIN)/inkformats annotate samples/note.json out/note.upx --force
	$(BIN)/inkformats validate out/note.upx
	$(BIN)/inkformats render out/note.upx out/note.png --force

test: .venv/.installed-dev
	$(BIN)/pytest -q -n auto

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# The review page's scripts. This needs Node.js.
lint-scripts: node_modules/.installed
	node_modules/.bin/eslint converters/review/scripts

node_modules/.installed: package.json
	npm install --no-package-lock --no-audit --no-fund --silent
	touch $@

# The site is built afresh, since Sphinx warns only of the pages that it reads again.
docs: .venv/.installed-docs
	rm -rf site build/doctrees
	$(BIN)/python -m sphinx --quiet --fail-on-warning --doctree-dir build/doctrees docs site
	@echo "The site starts at site/index.html"

# The manual's pictures. This needs Chromium.
pictures: .venv/.installed-dev
	$(BIN)/python docs/draw_pictures.py

# Wacom's library checks our results. It pins an old protobuf, so it has an environment of its own.
wacom: .venv-wacom/.installed

.venv-wacom/.installed:
	$(PYTHON) -m venv .venv-wacom
	.venv-wacom/bin/pip install --quiet universal-ink-library==2.1.2
	touch $@

$(BIN)/pip:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable .
	touch $@

.venv/.installed-docs: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[docs]"
	touch $@ .venv/.installed

.venv/.installed-dev: pyproject.toml | $(BIN)/pip
	$(BIN)/pip install --quiet --editable ".[dev]"
	touch $@ .venv/.installed .venv/.installed-docs
