// Command bench measures gbflab beside its peers, in one run on the same inputs
// and cores:
//
//	go run ./bench [CASE...]
//
// It needs Python, and installs SciPy into the user's cache folder. Run it while
// the machine is otherwise idle.
package main

import (
	"flag"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"

	"github.com/gbflab/gbflab/internal/linalg/dense"
)

func main() {
	log.SetFlags(0)
	repeats := flag.Int("repeats", 7, "runs of each side, interleaved; the median is shown")
	nodes := flag.Int("nodes", 100_000, "size of the sensor graph")
	child := flag.String("fit-once", "", "fit the problem in the given folder with this kernel, as each measured process does")
	flag.Parse()
	if *repeats < 1 || *nodes < 200 {
		log.Fatal("bench: -repeats must be at least 1, and -nodes at least 200")
	}
	if *child != "" {
		check(fitOnce(*child, flag.Arg(0)))
		return
	}
	spline := contest{
		kernel: "spline:s=2,eps=0.001", nodes: *nodes, samples: *nodes / 10, limitMB: 500,
		peers: []string{"SuperLU, default options", "SuperLU, symmetric options"},
	}
	diffusion := contest{kernel: "diffusion:t=10", nodes: *nodes, samples: 200, limitMB: 1000, peers: []string{"expm_multiply"}}
	// The contests come first, while this process is small: see peakBytes.
	all := []string{"spline", "diffusion", "power", "product", "toolbox", "neighbors", "updates", "sphere", "energy", "draw", "automatic", "autopum", "accuracy"}
	cases := map[string]func() error{
		"spline":    func() error { return spline.run(*repeats) },
		"diffusion": func() error { return diffusion.run(1) }, // SciPy takes minutes
		"power":     func() error { return powerFunction(*nodes, *repeats) },
		"product":   func() error { return product(*repeats) },
		"neighbors": func() error { return nearestNeighbors(*repeats) },
		"updates":   func() error { return sphereScaling(*repeats) },
		"sphere":    sphereFigures,
		"energy":    energyTable,
		"draw":      func() error { return drawing(*nodes, *repeats) },
		"automatic": func() error { return automaticFit(*nodes, *repeats) },
		"autopum":   func() error { return automaticPartition(*nodes, *repeats) },
		"accuracy":  accuracyTable,
		"toolbox":   func() error { return toolboxExample(*repeats) },
	}
	for _, name := range flag.Args() {
		if cases[name] == nil {
			log.Fatalf("bench: there is no case %q; the cases are %v", name, all)
		}
	}
	fmt.Printf("%s/%s, %d threads, %s kernels, %s\n", runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), dense.InstructionSet(), runtime.Version())
	for _, name := range all {
		if flag.NArg() == 0 || slices.Contains(flag.Args(), name) {
			check(cases[name]())
		}
	}
}

func check(err error) {
	if err != nil {
		log.Fatal("bench: ", err)
	}
}

func median(x []float64) float64 { return slices.Sorted(slices.Values(x))[len(x)/2] }

// interleave times each job in turn, repeatedly, so that a change in the
// machine's speed falls on all alike. It returns their median seconds.
func interleave(repeats int, jobs ...func() error) ([]float64, error) {
	seconds := make([][]float64, len(jobs))
	for range repeats {
		for k, job := range jobs {
			runtime.GC() // no job pays for another's garbage
			start := time.Now()
			if err := job(); err != nil {
				return nil, err
			}
			seconds[k] = append(seconds[k], time.Since(start).Seconds())
		}
	}
	medians := make([]float64, len(jobs))
	for k := range jobs {
		medians[k] = median(seconds[k])
	}
	return medians, nil
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "MISSED"
}
