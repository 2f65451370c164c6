# Needs make and Python 3.11 to 3.14, which is looked for on the path. To choose one yourself:
#     make test PYTHON=python3.12 VENV=.venv312
PYTHON ?=
VENV ?= .venv
DEST ?= student
FOLDER = homework
NAME =
RUN = "$(VENV)/bin/python" -m
export PATH := $(abspath $(VENV))/bin:$(PATH)

# Nothing here depends on a person's own settings for Python, IPython or pip.
unexport $(filter PYTHON%,$(.VARIABLES))
export PYTHONNOUSERSITE = 1
export IPYTHONDIR := $(abspath $(VENV))/ipython
PLAIN_PIP = "$(VENV)/bin/python" binder/plain_pip.py

CANDIDATES = $(if $(PYTHON),"$(PYTHON)",python3 python3.13 python3.12 python3.11 python3.14 python)
LAB_SETTINGS = $(VENV)/share/jupyter/lab/settings/overrides.d
CODE_SERVER = .venv-code-server/bin/code-server

.PHONY: lab site test test-versions test-installs test-browser lint notebooks data student assignment benchmark pins sandbox

# binder/lab hides nbgrader, which `make test` and `make assignment` install.
lab: export JUPYTER_CONFIG_PATH := $(abspath binder/lab)$(if $(JUPYTER_CONFIG_PATH),:$(JUPYTER_CONFIG_PATH))
lab: $(VENV)/.course
	@mkdir -p "$(LAB_SETTINGS)" && cp binder/overrides.json "$(LAB_SETTINGS)/psc.json"
	@echo "Opening the course in JupyterLab. Press Ctrl+C twice here to stop it."
	@"$(VENV)/bin/python" binder/open_lab.py --ip=127.0.0.1 $(if $(filter 0,$(shell id -u)),--allow-root) \
		--LabApp.default_url=/lab/tree/notebooks/00_start_here.ipynb $(LAB_ARGS)

site: $(VENV)/.site
	$(RUN) book $(if $(ONLY),--only $(ONLY))

# Two processes, each with one thread. A notebook's cells must stay together: hence loadscope.
test: $(VENV)/.dev sandbox
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 $(RUN) pytest -q -n 2 --dist loadscope --nbval \
		psc tests docs README.md notebooks

test-versions: $(VENV)/.dev
	bash .ci/versions

test-installs: $(VENV)/.dev
	$(PLAIN_PIP) bash .ci/installs $(PLACES)

test-browser: export PSC_CODE_SERVER := $(abspath $(CODE_SERVER))
test-browser: $(CODE_SERVER) $(VENV)/.browser site
	$(RUN) pytest -q -n 2 --dist loadgroup tests/browser

lint: $(VENV)/.dev
	$(RUN) ruff check .
	$(RUN) ruff format --check .
	$(RUN) mypy psc
	npx --yes @biomejs/biome@2.6.11 check --error-on-warnings

notebooks: $(VENV)/.course
	$(RUN) psc.course run

data: $(VENV)/.course
	$(RUN) psc.course data

student: $(VENV)/.course
	$(RUN) psc.course student "$(DEST)"

assignment: $(VENV)/.teach sandbox
	$(RUN) psc.course assignment "$(FOLDER)" --name "$(NAME)" $(OPTIONS) $(NOTEBOOKS)

benchmark: $(VENV)/.dev sandbox
	$(RUN) benchmarks

# Marking confines students' code with bubblewrap, which Linux alone has.
sandbox: | $(VENV)/.sound
	@if [ "$$(uname)" != Linux ] || command -v bwrap >/dev/null; then :; \
	elif command -v micromamba >/dev/null; then \
		rm -rf "$(VENV)/bubblewrap" && bash .ci/conda "$(VENV)/bubblewrap" bubblewrap=0.11.1 \
			&& ln -sf ../bubblewrap/bin/bwrap "$(VENV)/bin/bwrap"; \
	else echo "To mark homework, install bubblewrap, as with: sudo apt install bubblewrap"; fi

