// Package memory refuses work that would not fit, before it is allocated.
package memory

import (
	"fmt"
	"runtime/debug"
	"sync"

	machine "github.com/pbnjay/memory"
)

// Purpose says what memory is for, and how to do without it.
type Purpose struct{ What, Advice string }

// Error reports work that was refused.
type Error struct {
	// Need and Limit are in bytes.
	Need, Limit float64
	purpose     Purpose
}

func (e *Error) Error() string {
	return fmt.Sprintf("%s would take at least %.3g GB of memory, and the limit is %.3g GB; %s",
		e.purpose.What, e.Need/1e9, e.Limit/1e9, e.purpose.Advice)
}

var installed = sync.OnceValue(machine.TotalMemory)

// Limit is the machine's memory in bytes, or GOMEMLIMIT where that is less.
func Limit() float64 {
	limit := float64(debug.SetMemoryLimit(-1))
	if total := installed(); total > 0 {
		limit = min(limit, float64(total))
	}
	return limit
}

// Reserve returns an [*Error] if the given number of bytes cannot be had.
func (p Purpose) Reserve(bytes float64) error {
	if bytes > Limit() {
		return p.Refuse(bytes)
	}
	return nil
}

// Refuse returns the error for work that is known to pass the limit.
func (p Purpose) Refuse(bytes float64) error { return &Error{max(bytes, Limit()), Limit(), p} }
