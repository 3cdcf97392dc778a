package main

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gbflab/gbflab/bench/internal/race"
)

// row is a line of the summary, for one measure of one case.
type row struct {
	title, ours, against string
	result
	failed bool
}

// result is a figure, and how it stands against its two targets.
type result struct{ figure, must, aim string }

// none stands for a target that is not set.
const none = 0

// atMost judges a figure that should be low. The format shows it and its targets.
func atMost(what, format string, figure, must, aim float64) result {
	return judge(what, format, figure, must, aim, func(target float64) bool { return figure <= target })
}

func atLeast(what, format string, figure, must, aim float64) result {
	return judge(what, format, figure, must, aim, func(target float64) bool { return figure >= target })
}

func judge(what, format string, figure, must, aim float64, meets func(target float64) bool) result {
	against := func(target float64) string {
		if target == none {
			return ""
		}
		return fmt.Sprintf(format, target) + ": " + verdict(meets(target))
	}
	return result{what + " " + fmt.Sprintf(format, figure), against(must), against(aim)}
}

// times is the format of a ratio.
const times = "%.3g×"

func timeRatio(ours, theirs *race.Side, must, aim float64) result {
	return atMost("time", times, ours.Seconds/theirs.Seconds, must, aim)
}

func verdict(met bool) string {
	if met {
		return "met"
	}
	return "MISSED"
}

// record prints the results of one side against another, and keeps them for the summary.
func (s *suite) record(title string, ours, against *race.Side, results ...result) {
	r := row{title: title, ours: ours.Cost(), against: against.Name + ": " + against.Cost()}
	for _, r.result = range results {
		line := "  => " + r.figure
		if r.must != "" {
			line += "; must reach " + r.must
		}
		if r.aim != "" {
			line += "; aim for " + r.aim
		}
		fmt.Println(line)
		s.rows, r = append(s.rows, r), row{}
	}
}

func (s *suite) fail(title string, err error) {
	fmt.Println("  => FAILED:", err)
	reason, _, _ := strings.Cut(err.Error(), "\n")
	s.rows = append(s.rows, row{title: title, result: result{reason, verdict(false), verdict(false)}, failed: true})
}

func (s *suite) hasFailed() bool {
	return slices.ContainsFunc(s.rows, func(r row) bool { return r.failed })
}

// markdown returns the rows as a table.
func markdown(rows []row) string {
	lines := []string{"| Case | gbflab | Against | Result | Must reach | Aim for |", "|---|---|---|---|---|---|"}
	for _, r := range rows {
		lines = append(lines, "| "+strings.Join([]string{r.title, r.ours, r.against, r.figure, r.must, r.aim}, " | ")+" |")
	}
	return strings.Join(lines, "\n")
}

// count writes a number with commas between its thousands.
func count(n int) string {
	if n < 1000 {
		return strconv.Itoa(n)
	}
	return fmt.Sprintf("%s,%03d", count(n/1000), n%1000)
}
