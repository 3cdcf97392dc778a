package main

import (
	"fmt"
	"os"
	"os/exec"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"
)

// tool is an installed command, with the environment in which it is at its best.
type tool struct{ command, env []string }

// cleanEnvironment leaves out what would fix OpenBLAS's kernels or threads.
func cleanEnvironment() []string {
	return slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "OPENBLAS_") || strings.HasPrefix(entry, "OMP_")
	})
}

// widestKernels names those of OpenBLAS that use this processor's widest
// vectors, or none if any will do.
func widestKernels() []string {
	switch {
	case cpu.X86.HasAVX512VL:
		return []string{"SkylakeX", "Cooperlake", "SapphireRapids"}
	case cpu.X86.HasAVX2:
		return []string{"Haswell", "Zen"}
	}
	return nil
}

// withBestKernel prints which kernel a peer's OpenBLAS runs. One that is older
// than the processor may fall back on a slow kernel, and is then given the right one.
func withBestKernel(command ...string) (tool, error) {
	t, widest := tool{command, cleanEnvironment()}, widestKernels()
	description, err := t.describe()
	if err == nil && !runsOneOf(description, widest) {
		t.env = append(t.env, "OPENBLAS_CORETYPE="+widest[0])
		if description, err = t.describe(); err == nil && !runsOneOf(description, widest) {
			err = fmt.Errorf("a peer would be handicapped, since it does not take the kernel %s: %s", widest[0], description)
		}
	}
	fmt.Print(description)
	return t, err
}

func (t tool) describe() (string, error) {
	cmd := exec.Command(t.command[0], append(slices.Clone(t.command[1:]), "describe")...)
	cmd.Env, cmd.Stderr = t.env, os.Stderr
	out, err := cmd.Output()
	return string(out), err
}

// runsOneOf tells whether each line of a description ends in one of the kernels.
func runsOneOf(description string, kernels []string) bool {
	for line := range strings.Lines(description) {
		_, kernel, _ := strings.Cut(strings.TrimSpace(line), "kernel ")
		if kernels != nil && !slices.Contains(kernels, kernel) {
			return false
		}
	}
	return true
}
