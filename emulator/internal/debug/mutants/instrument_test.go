package main

import (
	"os"
	"path/filepath"
	"testing"
)

func TestInstrumentSparesTheEvidence(t *testing.T) {
	const source = `package p
func f() {
	n := 1
	if n > 0 { n++ }
	if c.audited { g() }
	schemes.Tell(node, n)
	switch { case n == 2: g() }
}`
	const want = `package p
func f() {
	n := 1
	if (mutantInForce == 7) != (n > 0) { if mutantInForce != 8 { n++ } }
	if c.audited { g() }
	schemes.Tell(node, n)
	switch { case (mutantInForce == 9) != (n == 2): if mutantInForce != 10 { g() } }
}`
	got, found, err := instrument("p.go", []byte(source), 7)
	if err != nil || string(got) != want || len(found) != 4 || found[1].String() != "p.go:4 removes `n++`" {
		t.Errorf("%v: %v\n%s", err, found, got)
	}
}

func TestEveryTargetExists(t *testing.T) {
	for _, target := range targets {
		for _, name := range target.files {
			if _, err := os.Stat(filepath.Join("../../../../schemes", target.folder, name+".go")); err != nil {
				t.Error(err)
			}
		}
	}
}
