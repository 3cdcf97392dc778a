package main

import (
	"strings"
	"testing"
)

func TestRootExitStatus(t *testing.T) {
	for line, want := range map[string]int{
		"":            exitSuccess,
		"--help":      exitSuccess,
		"fit --help":  exitSuccess,
		"help fit":    exitSuccess,
		"fitt":        exitUsage,
		"--verbose":   exitUsage,
		"fit --gamma": exitUsage,
	} {
		var stdout, stderr strings.Builder
		status := execute(t.Context(), strings.Fields(line), strings.NewReader(""), &stdout, &stderr)
		// Help goes to standard output, and a complaint to standard error.
		if status != want || (stdout.Len() > 0) != (want == exitSuccess) || (stderr.Len() > 0) != (want == exitUsage) {
			t.Errorf("gbflab %s: got the status %d, want %d\nstdout: %s\nstderr: %s", line, status, want, &stdout, &stderr)
		}
	}
}
