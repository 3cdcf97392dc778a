// Command api holds the library's exported names and the command's flags to the
// record in the folder record. From the root of the repository:
//
//	go run -C api .                 check
//	go run -C api . -write          record what was added
//	go run -C api . -write -force   record an incompatible change too
//
// The check fails on an incompatible change, and on an addition that is not yet
// recorded, and so not yet protected. A package is recorded as Go declarations, which
// are type-checked and given to apidiff, so the record does not depend on the compiler's
// version or on git. This is a module of its own, to keep apidiff out of the library's go.mod.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"

	"golang.org/x/exp/apidiff"
)

type mode int

const (
	check mode = iota
	write
	force
)

var (
	errIncompatible = errors.New("these changes would break users; undo them, or add a new name beside the old one")
	errUnrecorded   = errors.New("the record lacks these additions; run: go run -C api . -write")
)

func main() {
	writing := flag.Bool("write", false, "rewrite the record, unless a change is incompatible")
	forcing := flag.Bool("force", false, "with -write, rewrite it whatever has changed")
	flag.Parse()
	m := check
	switch {
	case flag.NArg() > 0 || *forcing && !*writing:
		flag.Usage()
		os.Exit(2)
	case *forcing:
		m = force
	case *writing:
		m = write
	}
	if err := run(os.Stdout, "..", "record", m); err != nil {
		fmt.Fprintln(os.Stderr, "api:", err)
		os.Exit(1)
	}
}

// run holds the module at root to the record in folder, and lists the changes on out.
func run(out io.Writer, root, folder string, m mode) error {
	module, err := loadModule(root)
	if err != nil {
		return err
	}
	current, err := module.describe()
	if err != nil {
		return err
	}
	if m == force {
		return current.save(folder)
	}
	recorded, err := readRecord(folder)
	if err != nil {
		return err
	}
	report, err := module.compare(recorded, current)
	if err != nil {
		return err
	}
	if err := report.Text(out); err != nil {
		return err
	}
	switch {
	case slices.ContainsFunc(report.Changes, func(c apidiff.Change) bool { return !c.Compatible }):
		return errIncompatible
	case m == write:
		return current.save(folder)
	case len(report.Changes) > 0:
		return errUnrecorded
	}
	_, err = fmt.Fprintf(out, "%d packages and the command line are as recorded\n", len(current.packages))
	return err
}
