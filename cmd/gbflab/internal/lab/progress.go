package lab

import (
	"fmt"
	"io"
	"time"
)

// report does work, and shows its title and a growing row of dots unless it
// ends at once. Dots suit a terminal and a log alike.
func report(progress io.Writer, title string, work func() error) error {
	start := time.Now()
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err := <-done:
		return err
	case <-time.After(time.Second):
	}

	say(progress, "%s ", title)
	for {
		select {
		case <-time.After(2 * time.Second):
			say(progress, ".")
		case err := <-done:
			if err != nil {
				say(progress, " stopped\n")
			} else {
				say(progress, " done (%.0f s)\n", time.Since(start).Seconds())
			}
			return err
		}
	}
}

// say prints a message whose loss is no reason to stop.
func say(progress io.Writer, format string, args ...any) {
	_, _ = fmt.Fprintf(progress, format, args...)
}
