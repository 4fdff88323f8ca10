// Package libc keeps the C library from using up a capped address space. Importing it is enough.
//
// Where a C compiler is installed, Go links the C library for net and os/user, and has it start every thread. glibc
// then reserves 8 MiB of stack and 64 MiB of malloc arena for each, which Go never uses and ulimit -v counts.
// The first threads start before any Go code runs, so the cure has to be in C. A build without cgo needs none.
package libc
