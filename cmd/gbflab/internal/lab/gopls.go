package lab

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"
)

// goplsLauncher is the gopls that kernels find. GoNB gives gopls a process group of its own,
// and leaves it running if the kernel is killed, so this ends it once its parent is gone.
const goplsLauncher = `#!/bin/sh
(while kill -0 $$; do kill -0 $PPID || kill $$; sleep 1; done) >/dev/null 2>&1 &
exec "${0%/*}/../gopls" "$@"
`

// buildGopls builds the program behind completion and hover help, at the
// lowest priority. It reports whether it did: it does nothing if gopls is
// there, or if another lab is building it.
func (l *Lab) buildGopls(ctx context.Context) (built bool, err error) {
	lock := flock.New(filepath.Join(l.tools, "gopls.lock"))
	defer func() { _ = lock.Close() }()
	if locked, err := lock.TryLock(); !locked || exists(l.binDir(), "gopls") {
		return false, err
	}
	program := filepath.Join(l.tools, "gopls")
	if err := os.RemoveAll(program); err != nil { // it may be half-written
		return false, err
	}
	build := l.goCommand(l.tools, "build", "-o", program, "golang.org/x/tools/gopls")
	build.args = slices.Concat([]string{"nice", "-n", "19"}, build.args)
	if _, err := build.run(ctx); err != nil {
		return false, err
	}
	return true, l.writeGoplsLauncher()
}

// writeGoplsLauncher is atomic, since a kernel may start meanwhile.
func (l *Lab) writeGoplsLauncher() error {
	partial := filepath.Join(l.tools, "gopls.partial")
	if err := os.WriteFile(partial, []byte(goplsLauncher), 0o777); err != nil {
		return err
	}
	return os.Rename(partial, filepath.Join(l.binDir(), "gopls"))
}
