//go:build unix

package lab

import "syscall"

// ownSession gives a child its own process group for the lifeline to end, and
// keeps the terminal's Ctrl-C from reaching it as a second signal.
func ownSession() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setsid: true}
}
