package cli

import (
	"runtime/debug"
	"slices"
)

const modulePath = "github.com/dtnemu/dtnemu"

// release is set by the linker in a release build: -X github.com/dtnemu/dtnemu/emulator/cli.release=v1.2.3.
var release string

// version names the dtnemu that is running, also inside a program that adds schemes of its own.
func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, module := range slices.Concat([]*debug.Module{&info.Main}, info.Deps) {
			if module.Path == modulePath && module.Version != "" {
				return module.Version
			}
		}
	}
	return "(devel)"
}
