PYTHON ?= python3
BIN := .venv/bin
READY := .venv/ready
# A folder of Pyodide, or "download", for a site that needs no other host.
PYODIDE ?= $(FERTLIB_PYODIDE)
BUILD := $(BIN)/fertlib build $(if $(PYODIDE),--pyodide "$(PYODIDE)")

.PHONY: book serve pdf test quick lint bench agreement lock clean

book: $(READY)
	$(BUILD)

serve: book
	$(BIN)/python -m http.server --bind 127.0.0.1 --directory _build/html

pdf: $(READY)
	$(BUILD) --pdf

test: $(READY)
	$(BIN)/pytest -n auto --dist loadgroup

quick: $(READY)
	$(BIN)/pytest -n auto -m "not book"

lint: $(READY) node_modules/ready
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	npm run --silent lint

bench: $(READY)
	$(BIN)/python -m benchmarks

agreement: $(READY)
	$(BIN)/pytest -q --agreement

# Needs uv. Its own lock file would record the addresses of package indexes; this does not.
lock:
	uv pip compile pyproject.toml --extra dev --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make lock" --quiet -o requirements.txt

clean:
	rm -rf _build

node_modules/ready: package-lock.json
	npm ci --silent
	touch $@

$(READY): requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "fertlib needs Python 3.11 or later: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	$(BIN)/python -m compileall -q fertlib
	touch $@
