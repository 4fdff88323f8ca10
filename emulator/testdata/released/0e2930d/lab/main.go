// Command lab is dtnemu with a research group's own schemes.
package main

import (
	"github.com/dtnemu/dtnemu/emulator/cli"
	"github.com/dtnemu/dtnemu/schemes"
)

var own = []schemes.Definition{post, depot}

func main() { cli.Main(own...) }
