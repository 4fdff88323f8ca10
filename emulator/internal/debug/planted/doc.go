// Package planted tests the stress test, by planting bugs in the shipped schemes.
// The bugs are patches that only its test applies, to a program of its own: run "make test-planted".
package planted
