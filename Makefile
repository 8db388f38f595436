# A front for the CMake presets.
PACKAGES ?= scripts/install-packages
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)
VENV := build/venv

.PHONY: all run bench test sanitize lint clean

all:
	@$(PACKAGES) build
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS) --target partonflow-program

run: all
	build/partonflow evolve examples/les-houches.yaml --format text

bench:
	@$(PACKAGES) build
	@cmake --preset bench | grep HOPPET
	@cmake --build build -j $(JOBS) --target partonflow-bench

$(VENV)/ready: scripts/test-requirements.txt
	@$(PACKAGES) test
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	@touch $@

test: $(VENV)/ready
	@$(PACKAGES) test
	@cmake --preset test --log-level=WARNING >/dev/null
	@cmake --build build -j $(JOBS)
	ctest --test-dir build -j $(JOBS) --output-on-failure --progress
	PYTHONPATH=$(CURDIR)/build/python $(VENV)/bin/python -m pytest -q -n $(JOBS)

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
	git ls-files '*.cpp' '*.hpp' '*.inc' | xargs clang-format --dry-run --Werror
	$(VENV)/bin/ruff format --check --quiet .
	$(VENV)/bin/ruff check --quiet .
	$(VENV)/bin/mypy
	$(VENV)/bin/python scripts/check_layers.py
	scripts/tidy build $(JOBS)

clean:
	rm -rf build
