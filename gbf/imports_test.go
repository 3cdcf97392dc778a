package gbf_test

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"regexp"
	"strings"
	"testing"
)

const modulePath = "github.com/gbflab/gbflab"

// A folder is in the first layer that matches it. A package may import those of its
// own layer, and of layers with a greater depth.
var layers = []struct {
	folders string
	depth   int
}{
	{`(cmd|bench|docs|api|docker)(/.*)?`, 0},
	{`\.`, 1}, // carries the source for the command
	{`viz(/.*)?`, 1},
	{`datasets(/.*)?`, 1},
	{`gbf`, 2},
	{`gbf/.*`, 3},
	{`internal/linalg/.*`, 5}, // knows nothing of signals or kernels
	{`internal/(parallel|memory|lists)`, 6},
	{`internal/.*`, 4},
}

func layerOf(t *testing.T, folder string) int {
	t.Helper()
	for k, layer := range layers {
		if regexp.MustCompile("^" + layer.folders + "$").MatchString(folder) {
			return k
		}
	}
	t.Fatalf("the folder %s is in no layer", folder)
	return 0
}

// Files are parsed, not listed by the go command, to cover those of every platform.
func TestImportsPointOneWay(t *testing.T) {
	root, checked := os.DirFS(".."), 0
	err := fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")) {
			return fs.SkipDir
		}
		if err != nil || !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return err
		}
		file, err := parser.ParseFile(token.NewFileSet(), path.Join("..", name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		for _, spec := range file.Imports {
			imported := strings.Trim(spec.Path.Value, `"`)
			if rest, ours := strings.CutPrefix(imported, modulePath); ours {
				from, to := layerOf(t, path.Dir(name)), layerOf(t, path.Join(".", rest))
				if checked++; from != to && layers[from].depth >= layers[to].depth {
					t.Errorf("%s may not import %s", name, imported)
				}
			} else if strings.Contains(imported, "/gonb") && path.Dir(name) != "viz" && layerOf(t, path.Dir(name)) > 0 {
				t.Errorf("%s imports GoNB, which of the library only viz may", name)
			}
		}
		return nil
	})
	if err != nil || checked == 0 {
		t.Fatalf("checked %d imports: %v", checked, err)
	}
}

// A service that imports gbf, a subpackage or datasets must not link the notebook stack.
func TestLibraryLinksNoNotebookCode(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...", "../datasets").Output()
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`(?m)^.*(gonb|echarts|chromedp|cobra|^testing$).*$`).FindAllString(string(deps), -1); found != nil {
		t.Errorf("the library depends on %v", found)
	}
}
