// Command dtnemu emulates caching schemes for delay-tolerant networks.
package main

import "github.com/dtnemu/dtnemu/emulator/cli"

func main() { cli.Main() }
