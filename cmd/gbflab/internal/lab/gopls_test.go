//go:build unix

package lab

import (
	"bufio"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"
)

func TestGoplsEndsWithAKernelThatIsKilled(t *testing.T) {
	l := &Lab{tools: filepath.Join(t.TempDir(), "mes outils")}
	check(t, os.MkdirAll(l.binDir(), 0o700))
	check(t, os.WriteFile(filepath.Join(l.tools, "gopls"), []byte("#!/bin/sh\necho \"$@\"\nexec sleep 90\n"), 0o700))
	check(t, l.writeGoplsLauncher())

	output, held, err := os.Pipe()
	check(t, err)
	defer func() { _ = output.Close() }()
	check(t, output.SetReadDeadline(time.Now().Add(time.Minute)))
	kernel := exec.CommandContext(t.Context(), "/bin/sh", "-c", `"$0" -listen here & wait`, filepath.Join(l.binDir(), "gopls"))
	kernel.Stdout = held
	check(t, kernel.Start())
	check(t, held.Close())

	lines := bufio.NewReader(output)
	if got, err := lines.ReadString('\n'); got != "-listen here\n" {
		t.Errorf("gopls was given %q, %v", got, err)
	}
	check(t, kernel.Process.Kill())
	_ = kernel.Wait() // it reports the kill
	// The pipe ends when its last writer does.
	if _, err := io.Copy(io.Discard, lines); err != nil {
		t.Errorf("gopls outlived its kernel: %v", err)
	}
}
