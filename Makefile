GOLANGCI_LINT_VERSION := v2.15.0
GOLANGCI_LINT := bin/golangci-lint-$(GOLANGCI_LINT_VERSION)/golangci-lint

.PHONY: build run test test-race vet lint bench

build:
	go build -o bin/dtnemu .

run: build
	bin/dtnemu run quickstart

test:
	go test ./...

# -short leaves out the runs on real traces, which the race detector slows tenfold.
test-race:
	go test -race -short ./...

vet:
	go vet ./...

lint: $(GOLANGCI_LINT)
	$(GOLANGCI_LINT) run --allow-serial-runners ./...

$(GOLANGCI_LINT):
	GOBIN=$(abspath $(dir $@)) go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(GOLANGCI_LINT_VERSION)

bench:
	go test -p 1 -run '^$$' -bench . -benchmem -timeout 1h ./...
