package main

import (
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"
)

func TestDemo(t *testing.T) {
	page := filepath.Join(t.TempDir(), "demo.html")
	var stdout, stderr strings.Builder
	if status := execute(t.Context(), []string{"demo", "--html", page}, nil, &stdout, &stderr); status != exitSuccess {
		t.Fatalf("status %d: %s", status, &stderr)
	}
	// The paper's Table 1 has errors from 2.5e-2 to 7.3e-2 around this many samples.
	match := regexp.MustCompile(`RRMSE (\S+)`).FindStringSubmatch(stdout.String())
	if match == nil {
		t.Fatalf("no error measure in %q", &stdout)
	}
	if rrmse, err := strconv.ParseFloat(match[1], 64); err != nil || rrmse <= 0 || rrmse > 7.3e-2 {
		t.Errorf("the RRMSE is %s", match[1])
	}
	if !strings.Contains(stderr.String(), "6 subdomains") || !strings.Contains(readText(t, page), "The partition") {
		t.Errorf("the summary or the page is incomplete:\n%s", &stderr)
	}
	if status := execute(t.Context(), []string{"demo", "--html", filepath.Join(page, "x")}, nil, &stdout, &stderr); status != exitFailure {
		t.Errorf("a page that cannot be written gave status %d", status)
	}
}
