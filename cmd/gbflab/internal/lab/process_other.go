//go:build !unix

package lab

import "syscall"

// ownSession lets the command compile where Setup refuses to run.
func ownSession() *syscall.SysProcAttr { return nil }
