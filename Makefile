# Needs make and Python 3.11 to 3.13. Choose another with: make test PYTHON=python3.12 VENV=.venv312
PYTHON ?= python3
VENV ?= .venv
DEST ?= student
RUN = "$(VENV)/bin/python" -m
# The notebooks' kernel is whichever `python` comes first.
export PATH := $(abspath $(VENV))/bin:$(PATH)

.PHONY: lab test test-browser lint notebooks data student benchmark

lab: $(VENV)/.course
	$(RUN) jupyterlab --ip=127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root) \
		--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb $(LAB_ARGS)

test: $(VENV)/.dev
	$(RUN) pytest -q --nbval psc tests docs README.md notebooks

test-browser: $(VENV)/.dev
	$(RUN) pytest -q tests/browser

lint: $(VENV)/.dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy psc

notebooks: $(VENV)/.course
	$(RUN) psc.course run

data: $(VENV)/.course
	$(RUN) psc.course data

student: $(VENV)/.course
	$(RUN) psc.course student "$(DEST)"

benchmark: $(VENV)/.dev
	$(RUN) benchmarks

$(VENV)/pyvenv.cfg:
	@$(PYTHON) -c 'import sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, 13))' || \
		{ echo "The course needs Python 3.11 to 3.13. Try: make PYTHON=python3.12"; exit 1; }
	$(PYTHON) -m venv "$(VENV)" || { rm -f "$@"; exit 1; }

$(VENV)/.course: pyproject.toml | $(VENV)/pyvenv.cfg
	$(RUN) pip install --quiet --editable ".[course]"
	touch "$@"

$(VENV)/.dev: pyproject.toml | $(VENV)/pyvenv.cfg
	$(RUN) pip install --quiet --editable ".[course,dask,dev]"
	touch "$(VENV)/.course" "$@"
