package race

import (
	"context"
	"fmt"
	"os"
	"strings"
	"sync"
	"time"
)

// watchMemory calls exceeded if the process passes the limit before ctx ends.
// It returns a function that gives the process's peak so far.
func watchMemory(ctx context.Context, pid int, limit float64, exceeded func()) (peak func() float64) {
	var mu sync.Mutex
	var highest float64
	peak = func() float64 {
		mu.Lock()
		defer mu.Unlock()
		if highest = max(highest, highWaterMark(pid)); highest > limit {
			exceeded()
		}
		return highest
	}
	go func() {
		for tick := time.Tick(25 * time.Millisecond); ctx.Err() == nil; <-tick {
			peak()
		}
	}()
	return peak
}

// highWaterMark returns the peak resident bytes of a running process on Linux,
// and otherwise 0. Unlike getrusage's figure, it owes nothing to the parent.
func highWaterMark(pid int) float64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes float64
	_, _ = fmt.Sscan(rest, &kibibytes)
	return 1024 * kibibytes
}
