# Each target installs what it needs and does not find. docs/development.md has the details.

VERSION := $(shell sed -n 's:.*<version>\(.*\)</version>.*:\1:p' package.xml)

# Release 0.2.0.
BASELINE := 1d2002a

# The packages that start goroutines or are shared between them.
CONCURRENT := ./node/... ./planner/... ./internal/core/floor/... ./internal/search/grid/... ./internal/tool/view/...

# It ends with each test that was skipped, and why. pytest does that by itself.
GO_TEST := scripts/ros python scripts/run_go_tests.py -timeout 30m

SHELL_SCRIPTS := .ci/run $(shell grep -rlE '^.(!/usr/bin/env bash| shellcheck shell=bash)' scripts)

# The suites each keep two cores busy, and some of their waits would run out beside another.
.NOTPARALLEL:
.PHONY: build bin/pamo demo dist lint clean
.PHONY: test test-go test-race test-plugins test-ros test-view test-install test-arm64 test-data
.PHONY: test-kilted test-kilted-go test-kilted-ros precompile bench bench-nodes bench-scans bench-searches build/baseline

build: bin/pamo
	scripts/build-package

bin/pamo:
	scripts/with build go build -ldflags '-X main.version=$(VERSION)' -o $@ ./cmd/pamo

demo: build
	scripts/ros python scripts/demo.py

dist:
	scripts/with build scripts/dist $(VERSION) dist

test: test-go test-race test-plugins test-ros test-view test-install

test-go:
	$(GO_TEST) ./...

test-race:
	$(GO_TEST) -race -short $(CONCURRENT)

test-plugins:
	scripts/test-plugins

test-ros: build
	scripts/ros pytest test/ros

test-view: bin/pamo
	scripts/with browser pytest test/view

test-install:
	scripts/ros pytest test/install

test-kilted: test-kilted-go test-kilted-ros

# Go cannot tell that the libraries have changed, so its cached results must not count.
test-kilted-go:
	PAMO_ROS_DISTRO=kilted $(GO_TEST) -count 1 ./node/...

# Whole trips use nothing of ROS that the tests of each node do not, so they are driven on one distribution.
test-kilted-ros:
	PAMO_ROS_DISTRO=kilted scripts/ros pytest test/ros --ignore test/ros/test_closed_loop.py --ignore test/ros/test_launch.py

# The tests that read other people's maps and scenes, which are not part of the project.
test-data:
	@test -d "$(DATA)" || { echo "usage: make test-data DATA=FOLDER"; exit 2; }
	PAMO_DATA="$(abspath $(DATA))" $(GO_TEST) -count 1 ./internal/... ./planner/...

# Installs and compiles what the suites will need, and runs no test. `go list -export` compiles without linking.
precompile:
	PAMO_ROS_DISTRO=kilted scripts/ros go list -export -test -deps ./node/... >/dev/null
	scripts/ros go list -export -test -deps ./... >/dev/null
	scripts/ros go list -export -test -deps -race $(CONCURRENT) >/dev/null
	scripts/with build,browser go list -export -deps -trimpath ./cmd/pamo >/dev/null
	GOTOOLCHAIN=local scripts/with build,oldest-go go list -export -deps ./... >/dev/null

bench: bench-nodes bench-scans bench-searches

build/baseline:
	rm -rf $@ && mkdir -p $@ && git archive $(BASELINE) | tar -x -C $@

# The release's nodes run with today's messages, since a released message never changes.
bench-nodes: build build/baseline
	scripts/ros go test ./node/stress -run '^$$' -bench Load -benchtime 1x -baseline $(CURDIR)/build/baseline

bench-scans:
	scripts/with build go test ./internal/drive/sim -run '^$$' -bench 'Scan$$|PassingBoxes'

bench-searches: bin/pamo build/baseline
	scripts/with build go build -C build/baseline -buildvcs=false -o pamo ./cmd/pamo
	python3 scripts/bench_searches.py build/baseline/pamo bin/pamo $(SCENES)

# The skipped tests start their own executable again, which qemu does not follow.
test-arm64:
	scripts/with build,arm64 scripts/arm64 go test -timeout 2h -short ./... \
		-skip 'TestGeneratedScenesCanBeBenched|TestSealedScenesAll|TestHelpVersionAndCompletion|TestCtrlCStillGivesAnAnswer'

lint:
	scripts/with linters shellcheck $(SHELL_SCRIPTS)
	scripts/with linters ruff check
	scripts/with linters ruff format --check
	scripts/with linters mypy launch scripts
	scripts/with linters clang-format --dry-run --Werror $$(find plugins scripts -name '*.?pp')
	scripts/with linters cppcheck --quiet --error-exitcode=1 --inline-suppr --enable=warning,style,performance,portability \
		'-DPLUGINLIB_EXPORT_CLASS(a,b)=' --force -i plugins/core/test plugins
	scripts/ros go vet ./...
	scripts/ros scripts/with golangci golangci-lint run

clean:
	rm -rf bin build dist

include scripts/gazebo.mk
