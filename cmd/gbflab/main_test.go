package main

import (
	"cmp"
	"regexp"
	"strings"
	"testing"
)

func TestRootExitStatus(t *testing.T) {
	for line, want := range map[string]int{
		"":                      exitSuccess,
		"--help":                exitSuccess,
		"fit --help":            exitSuccess,
		"help fit":              exitSuccess,
		"--version":             exitSuccess,
		"completion bash":       exitSuccess,
		"completion zsh":        exitSuccess,
		"completion fish":       exitSuccess,
		"completion powershell": exitSuccess,
		"completion":            exitUsage,
		"completion csh":        exitUsage,
		"fitt":                  exitUsage,
		"--verbose":             exitUsage,
		"fit --gamma":           exitUsage,
	} {
		var stdout, stderr strings.Builder
		status := execute(t.Context(), strings.Fields(line), strings.NewReader(""), &stdout, &stderr)
		// Help goes to standard output, and a complaint to standard error.
		if status != want || (stdout.Len() > 0) != (want == exitSuccess) || (stderr.Len() > 0) != (want == exitUsage) {
			t.Errorf("gbflab %s: got the status %d, want %d\nstdout: %s\nstderr: %s", line, status, want, &stdout, &stderr)
		}
	}
}

func TestEachCommandHasExamplesThatParse(t *testing.T) {
	root := newRootCommand()
	invocation := regexp.MustCompile(`gbflab ([^|)\n]+)`)
	for _, cmd := range append(root.Commands(), root) {
		if !strings.Contains(cmd.UsageString(), "Examples:\n") || !strings.Contains(cmd.Example, cmd.CommandPath()+" ") {
			t.Errorf("the help of %s has no example", cmd.CommandPath())
		}
		for _, example := range invocation.FindAllStringSubmatch(cmd.Example, -1) {
			named, args, err := newRootCommand().Find(strings.Fields(example[1]))
			if err == nil {
				err = cmp.Or(named.ParseFlags(args), named.ValidateArgs(named.Flags().Args()))
			}
			if err != nil {
				t.Errorf("%s: %v", example[0], err)
			}
		}
	}
}
