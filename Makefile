# Every target installs what it needs into .venv. Python 3.10+ and a C compiler must be there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
TESTS ?= .
PYTEST = $(BIN)/pytest --numprocesses auto --dist worksteal $(addprefix $(CURDIR)/tests/,$(TESTS)) $(ARGS)
SOURCES := pyproject.toml setup.py $(shell find rlzidx -name '*.pyx' -o -name '*.pxd' -o -name '*.h')
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

.PHONY: demo test lint test-checked sanitize bench clean

demo: $(VENV)/compiled
	$(BIN)/python examples/demo.py

test: $(VENV)/compiled $(VENV)/tools
	$(PYTEST)

lint: $(VENV)/compiled $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint rlzidx
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		--allowlist tests/stubs_allowlist.txt $(subst /,.,$(basename $(filter %.pyx,$(SOURCES))))

# A second build, in which every access to a structure is checked. It goes by way of the sdist and
# a wheel, which first runs the demo in a clean environment, so the packaging is tested too.
test-checked: $(VENV)/tools
	rm -rf build/checked
	RLZIDX_CHECKED=1 $(BIN)/python -m build --no-isolation --outdir build/checked/dist \
		> $(VENV)/build.log 2>&1 || { cat $(VENV)/build.log; exit 1; }
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && cd "$$folder" && \
		$(BIN)/python -m venv --without-pip env && \
		$(BIN)/python -m pip --python env install --quiet --no-compile "$(CURDIR)"/build/checked/dist/*.whl && \
		test -f env/lib/*/site-packages/rlzidx/py.typed && \
		env/bin/rlzidx --version && env/bin/python "$(CURDIR)/examples/demo.py"
	$(PIP) --no-deps --target build/checked/site build/checked/dist/*.whl
	cd build/checked && RLZIDX_CHECKED=1 PYTHONPATH=$$PWD/site $(PYTEST)

# Linux and GCC. Leaks are not reported, since CPython itself frees little at exit.
sanitize: $(VENV)/compiled $(VENV)/tools
	RLZIDX_CHECKED=1 RLZIDX_BUILD_DIR=build/sanitized CFLAGS="-g -fno-wrapv $(SANITIZERS)" \
		$(PIP) --no-build-isolation --no-deps --upgrade --target build/sanitized/site .
	cd build/sanitized && RLZIDX_CHECKED=1 PYTHONPATH=$$PWD/site PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		$(PYTEST) --capture=sys

bench: $(VENV)/compiled $(VENV)/tools
	$(BIN)/python benchmarks/run.py $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info
	find rlzidx -name '*.so' -delete

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)
	$(PIP) pip==26.3.1

$(VENV)/compiled: $(VENV)/pyvenv.cfg $(SOURCES)
	@echo "Compiling rlzidx, which takes about two minutes."
	$(PIP) --group compile
	$(PIP) --no-build-isolation --editable .
	touch $@

$(VENV)/tools: pyproject.toml | $(VENV)/compiled
	$(PIP) --no-compile --group dev
	touch $@
