// Package lab sets up a private JupyterLab with a Go kernel, serves it, and
// executes notebooks in it.
//
// Everything lives in gbflab's cache folder:
//
//	echarts-<version>.min.js
//	python-<hash>/     the virtual environment, named after its pins
//	tools-<hash>/      GoNB, goimports and gopls, named after their pins
//	checkout-<hash>/   the kernelspec and Jupyter's state for one checkout
//
// Checkouts share what is named after pins, and nothing else. Each part is
// marked as ready only once it is whole, so the next set-up repairs an
// interrupted one.
package lab

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/gofrs/flock"

	"github.com/gbflab/gbflab/internal/cachedir"
)

// Lab is a finished set-up for one checkout.
type Lab struct {
	source string // the checkout, whose library the notebooks import
	goRoot string // the toolchain that the checkout selects
	cache  string
	venv   string
	tools  string
	home   string // this checkout's part of the cache
}

// Setup installs what is missing, and reports on slow steps to progress. Once
// it has succeeded it needs no network. Several processes may call it at once.
func Setup(ctx context.Context, progress io.Writer) (*Lab, error) {
	if runtime.GOOS == "windows" {
		return nil, errors.New("the notebook kernel, GoNB, does not run on Windows itself; run this command inside WSL")
	}
	source, err := findSource()
	if err != nil {
		return nil, err
	}
	cache, err := cachedir.Path()
	if err != nil {
		return nil, err
	}
	l := layOut(cache, source)
	if l.goRoot, err = findGoRoot(ctx, source); err != nil {
		return nil, err
	}
	if err := l.install(ctx, progress); err != nil {
		return nil, err
	}
	// Go's own caches are safe to share, and quick to check when they are warm.
	if err := report(progress, "Compiling the library for the first cell", func() error { return l.compileLibrary(ctx) }); err != nil {
		return nil, err
	}
	return l, nil
}

func layOut(cache, source string) *Lab {
	return &Lab{
		source: source,
		cache:  cache,
		venv:   filepath.Join(cache, "python-"+digest(requirements+labDefaults)),
		tools:  filepath.Join(cache, "tools-"+digest(toolsMod+toolsSum+runtime.GOARCH)),
		home:   filepath.Join(cache, "checkout-"+digest(source)),
	}
}

// install fills the cache folder, one process at a time.
func (l *Lab) install(ctx context.Context, progress io.Writer) error {
	if err := os.MkdirAll(l.home, 0o700); err != nil {
		return fmt.Errorf("make the cache folder: %w; set XDG_CACHE_HOME (HOME on macOS) to a folder that you can write to", err)
	}
	lock := flock.New(filepath.Join(l.cache, "setup.lock"))
	defer func() { _ = lock.Close() }() // the lock also ends with the process
	err := report(progress, "Waiting for another gbflab to finish its set-up", func() error {
		_, err := lock.TryLockContext(ctx, 100*time.Millisecond)
		return err
	})
	if err != nil {
		return fmt.Errorf("lock %s: %w", lock.Path(), err)
	}

	steps := []struct {
		title   string
		ready   func(context.Context) bool
		install func(context.Context) error
	}{
		{"Installing JupyterLab", l.hasJupyter, l.installJupyter},
		{"Fetching ECharts", hasECharts, l.fetchECharts},
		{"Building the Go kernel", l.hasKernel, l.buildKernel},
	}
	announced := false
	for _, step := range steps {
		if step.ready(ctx) {
			continue
		}
		// An interrupted check says nothing of the files, which must then stay.
		if err := ctx.Err(); err != nil {
			return err
		}
		if !announced {
			say(progress, "Setting up the lab in %s. This happens once, and needs the network.\n", l.cache)
			announced = true
		}
		if err := report(progress, step.title, func() error { return step.install(ctx) }); err != nil {
			return err
		}
	}
	return errors.Join(l.writeKernelspec(), l.writeScripts())
}

// digest gives a short folder name for text.
func digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return fmt.Sprintf("%x", sum[:6])
}
