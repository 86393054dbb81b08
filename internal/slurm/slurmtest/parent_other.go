//go:build !linux

package slurmtest

import "os/exec"

func dieWithParent(*exec.Cmd) {}
