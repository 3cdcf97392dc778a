package lab

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/mod/modfile"
)

const modulePath = "github.com/gbflab/gbflab"

// findSource returns the checkout around the working directory, or else the
// one that this program was built from.
func findSource() (string, error) {
	workDir, _ := os.Getwd() // a deleted folder leaves the other candidate
	_, thisFile, _, _ := runtime.Caller(0)
	for _, start := range []string{workDir, filepath.Dir(thisFile)} {
		source, found := enclosingCheckout(start)
		if !found {
			continue
		}
		if strings.Contains(source, ",") {
			return "", fmt.Errorf("GoNB cannot use the checkout %s, since it splits paths at commas; move it to a path without one", source)
		}
		return source, nil
	}
	return "", errors.New("the notebooks import gbflab's source, which was not found; run this command inside a clone of gbflab")
}

func enclosingCheckout(dir string) (string, bool) {
	for filepath.IsAbs(dir) {
		goMod, err := os.ReadFile(filepath.Join(dir, "go.mod"))
		if err == nil && modfile.ModulePath(goMod) == modulePath {
			return dir, true
		}
		if dir == filepath.Dir(dir) {
			break
		}
		dir = filepath.Dir(dir)
	}
	return "", false
}
