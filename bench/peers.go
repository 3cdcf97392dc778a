package main

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/gbflab/gbflab/bench/internal/race"
)

// choice returns an option for each value of an environment variable.
func choice(variable string, values ...string) (options []race.Option) {
	for _, value := range values {
		options = append(options, option(value, variable+"="+value))
	}
	return options
}

func option(label string, env ...string) race.Option { return race.Option{Label: label, Env: env} }

func unlikely(o race.Option) race.Option {
	o.Unlikely = true
	return o
}

// An option with no label is not worth a mention in a peer's name.
var (
	renumbering = []race.Option{option("renumbered", "RENUMBER=yes"), unlikely(option("", "RENUMBER=no"))}
	allThreads  = option(fmt.Sprint(runtime.NumCPU(), " threads"), fmt.Sprint("OPENBLAS_NUM_THREADS=", runtime.NumCPU()), "OMP_THREAD_LIMIT=1")
	oneThread   = option("1 thread", "OPENBLAS_NUM_THREADS=1", "OMP_THREAD_LIMIT=1")
	// CHOLMOD has OpenMP loops of its own, whose threads compete with OpenBLAS's.
	openMP = option("OpenMP", "OPENBLAS_NUM_THREADS=1", fmt.Sprint("OMP_THREAD_LIMIT=", runtime.NumCPU()))
)

// program runs the tool on the problem.
func (t tool) program(name string, p problem, args ...string) race.Program {
	return p.givenTo(race.Program{Name: name, Command: slices.Concat(t.command, args), Env: t.env})
}

func (p problem) givenTo(program race.Program) race.Program {
	program.Dir, program.Rounds = p.dir, 1
	if p.nodes < warmNodes {
		program.Rounds = warmRounds
	}
	return program.With(fmt.Sprint("NODES=", p.nodes), fmt.Sprint("SAMPLES=", p.samples))
}

// Below warmNodes a fit takes milliseconds, so both sides repeat it in one process.
const warmNodes, warmRounds = 5000, 31

// ours returns gbflab's side of a job.
func (s *suite) ours(job string, p problem, env ...string) *race.Side {
	return &race.Side{Program: s.self.program("gbflab", p).With(jobVariable + "=" + job).With(env...)}
}

// fit returns gbflab's side of a fit.
func (s *suite) fit(name string, p problem, env ...string) *race.Side {
	return &race.Side{Program: s.fitter.program(name, p).With(env...)}
}

func cholmodPeer(driver tool, p problem) race.Peer {
	return race.Peer{Program: driver.program("CHOLMOD", p), Choices: [][]race.Option{
		choice("ORDERING", "AMD", "METIS", "NESDIS"),
		{option("", "FACTOR=supernodal"), unlikely(option("simplicial", "FACTOR=simplicial"))},
		{allThreads, oneThread, unlikely(openMP)},
		renumbering,
	}}
}

func superLUPeer(python tool, p problem) race.Peer {
	return race.Peer{Program: python.program("SuperLU", p, "superlu"), Choices: [][]race.Option{
		renumbering,
		{option("minimum degree", "ORDERING=MMD_AT_PLUS_A"), unlikely(option("COLAMD", "ORDERING=COLAMD"))},
		{oneThread, unlikely(allThreads)},
	}}
}

// cgPeer stops at the loosest relative residual that gives agreement.
func cgPeer(python tool, p problem) race.Peer {
	return race.Peer{
		Program:    python.program("SciPy CG", p, "cg"),
		Choices:    [][]race.Option{choice("MATRIX", "matrix-free", "assembled"), renumbering, {oneThread, unlikely(allThreads)}},
		Tolerances: choice("TOLERANCE", "1e-9", "1e-10", "1e-11", "1e-12", "1e-13", "1e-14"),
	}
}
