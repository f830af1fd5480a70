PYTHON ?= python3
BIN := .venv/bin
PIP := $(BIN)/python -m pip install --quiet --disable-pip-version-check
CHROMIUM := /usr/bin/chromium
READY := .venv/ready
STUBS_VERSION := 1.29.0.post1
STUBS := .venv/stubs/$(STUBS_VERSION)
FIRMWARE_MYPY := $(BIN)/mypy --config-file firmware/mypy.ini firmware/main.py firmware/packed.py firmware/caudal boards

.PHONY: demo app test quick lint bench soak trials

demo: $(READY)
	$(BIN)/caudal demo

app: $(READY)
	$(BIN)/caudal app --demo

test: lint $(CHROMIUM)
	$(BIN)/pytest -n 2 --dist worksteal

# More workers than cores, as many of these tests wait for a virtual rig that keeps real time.
quick: $(READY)
	$(BIN)/pytest -n 3 --dist worksteal -m "not pico and not browser"

lint: $(READY) $(STUBS)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache --no-logo
	$(BIN)/mypy
	STUBS=rp2 $(FIRMWARE_MYPY) --exclude 'pcnt_|esp32'
	STUBS=esp32 $(FIRMWARE_MYPY) --exclude 'pio_|pico'

bench: $(READY)
	for name in laptop certificates water history tables fit fit_coverage recomputing \
			pico cycle_profile pio_counter heap orifice irq_counter workbench; do \
		$(BIN)/python -m benchmarks.$$name || exit 1; \
	done
	$(BIN)/python -m tests.panel.day_on_pico

soak: $(READY)
	$(BIN)/python -m benchmarks.soak

trials: soak
	$(BIN)/pytest tests/fuzz --hypothesis-profile=long
	for name in power_cuts upgrade mutation; do $(BIN)/python -m benchmarks.$$name || exit 1; done

$(READY): pyproject.toml requirements-dev.txt
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("Caudal needs Python 3.11 or later. Name one: make PYTHON=python3.12")'
	$(PYTHON) -m venv .venv
	$(PIP) -r requirements-dev.txt -e .
	touch $@

# Each port's stubs define the same modules, so each has a folder of its own.
$(STUBS): | $(READY)
	for port in rp2 esp32; do \
		$(PIP) --upgrade --target .venv/stubs/$$port micropython-$$port-stubs==$(STUBS_VERSION) \
			micropython-stdlib-stubs==1.29.0.post2 || exit 1; \
	done
	touch $@

# The workbench's tests use Debian's own, and skip without it. Playwright downloads no browser.
$(CHROMIUM):
	@if command -v apt-get >/dev/null && [ "$$(id -u)" = 0 ]; then \
		apt-get update -qq && apt-get install -y -qq chromium >/dev/null; \
	else \
		echo "For the tests in a browser: sudo apt-get install chromium"; \
	fi
