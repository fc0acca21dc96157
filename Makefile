# Every target installs what it needs into .venv. Python 3.10+ and a C compiler must be there.
PYTHON ?= python3
VENV ?= .venv
BIN := $(abspath $(VENV))/bin
export PATH := $(BIN):$(PATH)
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
SOURCES := pyproject.toml setup.py $(wildcard rlzidx/*/*.pyx rlzidx/*/*.pxd rlzidx/*/*.h)
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer

.PHONY: demo test lint test-checked test-wheel sanitize bench clean

demo: $(VENV)/compiled
	$(BIN)/python examples/demo.py

test: $(VENV)/compiled $(VENV)/tools
	$(BIN)/pytest $(TESTS)

lint: $(VENV)/compiled $(VENV)/tools
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/cython-lint rlzidx
	$(BIN)/mypy
	$(BIN)/python -m mypy.stubtest --mypy-config-file pyproject.toml \
		--allowlist tests/stubs_allowlist.txt $(subst /,.,$(basename $(wildcard rlzidx/*/*.pyx)))

# The suite on a second build, in which every access to a structure is checked.
test-checked: $(VENV)/compiled $(VENV)/tools
	RLZIDX_CHECKED=1 $(PIP) --no-build-isolation --no-deps --upgrade --target build/checked/site .
	cd build/checked && RLZIDX_CHECKED=1 PYTHONPATH=$$PWD/site $(BIN)/pytest ../../tests $(TESTS)

# Linux and GCC. Leaks are not reported, since CPython itself frees little at exit.
sanitize: $(VENV)/compiled $(VENV)/tools
	RLZIDX_CHECKED=1 RLZIDX_BUILD_DIR=build/sanitized CFLAGS="-g -fno-wrapv $(SANITIZERS)" \
		$(PIP) --no-build-isolation --no-deps --upgrade --target build/sanitized/site .
	cd build/sanitized && RLZIDX_CHECKED=1 PYTHONPATH=$$PWD/site PYTHONMALLOC=malloc \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" \
		ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 \
		$(BIN)/pytest --capture=sys ../../tests $(TESTS)

# The sdist builds a wheel, and that wheel runs the demo in a clean environment elsewhere.
test-wheel: $(VENV)/tools
	rm -rf dist
	$(BIN)/python -m build > $(VENV)/build.log 2>&1 || { cat $(VENV)/build.log; exit 1; }
	folder=$$(mktemp -d) && trap 'rm -rf "$$folder"' EXIT && cd "$$folder" && \
		$(BIN)/python -m venv env && \
		env/bin/python -m pip install --quiet --disable-pip-version-check "$(CURDIR)"/dist/*.whl && \
		test -f env/lib/*/site-packages/rlzidx/py.typed && \
		env/bin/rlzidx --version && env/bin/python "$(CURDIR)/examples/demo.py"

bench: $(VENV)/compiled $(VENV)/tools
	$(BIN)/python benchmarks/run.py $(ARGS)

clean:
	rm -rf $(VENV) build dist *.egg-info rlzidx/*.so rlzidx/*/*.so

$(VENV)/pyvenv.cfg:
	$(PYTHON) -m venv $(VENV)
	$(PIP) --upgrade pip "setuptools>=77" "cython>=3.1"

$(VENV)/compiled: $(VENV)/pyvenv.cfg $(SOURCES)
	@echo "Compiling rlzidx, which takes a minute or two."
	$(PIP) --no-build-isolation --editable .
	touch $@

$(VENV)/tools: pyproject.toml | $(VENV)/compiled
	$(PIP) --group dev
	touch $@
