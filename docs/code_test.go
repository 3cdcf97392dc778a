package docs_test

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestGoCodeRuns runs whole programs as they are. Fragments are joined to
// testdata/givens.go, which has the graph and the signals that they take for granted.
// Each sees the variables of those above it on its page, and none may get an error.
func TestGoCodeRuns(t *testing.T) {
	t.Parallel()
	source, fragments := read("docs/testdata/givens.go"), map[string][]block{}
	for _, p := range manual(t) {
		if p.name == "docs/files.md" || p.name == "docs/lab.md" {
			continue // their fragments are sketches
		}
		body := ""
		for _, b := range p.blocksIn("go") {
			if strings.HasPrefix(b.text, "package main") {
				checkOutput(t, p.name, run(t, workFolder(t), buildSource(t, p.position(b)+b.text)), b)
				continue
			}
			body += "{\n" + p.position(b) + checked(t, p, b)
			fragments[p.name] = append(fragments[p.name], b)
		}
		source += fmt.Sprintf("func init() { pages[%q] = func() {\n%s%s}}\n", p.name, body, strings.Repeat("}", len(fragments[p.name])))
	}
	program := buildSource(t, source)
	for name, blocks := range fragments {
		t.Run(name, func(t *testing.T) { checkOutput(t, name, run(t, workFolder(t), program, name), blocks...) })
	}
}

// position makes the compiler and any panic name the line of the page.
func (p page) position(b block) string { return fmt.Sprintf("//line %s:%d\n", p.name, b.line) }

// checked adds to each statement, on its line, a use of its variables and a check of its
// error. A figure is saved in place of being shown, which needs a notebook.
func checked(t *testing.T, p page, b block) string {
	t.Helper()
	const prefix = "package p; func _() {"
	code := strings.ReplaceAll(b.text, "%%\n", "\n") // GoNB's mark for the body of main
	file, err := parser.ParseFile(token.NewFileSet(), p.name, prefix+code+"}", parser.SkipObjectResolution)
	if err != nil {
		t.Fatalf("the block at line %d: %v", b.line, err)
	}
	offset := func(at token.Pos) int { return int(at-file.FileStart) - len(prefix) }
	out, done := "", 0
	for _, statement := range file.Decls[0].(*ast.FuncDecl).Body.List {
		start, end := offset(statement.Pos()), offset(statement.End())
		text := code[start:end]
		if figure, shown := strings.CutSuffix(text, "Show()"); shown {
			text = "check(" + figure + `Save("shown.html"))`
		}
		if assignment, assigns := statement.(*ast.AssignStmt); assigns {
			for _, target := range assignment.Lhs {
				if variable, named := target.(*ast.Ident); named && variable.Name == "err" {
					text += "; check(err)"
				} else if named && variable.Name != "_" {
					text += "; _ = " + variable.Name
				}
			}
		}
		out, done = out+code[done:start]+text, end
	}
	return out + code[done:]
}

func buildSource(t *testing.T, source string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(path, []byte(source), 0o644); err != nil {
		t.Fatal(err)
	}
	return build(t, path)
}

// build compiles a package or a file against this module, and returns the program.
func build(t *testing.T, target string) string {
	t.Helper()
	program := filepath.Join(t.TempDir(), "program.exe")
	run(t, root, "go", "build", "-buildvcs=false", "-ldflags=-s -w", "-o", program, target)
	return program
}

// workFolder has the example files, both where a clone has them and at its top.
func workFolder(t *testing.T) string {
	t.Helper()
	folder := t.TempDir()
	for _, to := range []string{folder, filepath.Join(folder, "docs", "examples")} {
		if err := os.CopyFS(to, os.DirFS("examples")); err != nil {
			t.Fatal(err)
		}
	}
	return folder
}

func run(t *testing.T, folder, program string, args ...string) string {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = folder
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v: %v\n%s", args, err, out)
	}
	return string(out)
}

// checkOutput looks for each line that the blocks are said to print. Spacing does not
// count, and a line that ends in … is only the start of one.
func checkOutput(t *testing.T, name, output string, blocks ...block) {
	t.Helper()
	squeeze := func(line string) string { return strings.Join(strings.Fields(line), " ") }
	printed := "\n"
	for line := range strings.Lines(output) {
		printed += squeeze(line) + "\n"
	}
	for _, b := range blocks {
		for line := range strings.Lines(b.prints) {
			if want := strings.TrimSuffix(squeeze(line)+"\n", "…\n"); !strings.Contains(printed, "\n"+want) {
				t.Errorf("%s:%d does not print %q, but\n%s", name, b.line, want, output)
			}
		}
	}
}
