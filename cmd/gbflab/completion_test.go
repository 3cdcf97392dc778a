package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gbflab/gbflab/gbf/kernel"
)

// complete asks what the shells' scripts ask, for a new word after line. The
// last answer is cobra's directive.
func complete(t *testing.T, line string) []string {
	t.Helper()
	var stdout, stderr strings.Builder
	args := slices.Concat([]string{cobra.ShellCompNoDescRequestCmd}, strings.Fields(line), []string{""})
	if status := execute(t.Context(), args, nil, &stdout, &stderr); status != exitSuccess {
		t.Fatalf("completing %q: exit status %d\n%s", line, status, &stderr)
	}
	return strings.Fields(stdout.String())
}

func TestEachShellGetsItsScript(t *testing.T) {
	for _, shell := range newCompletionCommand().ValidArgs {
		for _, bare := range []bool{false, true} {
			var stdout, stderr strings.Builder
			args := []string{"completion", shell, fmt.Sprint("--no-descriptions=", bare)}
			status := execute(t.Context(), args, nil, &stdout, &stderr)
			script := stdout.String()
			if status != exitSuccess || !strings.Contains(script, "# "+shell+" completion") || strings.Contains(script, cobra.ShellCompNoDescRequestCmd) != bare {
				t.Errorf("gbflab %q: exit status %d\n%.200s%s", args, status, script, &stderr)
			}
		}
	}
}

func TestCompletionOffersValuesAndFiles(t *testing.T) {
	for _, test := range []struct {
		line, words string
		directive   cobra.ShellCompDirective
	}{
		{"fit --laplacian", "standard normalized auto", cobra.ShellCompDirectiveNoFileComp},
		{"fit --weights", "indicator uniform smooth", cobra.ShellCompDirectiveNoFileComp},
		{"suggest --metric", "euclidean manhattan great-circle", cobra.ShellCompDirectiveNoFileComp},
		{"fit --gamma", "", cobra.ShellCompDirectiveNoFileComp},
		{"fit --stddev", "", cobra.ShellCompDirectiveNoFileComp},
		{"fit --graph", "", cobra.ShellCompDirectiveDefault},
		{"classify --labels", "", cobra.ShellCompDirectiveDefault},
		{"demo --html", "", cobra.ShellCompDirectiveDefault},
		{"run --html", "", cobra.ShellCompDirectiveFilterDirs},
		{"run", "ipynb", cobra.ShellCompDirectiveFilterFileExt},
	} {
		if got, want := complete(t, test.line), strings.Fields(fmt.Sprintf("%s :%d", test.words, test.directive)); !slices.Equal(got, want) {
			t.Errorf("after %q got %q, want %q", test.line, got, want)
		}
	}
}

func TestFlagsAcceptTheWordsThatAreOffered(t *testing.T) {
	for _, cmd := range newRootCommand().Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if flag.NoOptDefVal != "" || flag.Name == "kernel" {
				return
			}
			answers := complete(t, cmd.Name()+" --"+flag.Name)
			for _, word := range answers[:len(answers)-1] {
				if err := flag.Value.Set(word); err != nil {
					t.Errorf("%s --%s %s: %v", cmd.Name(), flag.Name, word, err)
				}
			}
		})
	}
}

func TestCompletionOffersEveryKernel(t *testing.T) {
	answers := complete(t, "fit --kernel")
	var offered []string
	for _, start := range answers[:len(answers)-1] {
		name, _, _ := strings.Cut(start, ":")
		offered = append(offered, name)
		// A kernel that lacks a parameter is answered with an example.
		if _, err := kernel.Parse(strings.Replace(start, "=", "=1", 1)); err != nil && !strings.Contains(err.Error(), "try "+start) {
			t.Errorf("%s is offered, but: %v", start, err)
		}
	}
	slices.Sort(offered)
	_, err := kernel.Parse("unknown")
	known := regexp.MustCompile(`the kernels are ([^;]+);`).FindStringSubmatch(fmt.Sprint(err))
	if known == nil || known[1] != strings.Join(offered, ", ") {
		t.Errorf("%q are offered, but an unknown kernel is answered with: %v", offered, err)
	}
}
