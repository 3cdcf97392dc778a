// Package parallel spreads independent tasks over GOMAXPROCS goroutines.
package parallel

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Run performs the tasks 0 to n−1. Each goroutine calls newWorker once, so that
// a worker can own its scratch memory. After an error no task is started. Tasks
// start in order and the error of the lowest one is returned, so which error
// that is does not depend on the number of threads.
func Run(ctx context.Context, n int, newWorker func() func(task int) error) error {
	var (
		next     atomic.Int64
		mu       sync.Mutex
		failedAt = n
		failure  error
	)
	work := func() {
		do := newWorker()
		for task := int(next.Add(1)) - 1; task < n; task = int(next.Add(1)) - 1 {
			err := ctx.Err()
			if err == nil {
				err = do(task)
			}
			if err != nil {
				next.Store(int64(n))
				mu.Lock()
				if task < failedAt {
					failedAt, failure = task, err
				}
				mu.Unlock()
			}
		}
	}
	var others sync.WaitGroup
	for range min(n, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
	return failure
}

// Each is Run for tasks that need no scratch memory.
func Each(ctx context.Context, n int, do func(task int) error) error {
	if n == 1 && ctx.Err() == nil {
		return do(0) // a small task costs less than setting up workers would
	}
	return Run(ctx, n, func() func(int) error { return do })
}

// Ranges is Each on the ranges [first, end) of the given size that cover [0, n).
func Ranges(ctx context.Context, n, size int, do func(first, end int) error) error {
	return Each(ctx, (n+size-1)/size, func(task int) error { return do(task*size, min((task+1)*size, n)) })
}
