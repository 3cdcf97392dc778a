//go:build unix

package lab

import (
	"io"
	"strings"
	"testing"

	"github.com/gbflab/gbflab/internal/echarts"
)

func readyLab(t *testing.T) *Lab {
	t.Helper()
	if testing.Short() {
		t.Skip("the lab's set-up is too slow for -short")
	}
	l, err := Setup(t.Context(), io.Discard)
	check(t, err)
	return l
}

// converse checks the kernel's answers on one subject of testdata/converse.py.
func converse(t *testing.T, l *Lab, subject string, want ...string) {
	t.Helper()
	answers, err := l.python("testdata/converse.py", echarts.Kernel, subject).run(t.Context())
	check(t, err)
	for _, part := range want {
		if !strings.Contains(answers, part) {
			t.Errorf("the kernel's answers lack %q:\n%s", part, answers)
		}
	}
}

func TestALongCellShowsABarAndCanBeInterrupted(t *testing.T) {
	converse(t, readyLab(t), "interrupt", "Waiting &lt;i&gt;long", "<progress value=", "ended with error", "then ran ok")
}

func TestTheKernelCompletesAndExplainsNames(t *testing.T) {
	l := readyLab(t)
	if !exists(l.binDir(), "gopls") {
		t.Skip("gopls takes minutes to build; 'gbflab lab' does that")
	}
	converse(t, l, "assist", "'On'", "'Pipeline'", "func gbf.On(", "starts a pipeline")
}
