# A front for the CMake presets.
PACKAGES ?= scripts/install-packages
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
VENV := build/venv
PREFIX ?= $(HOME)/.local
WHEEL_VENV := build/wheel/venv
LONGEST_TEST := SlowErrorEstimate.CoversTheTrueError

.PHONY: all run install wheel bench bench-calls library test test-estimates test-coverage test-debug test-install test-clang test-arm sanitize lint reference clean

all:
	@$(PACKAGES) build
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS) --target partonflow-program partonflow-shared

run: all
	build/partonflow evolve examples/les-houches.yaml --format text

install: all
	cmake --install build --prefix "$(PREFIX)"

$(WHEEL_VENV)/ready: scripts/wheel-requirements.txt
	@$(PACKAGES) wheel
	python3 -m venv $(WHEEL_VENV)
	$(WHEEL_VENV)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	@touch $@

# auditwheel copies into the wheel the shared libraries that it needs.
wheel: $(WHEEL_VENV)/ready
	@$(PACKAGES) wheel
	rm -rf build/wheel/plain
	CMAKE_BUILD_PARALLEL_LEVEL=$(JOBS) SKBUILD_BUILD_DIR=build/wheel/cmake $(WHEEL_VENV)/bin/pip wheel --quiet \
	  --disable-pip-version-check --no-build-isolation --no-deps --wheel-dir build/wheel/plain .
	PATH="$(CURDIR)/$(WHEEL_VENV)/bin:$$PATH" auditwheel repair --wheel-dir dist build/wheel/plain/*.whl

bench:
	@$(PACKAGES) build
	@cmake --preset bench | grep HOPPET
	@cmake --build build -j $(JOBS) --target partonflow-bench

bench-calls: all
	gfortran -O2 -J build -c fortran/partonflow.f90 -o build/module.o
	gfortran -O2 -J build -c benchmarks/calls/loop.f90 -o build/loop.o
	$(CXX) -std=c++20 -O2 -Iinclude benchmarks/calls/main.cpp build/loop.o build/module.o -o build/bench-calls \
	  -Lbuild -Wl,-rpath,'$$ORIGIN' -lpartonflow -lgfortran
	build/bench-calls

$(VENV)/ready: scripts/test-requirements.txt
	@$(PACKAGES) test
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	@touch $@

library:
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS) --target partonflow

# The library compiles while pip installs.
test:
	@$(PACKAGES) test
	@$(MAKE) --no-print-directory -j 2 PACKAGES=true library $(VENV)/ready
	@cmake --preset test --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS) --target partonflow-program partonflow-shared _core partonflow-tests example-first
	ctest --test-dir build -j $(JOBS) --output-on-failure --progress -E $(LONGEST_TEST)
	PYTHONPATH=$(CURDIR)/build/python $(VENV)/bin/python -m pytest -q -n $(JOBS)

# The error estimates of 210 random problems, which takes minutes.
test-estimates: $(VENV)/ready
	@cmake --preset test --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS) --target partonflow-tests
	ctest --test-dir build --output-on-failure --no-tests=error -R $(LONGEST_TEST)

# The errors and bands of fits to all the pseudo-experiments, after `make test`.
test-coverage:
	PYTHONPATH=$(CURDIR)/build/python $(VENV)/bin/python -m pytest -q -n $(JOBS) -m long -rP

# Optimisation inlines the functions that two types of one name would share. This build does not, and its
# linker compares the types.
test-debug:
	@$(PACKAGES) build
	@cmake --preset debug --log-level=WARNING >/dev/null
	@cmake --build build/debug -j $(JOBS) --target partonflow-program
	for deck in tests/cases/bf1-calcium-fig6 tests/cases/bf1-valence; do \
	  rm -rf build/debug/deck && cp -r $$deck build/debug/deck && \
	  (cd build/debug/deck && ../partonflow bf1) || exit 1; done
	build/debug/partonflow evolve examples/les-houches.yaml >/dev/null

# Installs the wheel, and follows the README's steps to install, each outside the checkout.
test-install: all $(VENV)/ready wheel
	$(VENV)/bin/python -m pytest -q -o filterwarnings= tests/install

# An emulated processor would take hours over the slow tests.
test-arm: LEFT_OUT := -E Slow
test-clang test-arm: test-%:
	@$(PACKAGES) $*
	@cmake --preset $* --log-level=WARNING >/dev/null
	@cmake --build build/$* -j $(JOBS)
	ctest --test-dir build/$* -j $(JOBS) --output-on-failure --progress $(LEFT_OUT)

# The slow tests repeat the others' code paths over many more inputs.
sanitize:
	@$(PACKAGES) test
	@for preset in address thread; do \
	  cmake --preset $$preset --log-level=WARNING >/dev/null && \
	  cmake --build build/$$preset -j $(JOBS) --target partonflow-tests || exit 1; done
	ctest --test-dir build/address -j $(JOBS) --output-on-failure --progress -E Slow
	ctest --test-dir build/thread -j $(JOBS) --output-on-failure --progress -R Threads

lint: $(VENV)/ready
	@$(PACKAGES) lint
	@cmake --preset test --log-level=WARNING >/dev/null
	git ls-files '*.cpp' '*.hpp' '*.inc' '*.c' '*.h' | xargs clang-format --dry-run --Werror
	$(VENV)/bin/ruff format --check --quiet .
	$(VENV)/bin/ruff check --quiet .
	$(VENV)/bin/mypy
	$(VENV)/bin/python scripts/check_layers.py
	scripts/tidy build $(JOBS)

reference:
	PYTHONPATH=$(CURDIR)/build/python $(VENV)/bin/python scripts/python_reference.py >build/python-reference.md
	mv build/python-reference.md docs/

clean:
	rm -rf build
