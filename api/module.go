package main

import (
	"errors"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"slices"
	"strings"
)

// module is a compiled Go module.
type module struct {
	root, path string
	public     []string       // the import paths that other modules may use
	compiled   types.Importer // of its packages and all that they import
}

func loadModule(root string) (module, error) {
	m := module{root: root}
	path, err := m.goCommand("list", "-m")
	if err != nil {
		return m, err
	}
	m.path = strings.TrimSpace(path)
	libraries, err := m.goCommand("list", "-f", `{{if and .GoFiles (ne .Name "main")}}{{.ImportPath}}{{end}}`, "./...")
	if err != nil {
		return m, err
	}
	m.public = slices.DeleteFunc(strings.Fields(libraries), isInternal)
	listing, err := m.goCommand(append([]string{"list", "-deps", "-export", "-f", "{{.ImportPath}} {{.Export}}"}, m.public...)...)
	if err != nil {
		return m, err
	}
	exports := map[string]string{}
	for _, line := range lines(listing) {
		pkg, file, _ := strings.Cut(line, " ")
		exports[pkg] = file
	}
	// The standard library's importer always reads what its own compiler writes.
	m.compiled = importer.ForCompiler(token.NewFileSet(), "gc", func(pkg string) (io.ReadCloser, error) {
		if exports[pkg] == "" {
			return nil, fmt.Errorf("the library no longer imports %s", pkg)
		}
		return os.Open(exports[pkg])
	})
	return m, nil
}

// describe returns the record of the module as it is now.
func (m module) describe() (r record, err error) {
	r.packages = map[string]string{}
	for _, path := range m.public {
		pkg, err := m.compiled.Import(path)
		if err != nil {
			return r, err
		}
		if !slices.ContainsFunc(pkg.Scope().Names(), token.IsExported) {
			continue
		}
		if path == m.path {
			return r, errors.New("the package at the module's root must export nothing")
		}
		if r.packages[m.folderOf(path)], err = declare(pkg); err != nil {
			return r, fmt.Errorf("%s: %w", path, err)
		}
	}
	// A signature with an unexported type shows here, as a name that is not declared.
	if _, err := m.typeCheck(r); err != nil {
		return r, fmt.Errorf("the exported names do not stand on their own: %w", err)
	}
	r.commands, err = m.goCommand("run", "-tags", "listflags", "./cmd/gbflab")
	return r, err
}

func (m module) folderOf(path string) string { return strings.TrimPrefix(path, m.path+"/") }

func (m module) goCommand(args ...string) (string, error) {
	var stderr strings.Builder
	cmd := exec.Command("go", args...)
	cmd.Dir, cmd.Stderr = m.root, &stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, &stderr)
	}
	return string(out), nil
}

func isInternal(path string) bool { return slices.Contains(strings.Split(path, "/"), "internal") }

// lines leaves out empty lines, and the carriage returns of a checkout on Windows.
func lines(text string) []string {
	return strings.FieldsFunc(text, func(r rune) bool { return r == '\n' || r == '\r' })
}
