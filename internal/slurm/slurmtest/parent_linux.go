package slurmtest

import (
	"os/exec"
	"syscall"
)

// dieWithParent stops a daemon whose test is killed or times out.
func dieWithParent(cmd *exec.Cmd) {
	cmd.SysProcAttr = &syscall.SysProcAttr{Pdeathsig: syscall.SIGTERM}
}
