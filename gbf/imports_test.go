package gbf_test

import (
	"os/exec"
	"regexp"
	"testing"
)

// A service that imports gbf or a subpackage must not link the notebook stack.
func TestLibraryLinksNoNotebookCode(t *testing.T) {
	deps, err := exec.CommandContext(t.Context(), "go", "list", "-deps", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	if found := regexp.MustCompile(`(?m)^.*(gonb|echarts|chromedp|cobra|gbflab/(viz|datasets|cmd)|^testing$).*$`).FindAllString(string(deps), -1); found != nil {
		t.Errorf("the library depends on %v", found)
	}
}
