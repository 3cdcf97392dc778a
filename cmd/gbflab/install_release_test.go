//go:build unix

package main

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/mod/module"
	"golang.org/x/mod/zip"
)

const modulePath = "github.com/gbflab/gbflab"

func mustSucceed(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

func putFile(t *testing.T, path, content string) {
	t.Helper()
	mustSucceed(t, os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600))
}

// program runs a program in dir, with env added, and returns its standard output.
func program(t *testing.T, dir string, env []string, args ...string) string {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), args[0], args[1:]...)
	cmd.Dir, cmd.Stderr = dir, &stderr
	cmd.Env = append(cmd.Environ(), env...)
	stdout, err := cmd.Output()
	if err != nil {
		t.Fatalf("%q: %v\n%s%s", args, err, stdout, &stderr)
	}
	return string(stdout)
}

func fileURL(path string) string { return (&url.URL{Scheme: "file", Path: path}).String() }

// publisher releases this checkout from a git repository and a file proxy of its own.
type publisher struct {
	t                      *testing.T
	dir, repository, proxy string
	// env points Go and git at those, at the other modules on this machine, and
	// at nothing else. The made-up releases stay out of the user's module cache.
	env []string
}

func newPublisher(t *testing.T) *publisher {
	t.Helper()
	for _, entry := range os.Environ() { // a git hook's variables would name the real repository
		if name, _, _ := strings.Cut(entry, "="); strings.HasPrefix(name, "GIT_") {
			t.Setenv(name, "")
			mustSucceed(t, os.Unsetenv(name))
		}
	}
	dir := t.TempDir()
	p := &publisher{t: t, dir: dir, repository: filepath.Join(dir, "repository"), proxy: filepath.Join(dir, "proxy")}
	downloads := filepath.Join(strings.TrimSpace(program(t, ".", nil, "go", "env", "GOMODCACHE")), "cache", "download")
	p.env = []string{
		"GOPROXY=" + fileURL(p.proxy) + "," + fileURL(downloads), "GONOPROXY=none", "GOSUMDB=off", "GOWORK=off",
		"GOMODCACHE=" + filepath.Join(dir, "modules"), "CGO_ENABLED=0",
		"GOFLAGS=-modcacherw -trimpath -ldflags=-s", // with no paths in it, Go's build cache serves every run
		"GIT_CONFIG_GLOBAL=" + filepath.Join(dir, "gitconfig"), "GIT_CONFIG_NOSYSTEM=1", "GIT_ALLOW_PROTOCOL=file",
	}
	putFile(t, filepath.Join(dir, "gitconfig"), fmt.Sprintf("[user]\nname = test\nemail = test@example.com\n[url %q]\ninsteadOf = https://%s\n", fileURL(p.repository), modulePath))

	root, err := filepath.Abs("../..")
	mustSucceed(t, err)
	files, err := zip.CheckDir(root)
	mustSucceed(t, err)
	for _, path := range files.Valid {
		if name := strings.TrimPrefix(path, root); name != "/.git" { // which is a file in a git worktree
			putFile(t, filepath.Join(p.repository, name), string(notebookBytes(t, path)))
		}
	}
	program(t, p.repository, p.env, "git", "init")
	return p
}

// tag commits the repository's files as a release.
func (p *publisher) tag(version string) {
	p.t.Helper()
	program(p.t, p.repository, p.env, "git", "add", "--all")
	program(p.t, p.repository, p.env, "git", "commit", "--message", version)
	program(p.t, p.repository, p.env, "git", "tag", version)
}

// serve puts a release's module zip in the proxy.
func (p *publisher) serve(version string) {
	p.t.Helper()
	var archive bytes.Buffer
	mustSucceed(p.t, zip.CreateFromVCS(&archive, module.Version{Path: modulePath, Version: version}, p.repository, version, ""))
	for name, content := range map[string]string{
		"list":            version + "\n",
		version + ".info": fmt.Sprintf(`{"Version": %q}`, version),
		version + ".mod":  string(notebookBytes(p.t, filepath.Join(p.repository, "go.mod"))),
		version + ".zip":  archive.String(),
	} {
		putFile(p.t, filepath.Join(p.proxy, modulePath, "@v", name), content)
	}
}

// install returns the path of the command that go install makes.
func (p *publisher) install(version string, env ...string) string {
	p.t.Helper()
	bin := filepath.Join(p.t.TempDir(), "mes programmes à moi")
	program(p.t, p.dir, slices.Concat(p.env, env, []string{"GOBIN=" + bin}), "go", "install", modulePath+"/cmd/gbflab@"+version)
	return filepath.Join(bin, "gbflab")
}
