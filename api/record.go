package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

const (
	extension    = ".txt"
	commandsFile = "commands" + extension
)

// record is what users may rely on.
type record struct {
	// packages holds each one's declarations, by its folder in the module.
	packages map[string]string
	// commands has a line for each command, flag and choice of a flag's value.
	commands string
}

func readRecord(folder string) (record, error) {
	r, files := record{packages: map[string]string{}}, os.DirFS(folder)
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		pkg, isRecord := strings.CutSuffix(name, extension)
		if err != nil || !isRecord {
			return err
		}
		text, err := fs.ReadFile(files, name)
		if name == commandsFile {
			r.commands = string(text)
		} else {
			r.packages[pkg] = string(text)
		}
		return err
	})
	return r, err
}

// save replaces the folder, so that a removed package leaves no file behind.
func (r record) save(folder string) error {
	if err := os.RemoveAll(folder); err != nil {
		return err
	}
	files := map[string]string{commandsFile: r.commands}
	for pkg, text := range r.packages {
		files[pkg+extension] = text
	}
	for name, text := range files {
		path := filepath.Join(folder, filepath.FromSlash(name))
		if err := os.MkdirAll(filepath.Dir(path), 0o755); err != nil {
			return err
		}
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			return err
		}
	}
	return nil
}
