package solve

import (
	"errors"
	"fmt"
	"runtime/debug"
	"sync"

	"github.com/pbnjay/memory"
)

var errOverflow = errors.New("the fit passes the largest float64; scale the samples down")

// ConditionError reports a system that float64 cannot solve.
type ConditionError struct {
	// Condition is +Inf if the factorisation broke down.
	Condition float64
}

func (e *ConditionError) Error() string { return fmt.Sprintf("condition number %.1e", e.Condition) }

// MemoryError reports work that was refused before it was allocated.
type MemoryError struct {
	// Need and Limit are in bytes.
	Need, Limit float64
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("%.3g bytes needed, of %.3g", e.Need, e.Limit)
}

var machineMemory = sync.OnceValue(memory.TotalMemory)

// memoryLimit is the machine's memory, or GOMEMLIMIT where that is less.
func memoryLimit() float64 {
	limit := float64(debug.SetMemoryLimit(-1))
	if total := machineMemory(); total > 0 {
		limit = min(limit, float64(total))
	}
	return limit
}

// Reserve returns a [*MemoryError] if the given number of bytes cannot be had.
func Reserve(bytes float64) error {
	if limit := memoryLimit(); bytes > limit {
		return &MemoryError{bytes, limit}
	}
	return nil
}
