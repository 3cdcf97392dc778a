package main

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/exp/apidiff"
)

func (m module) compare(recorded, current record) (apidiff.Report, error) {
	before, err := m.typeCheck(recorded)
	if err != nil {
		return apidiff.Report{}, fmt.Errorf("the record: %w", err)
	}
	after, err := m.typeCheck(current)
	if err != nil {
		return apidiff.Report{}, err
	}
	report := apidiff.ModuleChanges(before, after)
	was, is := lines(recorded.commands), lines(current.commands)
	for _, line := range missingFrom(is, was) {
		report.Changes = append(report.Changes, apidiff.Change{Message: line + ": removed or changed"})
	}
	for _, line := range missingFrom(was, is) {
		report.Changes = append(report.Changes, apidiff.Change{Message: line + ": added", Compatible: true})
	}
	return report, nil
}

// missingFrom returns the wanted lines that the list lacks.
func missingFrom(list, wanted []string) []string {
	return slices.DeleteFunc(slices.Clone(wanted), func(line string) bool { return slices.Contains(list, line) })
}

// typeCheck turns a record's declarations into packages.
func (m module) typeCheck(r record) (*apidiff.Module, error) {
	checker := recordImporter{m, r, token.NewFileSet(), map[string]*types.Package{}}
	checked := &apidiff.Module{Path: m.path}
	for folder := range r.packages {
		pkg, err := checker.Import(m.path + "/" + folder)
		if err != nil {
			return nil, err
		}
		checked.Packages = append(checked.Packages, pkg)
	}
	return checked, nil
}

// recordImporter takes the module's packages from a record, and others from the compiler.
type recordImporter struct {
	module module
	record record
	files  *token.FileSet
	done   map[string]*types.Package
}

func (i recordImporter) Import(path string) (*types.Package, error) {
	folder := i.module.folderOf(path)
	text, recorded := i.record.packages[folder]
	if !recorded || folder == path {
		return i.module.compiled.Import(path)
	}
	if pkg := i.done[path]; pkg != nil {
		return pkg, nil
	}
	file, err := parser.ParseFile(i.files, folder+extension, text, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: i, IgnoreFuncBodies: true}
	i.done[path], err = config.Check(path, i.files, []*ast.File{file}, nil)
	return i.done[path], err
}