# `make pins UPGRADE=` keeps every pin that pyproject.toml still allows.
UPGRADE ?= --upgrade
pins: | $(VENV)/.sound
	$(PLAIN_PIP) $(RUN) pip install --quiet uv
	$(RUN) uv pip compile --quiet pyproject.toml --all-extras --universal --python-version 3.11 \
		--constraint .ci/wheels.txt --fork-strategy fewest --no-annotate \
		--custom-compile-command "make pins" --output-file constraints.txt $(UPGRADE)

# 3.14 is taken only where there is no older one, since only the library is tested on it.
$(VENV)/pyvenv.cfg:
	@for newest in 13 14; do for python in $(CANDIDATES); do \
		if "$$python" -c "import ensurepip, sys; sys.exit(not (3, 11) <= sys.version_info[:2] <= (3, $$newest))" 2>/dev/null; then \
			echo "Making $(VENV) with $$("$$python" --version)."; \
			"$$python" -m venv "$(VENV)" || { rm -f "$@"; exit 1; }; \
			exit 0; \
		fi; \
	done; done; \
	echo "The course needs Python 3.11 to 3.14 with its venv module (on Debian and Ubuntu, python3-venv)."; \
	echo "Tried:" $(CANDIDATES); \
	echo "Install one, or say where it is: make PYTHON=/path/to/python"; \
	exit 1

# An environment holds absolute paths: to its Python, to itself and to this clone. The file named
# here is never made, so they are checked before every command.
IS_THIS_PSC = import importlib.util, os, sys; found = importlib.util.find_spec('psc').origin; \
	sys.exit(not (found.startswith(sys.prefix) or os.path.samefile(found, 'psc/__init__.py')))
$(VENV)/.sound: | $(VENV)/pyvenv.cfg
	@if ! "$(VENV)/bin/python" -c "import pip" 2>/dev/null; then \
		fault="has lost its Python, which may have been removed or upgraded"; \
	elif ! "$(VENV)/bin/pip" --version >/dev/null 2>&1; then \
		fault="was made in another place, and a folder has since been moved or renamed"; \
	elif [ -f "$(VENV)/.course" ] && ! "$(VENV)/bin/python" -I -c "$(IS_THIS_PSC)" 2>/dev/null; then \
		fault="belongs to another copy of the course, or to a folder that has been moved or renamed"; \
	else exit 0; fi; \
	echo "The environment $(VENV) $$fault."; \
	echo "It holds only installed packages, and none of your notebooks. Delete it with this command, and then run make again:"; \
	echo '    rm -rf "$(VENV)"'; \
	exit 1

$(VENV)/.course: EXTRAS = course
$(VENV)/.site: EXTRAS = course,site
$(VENV)/.teach: EXTRAS = course,teach
$(VENV)/.dev: EXTRAS = course,dask,site,teach,dev
$(VENV)/.browser: EXTRAS = course,dask,site,teach,dev,browser

# pip takes minutes, so pass on its steps, and its errors, without the rest of its output.
# Each extra that is installed leaves a file of its name, so a smaller install is not repeated.
$(addprefix $(VENV)/.,course site teach dev browser): pyproject.toml constraints.txt | $(VENV)/.sound
	@echo "Installing psc[$(EXTRAS)] into $(VENV). The first time, this takes a few minutes."
	@rm -f "$@"; { $(PLAIN_PIP) $(RUN) pip install --constraint constraints.txt --editable ".[$(EXTRAS)]" && touch "$@"; } \
		| while read -r verb name rest; do case $$verb$$name in \
			Collecting*) echo "  fetching $${name%%[<>=!~]*}";; \
			Installingcollected) echo "  unpacking, which is the longest step";; \
		esac; done
	@test -f "$@" || { echo "The install failed, for the reason above. Run make again to resume."; exit 1; }
	@for extra in $$(echo $(EXTRAS) | tr , " "); do touch "$(VENV)/.$$extra"; done

# VS Code, in a browser. After a change of version, delete its folder.
$(CODE_SERVER):
	bash .ci/conda .venv-code-server code-server=4.114.0
