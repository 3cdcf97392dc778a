package lab

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/gbflab/gbflab/internal/echarts"
)

// ExecuteOptions says what to keep of a notebook's run.
type ExecuteOptions struct {
	// HTML, unless it is "", is the path of a page that shows the run offline.
	HTML string
	// Write stores the new outputs in the notebook itself.
	Write bool
}

// Execute runs every cell of a notebook in a new kernel, in the notebook's
// folder. If a cell fails, it writes nothing.
func (l *Lab) Execute(ctx context.Context, notebook string, options ExecuteOptions, progress io.Writer) error {
	original, err := os.ReadFile(notebook)
	if err != nil {
		return err
	}
	// Python works on a copy; only Go's atomic writes touch the user's files.
	scratch, err := os.MkdirTemp("", "gbflab-run-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	executed, page := filepath.Join(scratch, filepath.Base(notebook)), filepath.Join(scratch, "page")
	if err := writeFile(executed, original); err != nil {
		return err
	}

	runner := l.script("execute.py", executed, "--kernel", echarts.Kernel)
	runner.dir = filepath.Dir(notebook)
	if options.HTML != "" {
		runner.args = append(runner.args, "--html", page, "--echarts", filepath.Join(l.cache, echarts.FileName))
	}
	err = report(progress, "Running "+notebook, func() error {
		printed, err := runner.run(ctx)
		if err != nil && ctx.Err() == nil && printed != "" {
			return errors.New(printed) // the script's own words, without its exit status
		}
		return err
	})
	if err != nil {
		return fmt.Errorf("%s: %w", notebook, err)
	}

	if options.HTML != "" {
		if err := copyFile(options.HTML, page); err != nil {
			return err
		}
	}
	if options.Write {
		return replaceUnchanged(notebook, original, executed)
	}
	return nil
}

// replaceUnchanged copies executed over notebook, unless that would lose edits
// made during the run.
func replaceUnchanged(notebook string, original []byte, executed string) error {
	current, err := os.ReadFile(notebook)
	if err != nil {
		return err
	}
	if !bytes.Equal(current, original) {
		return fmt.Errorf("%s changed while it ran, so its outputs were not written; run it again", notebook)
	}
	return copyFile(notebook, executed)
}
