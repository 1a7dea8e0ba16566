# Each target installs what it needs and does not find. docs/development.md has the details.

VERSION := $(shell sed -n 's:.*<version>\(.*\)</version>.*:\1:p' package.xml)

# The packages that start goroutines or are shared between them.
CONCURRENT := ./node/... ./planner/... ./internal/core/floor/... ./internal/drive/mission/... \
	./internal/search/grid/... ./internal/tool/view/...

SHELL_SCRIPTS := .ci/run $(shell grep -rlE '^.(!/usr/bin/env bash| shellcheck shell=bash)' scripts)

# The suites each keep two cores busy, and some of their waits would run out beside another.
.NOTPARALLEL:
.PHONY: build bin/pamo demo dist lint clean
.PHONY: test test-go test-race test-ros test-view test-install test-kilted test-arm64

build: bin/pamo
	scripts/build-package

bin/pamo:
	scripts/with build go build -ldflags '-X main.version=$(VERSION)' -o $@ ./cmd/pamo

demo: build
	PYTHONPATH="test/ros$${PYTHONPATH:+:$$PYTHONPATH}" scripts/ros python scripts/demo.py

dist:
	scripts/with build scripts/dist $(VERSION) dist

test: test-go test-race test-ros test-view test-install

test-go:
	scripts/ros go test -timeout 30m ./...

test-race:
	scripts/ros go test -timeout 30m -race -short $(CONCURRENT)

test-ros: build
	scripts/ros pytest test/ros

test-view: bin/pamo
	scripts/with browser pytest test/view

test-install:
	scripts/ros pytest test/install

# Go cannot tell that the libraries have changed, so its cached results must not count.
test-kilted:
	PAMO_ROS_DISTRO=kilted scripts/ros go test -timeout 30m -count 1 ./node/...
	PAMO_ROS_DISTRO=kilted scripts/ros pytest test/ros

# The skipped tests start their own executable again, which qemu does not follow.
test-arm64:
	scripts/with build,arm64 scripts/arm64 go test -timeout 2h -short ./... \
		-skip 'TestGeneratedScenesCanBeBenched|TestHelpVersionAndCompletion|TestCtrlCStillGivesAnAnswer'

lint:
	scripts/with linters shellcheck $(SHELL_SCRIPTS)
	scripts/with linters ruff check
	scripts/with linters ruff format --check
	scripts/with linters mypy launch scripts
	scripts/ros go vet ./...
	scripts/ros scripts/with golangci golangci-lint run

clean:
	rm -rf bin build dist
