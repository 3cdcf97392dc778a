package gbf

import (
	"errors"
	"fmt"
	"math"

	"github.com/gbflab/gbflab/internal/solve"
)

const conditionAdvice = "lower s, or raise eps or gamma"

// ConditionError reports a system that is singular, or so ill-conditioned that
// no route of the solver gets three digits right.
type ConditionError struct {
	// Condition is the lowest condition estimate of the routes tried. It is +Inf
	// if every factorisation broke down.
	Condition float64
}

func (e *ConditionError) Error() string {
	if math.IsInf(e.Condition, 1) {
		return "the system is singular to working precision; " + conditionAdvice
	}
	return fmt.Sprintf("the system is too ill-conditioned to solve (condition number %.1e); %s", e.Condition, conditionAdvice)
}

// DefiniteError reports a spline that is not positive definite on the operator,
// because ε < −λ₁.
type DefiniteError struct {
	// Eps is the spline's ε, and Lowest the operator's lowest eigenvalue λ₁.
	Eps, Lowest float64
}

func (e *DefiniteError) Error() string {
	return fmt.Sprintf("the kernel is not positive definite: eps is %v and the operator's lowest eigenvalue is %.9g; raise eps above %.9g",
		e.Eps, e.Lowest, 0-e.Lowest)
}

// MemoryError reports a fit that was refused before its memory was allocated.
type MemoryError struct {
	// Need is the estimate in bytes. Limit is the machine's memory, or GOMEMLIMIT
	// where that is less.
	Need, Limit float64
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("the fit needs about %.3g GB of memory or more, and the limit is %.3g GB; lower s, or use smaller subdomains",
		e.Need/1e9, e.Limit/1e9)
}

// publicError translates the solver's errors.
func publicError(err error) error {
	if e, ok := errors.AsType[*solve.ConditionError](err); ok {
		return (*ConditionError)(e)
	}
	if e, ok := errors.AsType[*solve.MemoryError](err); ok {
		return (*MemoryError)(e)
	}
	return err
}
