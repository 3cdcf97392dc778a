// Command bench measures gbflab beside its peers, in one run on the same inputs
// and cores:
//
//	go run ./bench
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
	child := flag.String("fit-once", "", "fit the problem in this folder and report, as each measured process does")
	flag.Parse()
	if *repeats < 1 || *nodes < 10 {
		log.Fatal("bench: -repeats must be at least 1, and -nodes at least 10")
	}
	if *child != "" {
		check(fitOnce(*child))
		return
	}
	fmt.Printf("%s/%s, %d threads, %s kernels, %s; medians of %d\n",
		runtime.GOOS, runtime.GOARCH, runtime.GOMAXPROCS(0), dense.InstructionSet(), runtime.Version(), *repeats)
	check(product(*repeats))
	check(exactFit(*nodes, *repeats))
	check(toolboxExample(*repeats))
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
