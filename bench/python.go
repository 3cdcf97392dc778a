package main

import (
	_ "embed"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
)

//go:embed peer.py
var peerScript string

const sciPy = "scipy==1.17.1"

// pythonWith returns the interpreter of a private virtual environment with the packages.
func pythonWith(packages ...string) (string, error) {
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	venv := filepath.Join(cache, "gbflab", "bench", strings.Join(packages, "+"))
	system, python := "python3", filepath.Join(venv, "bin", "python")
	if runtime.GOOS == "windows" {
		system, python = "python", filepath.Join(venv, "Scripts", "python.exe")
	}
	install := append([]string{python, "-m", "pip", "install"}, packages...)
	if exec.Command(python, append(slices.Clone(install[1:]), "--no-index")...).Run() == nil {
		return python, nil
	}
	log.Println("installing", strings.Join(packages, ", "))
	for _, args := range [][]string{{system, "-m", "venv", "--clear", venv}, install} {
		if out, err := exec.Command(args[0], args[1:]...).CombinedOutput(); err != nil {
			return "", fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, out)
		}
	}
	return python, nil
}

// peerWorkspace returns an interpreter with SciPy and the packages, and a new folder for the caller to remove.
func peerWorkspace(packages ...string) (python, dir string, err error) {
	if python, err = pythonWith(append([]string{sciPy}, packages...)...); err == nil {
		dir, err = os.MkdirTemp("", "gbflab-bench")
	}
	return python, dir, err
}

// peerEnvironment leaves OpenBLAS free to choose its kernels and threads.
func peerEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(setting string) bool { return strings.HasPrefix(setting, "OPENBLAS_") })
}
