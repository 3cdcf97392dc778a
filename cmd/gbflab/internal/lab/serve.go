package lab

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"time"

	"github.com/gbflab/gbflab/internal/echarts"
)

const quickstart = "01-quickstart.ipynb"

// ServeOptions says what to serve, and where.
type ServeOptions struct {
	// Dir is the folder of notebooks; "" means the checkout's.
	Dir string
	// Port is the port on the loopback address; 0 leaves it to the system.
	Port int
	// OpenBrowser opens the first notebook in the user's browser.
	OpenBrowser bool
}

// Serve runs JupyterLab until ctx ends or the user shuts it down. Once it
// answers, its address goes to out, on a line of its own.
func (l *Lab) Serve(ctx context.Context, options ServeOptions, out, progress io.Writer) error {
	shipped := filepath.Join(l.source, "notebooks", quickstart)
	if options.Dir == "" {
		options.Dir = filepath.Dir(shipped)
	}
	dir, err := filepath.Abs(options.Dir)
	if err != nil {
		return err
	}
	first, err := firstNotebook(dir, shipped)
	if err != nil {
		return fmt.Errorf("prepare the notebook folder: %w; name a folder that you can write to with --dir", err)
	}
	// A folder of its own tells this server's files from those of any other.
	runtimeDir, err := os.MkdirTemp(l.home, "server-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(runtimeDir) }()

	page := "/lab/tree/" + url.PathEscape(first)
	server := l.script("serve.py", "--ip", loopback, "--port", strconv.Itoa(options.Port),
		"--kernel", echarts.Kernel, "--page", page, "--trust", filepath.Dir(shipped))
	if options.OpenBrowser {
		server.args = append(server.args, "--open-browser")
	}
	server.dir = dir
	server.env = append(server.env, "JUPYTER_RUNTIME_DIR="+runtimeDir,
		// The open tabs are remembered for each folder.
		"JUPYTERLAB_WORKSPACES_DIR="+filepath.Join(l.home, "workspaces", digest(dir)))

	serving, stopped := context.WithCancel(ctx)
	var announcer sync.WaitGroup
	announcer.Go(func() {
		info, err := awaitServer(serving, runtimeDir)
		if err != nil {
			return
		}
		say(progress, "JupyterLab is serving %s. Press Ctrl-C to stop it. Its address is\n", dir)
		say(out, "http://%s%s?token=%s\n", info.host(), page, info.Token)
		l.prepareCompletion(serving, progress)
	})
	_, err = server.run(ctx)
	stopped()
	announcer.Wait()
	if err != nil && ctx.Err() == nil {
		return fmt.Errorf("JupyterLab stopped: %w\nIf this happens again, delete %s to have it set up afresh", err, l.cache)
	}
	return nil
}

// firstNotebook names the first notebook in dir. A folder with none gets a
// copy of the one at the path shipped.
func firstNotebook(dir, shipped string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return "", err
	}
	for _, entry := range entries {
		if name := entry.Name(); filepath.Ext(name) == ".ipynb" && !strings.HasPrefix(name, ".") {
			return name, nil
		}
	}
	name := filepath.Base(shipped)
	return name, copyFile(filepath.Join(dir, name), shipped)
}

// serverInfo is what Jupyter writes about itself. The token passes through
// this private file, since other users can read a command line.
type serverInfo struct {
	Port  int    `json:"port"`
	Token string `json:"token"`
}

func (s serverInfo) host() string { return net.JoinHostPort(loopback, strconv.Itoa(s.Port)) }

// awaitServer returns once the server accepts connections, or ctx ends.
func awaitServer(ctx context.Context, runtimeDir string) (serverInfo, error) {
	for {
		if info, ok := readServerInfo(runtimeDir); ok {
			if conn, err := net.DialTimeout("tcp", info.host(), time.Second); err == nil {
				_ = conn.Close()
				return info, nil
			}
		}
		select {
		case <-ctx.Done():
			return serverInfo{}, ctx.Err()
		case <-time.After(100 * time.Millisecond):
		}
	}
}

func readServerInfo(runtimeDir string) (info serverInfo, ok bool) {
	dir := os.DirFS(runtimeDir)
	names, _ := fs.Glob(dir, "jpserver-*.json") // the pattern is well formed
	if len(names) == 0 {
		return info, false
	}
	content, err := fs.ReadFile(dir, names[0])
	return info, err == nil && json.Unmarshal(content, &info) == nil
}

// prepareCompletion runs beside the server: gopls takes minutes to build, and
// cells run without it.
func (l *Lab) prepareCompletion(ctx context.Context, progress io.Writer) {
	if exists(l.binDir(), "gopls") {
		return
	}
	say(progress, "Building code completion in the background; cells run meanwhile.\n")
	switch built, err := l.buildGopls(ctx); {
	case built && err == nil:
		say(progress, "Code completion is ready. Restart the kernel of an open notebook to use it.\n")
	case err != nil && ctx.Err() == nil:
		say(progress, "Code completion is off until a later start, since gopls did not build: %v\n", err)
	}
}
