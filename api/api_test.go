package main

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

// sample is a small module, with one of each kind of declaration.
var sample = map[string]string{
	"go.mod": "module example.com/lab\n\ngo 1.26\n",
	"internal/fault/fault.go": `package fault
type Error struct{ Size float64; why string }
func (e *Error) Error() string { return e.why }`,
	"node/node.go": "package node\ntype Index int32",
	"lib/lib.go": `package lib
import ("example.com/lab/internal/fault"; "example.com/lab/node")
const Radius, Third = 6371.0088, 1.0 / 3
type Kind int
const (Standard Kind = iota; Normalized)
type SizeError = fault.Error
type Figure interface{ Show(); draw() }
type caption struct{ Text string }
func (caption) Show() {}
type Map struct{ caption; width int }
func (Map) draw() {}
type Box[T any] struct{ Item T }
func (b *Box[T]) Get() T { return b.Item }
func First[T any](items []T) T { return items[0] }
func Fit(at node.Index) error { return nil }
func Plot() {}`,
	"cmd/gbflab/main.go": `package main
import "os"
func main() { os.Stdout.WriteString("fit\nfit --gamma float default 0\nfit --out string\n") }`,
}

// writeSample writes the module with one piece of its text replaced.
func writeSample(t *testing.T, root, old, replacement string) {
	t.Helper()
	found := false
	for name, text := range sample {
		path := filepath.Join(root, name)
		found = found || strings.Contains(text, old)
		err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o755), os.WriteFile(path, []byte(strings.Replace(text, old, replacement, 1)), 0o644))
		if err != nil {
			t.Fatal(err)
		}
	}
	if !found {
		t.Fatalf("the sample has no %q", old)
	}
}

func recordedSample(t *testing.T) (root, folder string) {
	t.Helper()
	root, folder = t.TempDir(), t.TempDir()
	writeSample(t, root, "", "")
	if err := run(io.Discard, root, folder, write); err != nil {
		t.Fatal(err)
	}
	return root, folder
}

func TestCheckTellsChangesApart(t *testing.T) {
	root, folder := recordedSample(t)
	for _, c := range []struct {
		old, replacement string
		want             error
		mention          string
	}{
		{"width int", "height, depth float64", nil, "as recorded"},
		{"Fit(at ", "Fit(v ", nil, "as recorded"},
		{"func Plot() {}", "func Plot() {}\nfunc Save() {}", errUnrecorded, "Save: added"},
		{`--out string\n`, `--out string\nfit --html string\n`, errUnrecorded, "--html string: added"},
		{"func Plot() {}", "", errIncompatible, "Plot: removed"},
		{"func Plot()", "func Plot(...int)", errIncompatible, "Plot: changed"},
		{"Index int32", "Index string", errIncompatible, "Index: changed"},
		{"Standard Kind = iota; Normalized", "Normalized Kind = iota; Standard", errIncompatible, "Standard: value changed"},
		{"1.0 / 3", "0.3333333333333333", errIncompatible, "Third: value changed"},
		{"Size float64", "Size int", errIncompatible, "SizeError.Size: changed"},
		{"Text string", "text string", errIncompatible, "Map.Text: removed"},
		{"width int", "widths []int", errIncompatible, "comparable"},
		{"func (Map) draw() {}", "", errIncompatible, "no longer implements"},
		{`fit --out string\n`, "", errIncompatible, "--out string: removed"},
		{"default 0", "default 1", errIncompatible, "default 0: removed or changed"},
	} {
		writeSample(t, root, c.old, c.replacement)
		var out strings.Builder
		if err := run(&out, root, folder, check); !errors.Is(err, c.want) || !strings.Contains(out.String(), c.mention) {
			t.Errorf("%q to %q: got %v, want %v and %q in\n%s", c.old, c.replacement, err, c.want, c.mention, &out)
		}
	}
}

func TestOnlyForceRecordsAnIncompatibleChange(t *testing.T) {
	root, folder := recordedSample(t)
	writeSample(t, root, "func Plot() {}", "")
	for step, c := range []struct {
		mode mode
		want error
	}{{write, errIncompatible}, {check, errIncompatible}, {force, nil}, {check, nil}} {
		if err := run(io.Discard, root, folder, c.mode); !errors.Is(err, c.want) {
			t.Fatalf("step %d: got %v, want %v", step, err, c.want)
		}
	}
}

func TestHiddenTypesMayNotLeak(t *testing.T) {
	root := t.TempDir()
	for hidden, mention := range map[string]string{"*fault.Error": "internal/fault", "caption": "undefined: caption"} {
		writeSample(t, root, "func Plot()", "func Plot("+hidden+")")
		if err := run(io.Discard, root, t.TempDir(), force); err == nil || !strings.Contains(err.Error(), mention) {
			t.Errorf("%s: got %v, want an error with %q", hidden, err, mention)
		}
	}
}
