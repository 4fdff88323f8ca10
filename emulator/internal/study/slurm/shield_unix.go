//go:build unix

package slurm

import (
	"os/exec"
	"syscall"
)

// shieldFromInterrupt keeps the terminal's Ctrl-C from ending sbatch between its submitting a job and printing the id.
func shieldFromInterrupt(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }
