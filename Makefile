# The Go that set-up fetches, if the system's is too old, comes first.
export PATH := $(CURDIR)/.tools/go/bin:$(PATH)
GO := env go
# The wheel is built without the paths of its sources. So is all else, so that the two share what has been compiled.
export GOFLAGS := $(shell go env GOFLAGS 2>/dev/null) -trimpath
# Set-up installs the packages of the system's Python, which need not be the first on the PATH.
PYTHON ?= $(firstword $(wildcard /usr/bin/python3) python3)
WHEELS ?= dist
LINTER := .tools/golangci-lint-v2.15.0

.PHONY: run test test-python wheel build lint check-api record-release dist check-dist

# The window where there is a display; otherwise the same run on the GL back end, saved as a picture.
run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then \
		bin/epigpu view spirals; \
	else \
		bin/epigpu run spirals --backend gpu --save spirals.png && echo "There is no display: see spirals.png"; \
	fi

test:
	@sh scripts/setup.sh test
	$(GO) test -timeout 18m ./...
	$(MAKE) test-python

test-python: build
	@sh scripts/setup.sh test
	$(PYTHON) -m pytest -q

wheel:
	@sh scripts/setup.sh wheel
	$(PYTHON) -m build --wheel --no-isolation --outdir "$(WHEELS)"

build:
	@sh scripts/setup.sh
	$(GO) build -o bin/ ./cmd/epigpu

dist:
	@sh scripts/setup.sh dist
	sh scripts/dist.sh

check-dist: dist
	@sh scripts/setup.sh check-dist
	sh scripts/check-dist.sh

lint: $(LINTER)
	@sh scripts/setup.sh lint
	$(GO) build ./...
	$(GO) vet ./...
	CGO_ENABLED=0 $(GO) vet ./...
	$(MAKE) check-api
	$(LINTER)/golangci-lint run ./...
	flake8 --max-line-length 120 setup.py python bench/peers
	mypy --strict setup.py python/epigpu bench/peers

# The exported API, with and without cgo, must be compatible with that of every release.
check-api:
	@sh scripts/setup.sh
	$(GO) run ./scripts/apicheck
	CGO_ENABLED=0 $(GO) run ./scripts/apicheck

# Run this on the commit that is released, and commit what it adds. It records the exported API, the flags, the JSON keys
# and the CSV headers, which later commits are held to. It refuses a name that is taken: a record is never rewritten.
record-release:
	@test -n "$(NAME)" || { echo "Name the release, as in: make record-release NAME=release-2" >&2; exit 2; }
	@sh scripts/setup.sh
	$(GO) test ./cmd/epigpu -run '^TestRecordRelease$$' -release "$(NAME)"
	$(GO) run ./scripts/apicheck -record "$(NAME)"

$(LINTER):
	@sh scripts/setup.sh
	GOBIN="$(CURDIR)/$@" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(lastword $(subst -, ,$@))
