// Package race measures programs side by side. Each run is a fresh process,
// with caps on its time and memory.
//
// A measured program takes its settings from the environment, and then
//
//  1. loads its input and prints the line "start";
//  2. does its work ROUNDS times, and prints one line of JSON with the "seconds"
//     of each round and perhaps a "note";
//  3. waits for its standard input to close, while its peak memory is read;
//  4. prints its answer, as float64s in the machine's byte order.
//
// [Serve] does so for a program in Go. One that foresees that it will run out of
// memory says so and exits with status 3, which counts as passing a cap.
package race

import (
	"bufio"
	"bytes"
	"context"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// ErrCapped marks a run that was stopped at a cap.
var ErrCapped = errors.New("did not finish")

// tooLarge is the exit status of a program that gave up for want of memory.
const tooLarge = 3

// loadingTime is the cap on all that a program does before its work.
const loadingTime = 5 * time.Minute

// Caps limit one round of work, and the resident size.
type Caps struct{ Seconds, Bytes float64 }

// Program is a command to measure.
type Program struct {
	Name    string
	Command []string
	Dir     string
	// Env is its whole environment. Of two entries with one name, the later holds.
	Env []string
	// Rounds above 1 repeat the work in one process, to time it warm.
	Rounds int
	// Output, unless nil, marks an ordinary command, which is timed from its
	// launch to its exit. It returns the answer that the command left.
	Output func() ([]float64, error)
}

// With returns the program with more NAME=value entries in its environment.
func (p Program) With(env ...string) Program {
	p.Env = slices.Concat(p.Env, env)
	return p
}

// Run is the outcome of one process.
type Run struct {
	// Seconds is the median of the rounds.
	Seconds float64
	// Bytes is the peak resident size, or 0 where the system does not tell it.
	Bytes  float64
	Note   string
	Answer []float64
}

type report struct {
	Seconds []float64 `json:"seconds"`
	Note    string    `json:"note"`
}

// Run runs the program once. Past a cap it ends it, and returns [ErrCapped].
func (p Program) Run(caps Caps) (Run, error) {
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	rounds := max(p.Rounds, 1)
	var stderr bytes.Buffer
	cmd := exec.CommandContext(ctx, p.Command[0], p.Command[1:]...)
	cmd.Dir, cmd.Env, cmd.Stderr = p.Dir, p.With(fmt.Sprint("ROUNDS=", rounds)).Env, &stderr
	stdin, errIn := cmd.StdinPipe()
	stdout, errOut := cmd.StdoutPipe()
	launched := time.Now()
	if err := errors.Join(errIn, errOut, cmd.Start()); err != nil {
		return Run{}, err
	}
	timer := time.AfterFunc(loadingTime, func() { stop(fmt.Errorf("%w in %s", ErrCapped, Seconds(caps.Seconds))) })
	defer timer.Stop()
	c := child{
		stdin: stdin, stdout: bufio.NewReader(stdout),
		startClock: func() { timer.Reset(time.Duration(float64(rounds) * caps.Seconds * float64(time.Second))) },
		stopClock:  timer.Stop,
		peak:       watchMemory(ctx, cmd.Process.Pid, caps.Bytes, func() { stop(fmt.Errorf("%w within %s", ErrCapped, Bytes(caps.Bytes))) }),
	}
	var run Run
	var err error
	if p.Output == nil {
		run, err = c.converse()
	} else {
		run, err = c.await(launched)
	}
	_ = stdin.Close() // a program that broke off the exchange must not wait for it
	_, _ = io.Copy(io.Discard, stdout)
	exit := cmd.Wait()
	switch {
	case ctx.Err() != nil:
		return Run{}, context.Cause(ctx)
	case cmd.ProcessState.ExitCode() == tooLarge:
		return Run{}, fmt.Errorf("%w: %s", ErrCapped, lastLine(stderr.String()))
	case exit != nil:
		return Run{}, fmt.Errorf("%w: %s", exit, lastLine(stderr.String()))
	case err == nil && p.Output != nil:
		run.Answer, err = p.Output()
	}
	return run, err
}

// child is a running program.
type child struct {
	stdin      io.Closer
	stdout     *bufio.Reader
	startClock func()
	stopClock  func() bool
	peak       func() float64
}

func (c child) converse() (Run, error) {
	if line, _ := c.stdout.ReadString('\n'); strings.TrimSpace(line) != "start" {
		return Run{}, fmt.Errorf("the program printed %q in place of \"start\"", line)
	}
	c.startClock()
	line, _ := c.stdout.ReadBytes('\n')
	c.stopClock()
	var r report
	if err := json.Unmarshal(line, &r); err != nil || len(r.Seconds) == 0 {
		return Run{}, fmt.Errorf("the program printed %q in place of its times", line)
	}
	run := Run{Seconds: Median(r.Seconds), Bytes: c.peak(), Note: r.Note}
	_ = c.stdin.Close()
	data, err := io.ReadAll(c.stdout)
	if err == nil {
		run.Answer = make([]float64, len(data)/8)
		_, err = binary.Decode(data, binary.NativeEndian, run.Answer)
	}
	return run, err
}

// await times an ordinary command. Its peak is the last that was seen before its exit.
func (c child) await(launched time.Time) (Run, error) {
	c.startClock()
	_, err := io.Copy(io.Discard, c.stdout)
	c.stopClock()
	return Run{Seconds: time.Since(launched).Seconds(), Bytes: c.peak()}, err
}

func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}
