package race

import (
	"errors"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"
)

// TestMain makes the test binary a measured program, where ACT is set.
func TestMain(m *testing.M) {
	act := os.Getenv("ACT")
	if act == "" {
		os.Exit(m.Run())
	}
	offset, _ := strconv.ParseFloat(os.Getenv("OFFSET"), 64)
	answer := []float64{1, 2 + offset}
	err := Serve(Job{Answer: func() []float64 { return answer }, Work: func() error {
		switch act {
		case "hang":
			time.Sleep(time.Hour)
		case "swell":
			runtime.KeepAlive(slices.Repeat([]byte{1}, 200e6))
		case "give up":
			os.Exit(tooLarge)
		case "fail":
			return errors.New("failed")
		}
		return nil
	}})
	if err != nil {
		os.Exit(1)
	}
}

var roomy = Caps{Seconds: 600, Bytes: 1e12}

func acting(act string) Program {
	return Program{Name: act, Command: os.Args[:1], Env: append(os.Environ(), "ACT="+act)}
}

func TestRunsThatGoWrongAreNotTimed(t *testing.T) {
	if _, err := acting("hang").Run(Caps{Seconds: 0.01, Bytes: roomy.Bytes}); !errors.Is(err, ErrCapped) {
		t.Errorf("a run with no end gave %v", err)
	}
	if _, err := acting("swell").Run(Caps{Seconds: roomy.Seconds, Bytes: 100e6}); runtime.GOOS == "linux" && !errors.Is(err, ErrCapped) {
		t.Errorf("a run past the memory cap gave %v", err)
	}
	if _, err := acting("give up").Run(roomy); !errors.Is(err, ErrCapped) {
		t.Errorf("a run that foresaw a lack of memory gave %v", err)
	}
	if _, err := acting("fail").Run(roomy); err == nil || errors.Is(err, ErrCapped) {
		t.Errorf("a failed run gave %v", err)
	}
}

func TestAnswersMustAgree(t *testing.T) {
	for offset, agrees := range map[string]bool{"0": true, "1e-9": true, "1e-7": false, "NaN": false} {
		side := Side{Program: acting("answer").With("OFFSET=" + offset), Reference: Reference{[]float64{1, 2}, 1e-8}}
		if err := side.Run(roomy); agrees && err != nil || !agrees && !errors.Is(err, ErrDisagrees) {
			t.Errorf("an answer that is off by %s gave %v", offset, err)
		}
	}
	if gap := (Reference{Values: []float64{math.NaN(), 2}}).gap([]float64{1, 2}); gap != 0.5 {
		t.Errorf("a value where there should be none gave the gap %v, want 0.5", gap)
	}
}

func TestTunerKeepsTheLoosestToleranceThatAgrees(t *testing.T) {
	peer := Peer{Program: acting("answer")}
	for _, offset := range []string{"1e-3", "1e-9", "1e-12"} {
		peer.Tolerances = append(peer.Tolerances, Option{Label: offset, Env: []string{"OFFSET=" + offset}})
	}
	best := Tuner{Reference: Reference{[]float64{1, 2}, 1e-8}, Caps: roomy, Patience: 2, Log: io.Discard}.Tune(peer)[0]
	if best.Failure != nil || best.Name != "answer (1e-9)" {
		t.Errorf("the tuner kept %v", best)
	}
}

func TestTunerLeavesOutUnlikelyOptionsOfLongTrials(t *testing.T) {
	peer := Peer{Program: acting("answer").With("OFFSET=0"), Choices: [][]Option{{{Label: "first"}, {Label: "rare", Unlikely: true}}}}
	for long, tried := range map[float64]bool{-1: false, roomy.Seconds: true} {
		var log strings.Builder
		Tuner{Reference: Reference{[]float64{1, 2}, 1e-8}, Caps: roomy, Patience: 2, Long: long, Log: &log}.Tune(peer)
		if strings.Contains(log.String(), "rare") != tried {
			t.Errorf("with trials long from %v s, the log is:\n%s", long, &log)
		}
	}
}
