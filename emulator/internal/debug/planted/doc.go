// Package planted tests the checks, by planting bugs in the shipped schemes. It has only tests.
//
// The quick ones put a slip between a scheme and its node, and show that each named check can fire: see testdata/firings.txt.
// "make test-planted" applies patches to the source, in a program of its own, and has the stress test find and shrink each.
package planted
