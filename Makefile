# The Go that set-up fetches, if the system's is too old, comes first.
export PATH := $(CURDIR)/.tools/go/bin:$(PATH)
GO := env go
LINTER := .tools/golangci-lint-v2.15.0

.PHONY: run test build lint dist check-dist

# The window where there is a display; otherwise the same run on the GL back end, saved as a picture.
run: build
	@if [ -n "$$DISPLAY" ] || [ "$$(uname)" != Linux ]; then \
		bin/epigpu view examples/spirals.toml; \
	else \
		bin/epigpu run examples/spirals.toml --backend gpu --save spirals.png && echo "There is no display: see spirals.png"; \
	fi

test:
	@sh scripts/setup.sh test
	$(GO) test -timeout 14m ./...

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
	$(LINTER)/golangci-lint run ./...
	flake8 --max-line-length 120 bench/peers
	mypy --disallow-untyped-defs --ignore-missing-imports --cache-dir .tools/mypy bench/peers

$(LINTER):
	@sh scripts/setup.sh
	GOBIN="$(CURDIR)/$@" $(GO) install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(lastword $(subst -, ,$@))
