//go:build !unix

package slurm

import "os/exec"

// shieldFromInterrupt has nothing to do where there is no Slurm.
func shieldFromInterrupt(*exec.Cmd) {}
