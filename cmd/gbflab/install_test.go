//go:build unix

package main

import (
	"bytes"
	"debug/buildinfo"
	"fmt"
	"io"
	"math"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gbflab/gbflab/cmd/gbflab/internal/lab"
)

// TestInstallation installs one release from a module zip, and the next from a
// git URL. The commands then run with no trace of either, and no network.
func TestInstallation(t *testing.T) {
	skipNotebooksIfShort(t)
	_, err := lab.Setup(t.Context(), io.Discard) // the other tests' set-up, which also fetches the modules
	mustSucceed(t, err)
	forbidNetwork(t)

	const edited, untouched = "02-graphs-and-fourier.ipynb", "03-kernels.ipynb"
	releases := newPublisher(t)
	releases.tag("v1.0.0")
	releases.serve("v1.0.0")
	for _, name := range []string{edited, untouched} {
		writeNotebook(t, filepath.Join(releases.repository, "notebooks", name), "<p>The second release")
	}
	releases.tag("v1.0.1")
	fromZip, fromGit := releases.install("v1.0.0"), releases.install("v1.0.1", "GONOPROXY="+modulePath)
	t.Run("another module", func(t *testing.T) { checkImport(t, releases.env) })
	mustSucceed(t, os.RemoveAll(releases.dir))

	t.Run("from a zip", func(t *testing.T) { checkCommands(t, fromZip, "v1.0.0") })
	t.Run("from git", func(t *testing.T) { checkCommands(t, fromGit, "v1.0.1") })

	old, fresh := emptyFolder(t), emptyFolder(t)
	t.Run("two labs at once", func(t *testing.T) {
		first, second := launchLab(t, fromZip, old), launchLab(t, fromGit, fresh)
		for _, address := range []*url.URL{readAddress(t, first), readAddress(t, second)} {
			checkToken(t, address)
		}
		for _, path := range coursePaths(t) {
			if !bytes.Equal(notebookBytes(t, path), notebookBytes(t, filepath.Join(old, filepath.Base(path)))) {
				t.Errorf("the copy of %s differs", path)
			}
		}
	})
	t.Run("an upgrade", func(t *testing.T) {
		mine := notebookBytes(t, writeNotebook(t, filepath.Join(old, edited), "<p>My notes"))
		readAddress(t, launchLab(t, fromGit, old))
		if !bytes.Equal(notebookBytes(t, filepath.Join(old, edited)), mine) {
			t.Error("the changed notebook was replaced")
		}
		for _, dir := range []string{old, fresh} {
			if !bytes.Contains(notebookBytes(t, filepath.Join(dir, untouched)), []byte("The second release")) {
				t.Errorf("%s in %s is not the second release's", untouched, dir)
			}
		}
	})
}

func emptyFolder(t *testing.T) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "mes données d'été")
	mustSucceed(t, os.Mkdir(dir, 0o700))
	return dir
}

// checkCommands runs all but the lab, in an empty folder.
func checkCommands(t *testing.T, gbflab, version string) {
	t.Helper()
	dir := emptyFolder(t)
	prints := func(want string, args ...string) {
		t.Helper()
		if got := program(t, dir, nil, append([]string{gbflab}, args...)...); !strings.Contains(got, want) {
			t.Errorf("gbflab %q printed %q, want %q", args, got, want)
		}
	}
	prints("gbflab version "+version+" ", "--version")
	prints("rebuilt from 200 samples", "demo")

	putFile(t, filepath.Join(dir, "edges.csv"), "source,target\na,b\nb,c\n")
	putFile(t, filepath.Join(dir, "samples.csv"), "node,value\na,1\nc,3\n")
	table := program(t, dir, nil, gbflab, "fit", "--graph", "edges.csv", "--samples", "samples.csv", "--kernel", "spline:s=1,eps=0")
	var midway float64 // a harmonic function is the mean of its neighbours
	if _, err := fmt.Sscanf(table, "node,value\na,1\nb,%g\nc,3\n", &midway); err != nil || math.Abs(midway-2) > 1e-12 {
		t.Errorf("gbflab fit printed %q", table)
	}

	notebook := writeNotebook(t, filepath.Join(dir, "mine.ipynb"), "%%\ng := datasets.Path(3)\nfmt.Println(g)\nviz.Signal(g, []float64{1, 2, 3}).Show()")
	prints("", "run", "--write", "mine.ipynb")
	if !bytes.Contains(notebookBytes(t, notebook), []byte("3 nodes, 2 edges")) || readCourseNotebook(t, notebook).charts() != 1 {
		t.Errorf("the notebook holds %.2000s", notebookBytes(t, notebook))
	}
}

// launchLab returns the lab's standard output at once. Ctrl-C follows when the test ends.
func launchLab(t *testing.T, gbflab, dir string) io.Reader {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.Command(gbflab, "lab", "--no-browser")
	cmd.Dir, cmd.Stderr = dir, &stderr
	stdout, err := cmd.StdoutPipe()
	mustSucceed(t, err, cmd.Start())
	t.Cleanup(func() {
		_ = cmd.Process.Signal(os.Interrupt) // a lab that has ended shows below
		if err := cmd.Wait(); err != nil {
			t.Errorf("gbflab lab: %v\n%s", err, &stderr)
		}
	})
	return stdout
}

// checkImport builds a service on gbf, which must be free of the notebooks' modules.
func checkImport(t *testing.T, env []string) {
	t.Helper()
	dir := emptyFolder(t)
	putFile(t, filepath.Join(dir, "main.go"), `package main

import (
	"fmt"

	"github.com/gbflab/gbflab/datasets"
	"github.com/gbflab/gbflab/gbf"
)

func main() {
	res, err := gbf.On(datasets.Path(3)).Observe(map[string]float64{"1": 1, "3": 3}).Fit()
	if err != nil {
		panic(err)
	}
	fmt.Printf("%.3f", res.Values()[1])
}
`)
	program(t, dir, env, "go", "mod", "init", "example.com/service")
	program(t, dir, env, "go", "get", modulePath+"/gbf@v1.0.0", modulePath+"/datasets@v1.0.0")
	program(t, dir, env, "go", "build")
	service := filepath.Join(dir, "service")
	if got := program(t, dir, nil, service); got != "2.000" {
		t.Errorf("midway between 1 and 3 the service gives %s", got)
	}
	info, err := buildinfo.ReadFile(service)
	mustSucceed(t, err)
	if linked := info.String(); !strings.Contains(linked, modulePath+"\tv1.0.0") || strings.Contains(linked, "gonb") || strings.Contains(linked, "go-echarts") {
		t.Errorf("the service links:\n%s", linked)
	}
}
