package race

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"runtime/debug"
	"strconv"
	"time"
)

// Job is the part of a measured program that follows loading. Only Work is timed.
type Job struct {
	Work   func() error
	Answer func() []float64
	// Note, unless nil, tells how the work was done.
	Note func() string
}

// Serve makes this process a measured program.
func Serve(job Job) error {
	rounds, err := strconv.Atoi(os.Getenv("ROUNDS"))
	if err != nil {
		return fmt.Errorf("ROUNDS: %w", err)
	}
	debug.FreeOSMemory() // the work does not pay for the loader's garbage
	fmt.Println("start")
	var r report
	for range rounds {
		started := time.Now()
		if err := job.Work(); err != nil {
			return err
		}
		r.Seconds = append(r.Seconds, time.Since(started).Seconds())
	}
	if job.Note != nil {
		r.Note = job.Note()
	}
	if err := json.NewEncoder(os.Stdout).Encode(r); err != nil {
		return err
	}
	if _, err := io.Copy(io.Discard, os.Stdin); err != nil {
		return err
	}
	return binary.Write(os.Stdout, binary.NativeEndian, job.Answer())
}
