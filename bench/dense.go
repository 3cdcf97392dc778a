package main

import (
	"errors"
	"fmt"

	"github.com/gbflab/gbflab/bench/internal/race"
)

// product times C −= A·Bᵀ on one core, against the OpenBLAS that SciPy brings.
func (s *suite) product() error {
	python, err := s.python()
	if err != nil {
		return err
	}
	for _, n := range []int{256, 1024} {
		s.attempt(fmt.Sprintf("Dense product, one core, n = %s", count(n)), func(title string) error {
			size, flops := fmt.Sprint("SIZE=", n), 2*float64(n)*float64(n)*float64(n)
			ours := s.ours("product", problem{}, size, "GOMAXPROCS=1")
			peer := race.Peer{Program: python.program("OpenBLAS dgemm", problem{}, "product").With(size).With(oneThread.Env...)}
			ours.Rounds = int(1.5e10 / flops) // each size does the same work in all
			peer.Rounds = ours.Rounds
			c, err := s.compete(problem{}, ours, peer)
			if err == nil {
				s.record(title, ours, c.fastest(), atLeast(fmt.Sprintf("%.0f GFLOP/s; speed", flops/ours.Seconds/1e9), "%.0f%%",
					100*c.fastest().Seconds/ours.Seconds, 60, 85))
			}
			return err
		})
	}
	return nil
}

// spectrum times all eigenpairs of Minnesota's normalized Laplacian.
func (s *suite) spectrum(title string) error {
	python, errPython := s.python()
	p, errProblem := s.problem(roads, 0)
	if err := errors.Join(errPython, errProblem); err != nil {
		return err
	}
	ours := s.ours("spectrum", p)
	lapack := race.Peer{
		Program: python.program("LAPACK dsyevd", p, "spectrum").With("LAPLACIAN=normalized"),
		Choices: [][]race.Option{{allThreads, oneThread}},
	}
	ours.Rounds, lapack.Rounds = 1, 1
	return s.duel(title, p, ours, lapack, 5, 2)
}
