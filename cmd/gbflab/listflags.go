//go:build listflags

package main

import (
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// With the build tag listflags, the program only lists its commands and flags, for
// the record in the folder api. Each line is a promise: more may come, and none may go.
func init() {
	root := newRootCommand()
	root.InitDefaultCompletionCmd()
	root.InitDefaultVersionFlag()
	listCommand(root)
	os.Exit(exitSuccess)
}

func listCommand(cmd *cobra.Command) {
	fmt.Println(cmd.CommandPath())
	for _, alias := range cmd.Aliases {
		fmt.Println(cmd.CommandPath(), "is also", alias)
	}
	cmd.InheritedFlags() // merges the persistent flags into Flags
	cmd.Flags().SortFlags = true
	cmd.Flags().VisitAll(func(flag *pflag.Flag) { listFlag(cmd.CommandPath()+" --"+flag.Name, flag) })
	for _, sub := range cmd.Commands() {
		fmt.Println()
		listCommand(sub)
	}
}

// listFlag gives each choice a line of its own, so that a further one is an addition.
func listFlag(name string, flag *pflag.Flag) {
	kind := flag.Value.Type()
	choices, _ := pflag.UnquoteUsage(flag)
	if strings.Contains(kind, "|") {
		kind, choices = "choice", kind
	}
	if flag.Annotations[cobra.BashCompOneRequiredFlag] != nil {
		kind += ", required"
	}
	fmt.Printf("%s (%s, default %q)\n", name, kind, flag.DefValue)
	if flag.Shorthand != "" {
		fmt.Println(name, "is also", "-"+flag.Shorthand)
	}
	if strings.Contains(choices, "|") {
		for choice := range strings.SplitSeq(choices, "|") {
			fmt.Println(name, "takes", choice)
		}
	}
}
