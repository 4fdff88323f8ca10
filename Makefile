GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint
APIDIFF_VERSION := v0.0.0-20261121134650-e1094eeca1b5
APIDIFF := bin/apidiff-$(APIDIFF_VERSION)/apidiff

# The commits whose exported names must keep working. Each also has its programs in emulator/testdata/released.
RELEASED := 0e2930d4940a648c200c15707bb073c55580fcda e0b308ff64b0229b690c619b61d8da8b0d2cb330

# Under a low ulimit -v the program cannot start with cgo, whose threads reserve 72 MB each, and does not always
# with a heap at a random address. The second is left out for a version of Go that does not know it.
export CGO_ENABLED := 0
export GOEXPERIMENT := $(shell GOEXPERIMENT=norandomizedheapbase64 go env GOEXPERIMENT 2>/dev/null)

.PHONY: build install run test test-race test-example test-released test-slurm test-mailboxes test-platforms vet lint check-api check-fused bench test-planted mutants reproduce verdicts dist

build:
	go build -o bin/dtnemu .

install:
	go install .

run: build
	bin/dtnemu run quickstart

# Property tests draw the same cases each time. RAPID_SEED=0 draws new ones.
test:
	go test ./...

# -short leaves out the runs on real traces and other large inputs, which the race detector slows tenfold.
test-race:
	CGO_ENABLED=1 go test -race -short -timeout 30m ./...

# Starts a Slurm of one node on 127.0.0.1. Debian's packages are slurmctld, slurmd and slurm-client.
test-slurm:
	DTNEMU_TEST_SLURM=1 PATH="$$PATH:/usr/sbin" go test -count=1 -v -run TestRealCluster ./emulator/internal/study/slurm

# make test-mailboxes [TRACES=DIR] [ARGS='--set=trace.nodes=21-40']
test-mailboxes:
	go test -count=1 -v -timeout 2h -run TestResultFilesAreTheSameOnBothMailboxes ./emulator/cli \
		-mailboxes -mailboxes.traces "$(abspath $(patsubst ~/%,$(HOME)/%,$(TRACES)))" -mailboxes.args "$(ARGS)"

# Needs Debian's qemu-user, wine and wine64.
SCENARIO := league

test-platforms:
	sh .ci/test-platforms.sh bin/platforms $(SCENARIO) $(ARGS)

# The manual's example is a module of its own, so it sees only what a user's scheme would.
test-example:
	go -C docs/example vet .
	go -C docs/example test .
	go -C docs/example build -o ../../bin/example .
	rm -rf bin/example-results
	bin/example run docs/example/study.yaml --out bin/example-results
	bin/example stress docs/example/study.yaml --runs 20 --out bin/example-results/failures

# Programs that were written against the released commits, and are never edited.
test-released:
	sh .ci/test-released.sh

# Plants bugs in the schemes, in a build of its own, and has the stress test find them.
test-planted:
	go test -count 1 -v -timeout 30m ./emulator/internal/debug/planted -planted
	go test -count 1 -run MainExchanges ./emulator/internal/debug/stress -pairs 10000

# Measures what the checks find of mutants drawn at random. ARGS='-sample 6' draws others.
mutants:
	go run ./emulator/internal/debug/mutants -count 120 -sample 5 -seeds 200 $(ARGS)

vet:
	go vet ./...

lint: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run --allow-serial-runners ./...

$(GOLANGCI_LINT):
	GOBIN=$(abspath $(dir $@)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

# Fails if a program written against a released commit could stop compiling.
check-api: $(APIDIFF)
	for commit in $(RELEASED); do sh .ci/check-api.sh $(abspath $(APIDIFF)) $$commit || exit; done

$(APIDIFF):
	GOBIN=$(abspath $(dir $@)) go install golang.org/x/exp/cmd/apidiff@$(APIDIFF_VERSION)

# Fails where a sum would be rounded differently on another processor.
check-fused:
	sh .ci/check-fused.sh

# The runs on 10,000 nodes take a quarter of an hour. BENCH=Infocom06 picks others.
BENCH := .

bench:
	go test -p 1 -run '^$$' -bench '$(BENCH)' -benchmem -timeout 1h ./...

# make reproduce TRACES=DIR [PAPERS='ncl dac-fig4-*'] [ARGS='--set seeds=2'] [RESULTS=DIR] [PAGES=DIR]
PAPERS := *
RESULTS := results
PAGES = $(RESULTS)

reproduce: build
	@sh scenarios/reproduce.sh bin/dtnemu "$(TRACES)" "$(RESULTS)" "$(PAGES)" '$(PAPERS)' $(ARGS)

# The pages alone, with no run. RESULTS may also be the figures.json of earlier pages.
verdicts: build
	bin/dtnemu verdicts "$(RESULTS)" --out "$(PAGES)" --manual docs

# One archive, with a folder for each platform's binary, the manual, and the licences of what is linked in.
PLATFORMS := linux/amd64 darwin/arm64 windows/amd64
VERSION = $(shell git describe --tags --always --dirty 2>/dev/null || echo devel)
DIST = dtnemu-$(VERSION)

dist:
	rm -rf dist/$(DIST)
	mkdir -p dist/$(DIST)
	for platform in $(PLATFORMS); do \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} go build -trimpath \
			-ldflags '-s -w -X github.com/dtnemu/dtnemu/emulator/cli.release=$(VERSION)' \
			-o dist/$(DIST)/$${platform%/*}-$${platform#*/}/ . || exit; \
	done
	sh .ci/licences.sh dist/$(DIST)/licences $(PLATFORMS)
	cp -R README.md docs dist/$(DIST)
	tar -C dist -czf dist/$(DIST).tar.gz $(DIST)
