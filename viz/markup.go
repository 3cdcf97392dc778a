package viz

import (
	"cmp"
	"crypto/sha256"
	_ "embed"
	"fmt"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/gbflab/gbflab/gbf"
	"github.com/gbflab/gbflab/internal/echarts"
)

var (
	//go:embed assets/figure.html
	figureHTML string
	//go:embed assets/figure.css
	figureCSS string
	//go:embed assets/chart.js
	chartJS string
)

// templates are parsed on demand, since every cell is a new process.
var templates = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("").Parse(figureHTML))
})

// panel is a figure that is ready for the templates, which escape all its text.
type panel struct {
	Title string
	Chart *drawing
	Facts []gbf.Fact
	Notes []string
}

// document is what the templates turn into a page, or into a cell's output.
type document struct {
	Heading, TabTitle string
	Panels            []panel
	HasCharts         bool
	Style             template.CSS
	Script            template.JS
	Settings          scriptSettings
	// Library is ECharts itself, for a page that carries it.
	Library template.JS
}

// scriptSettings is the argument of chart.js.
type scriptSettings struct {
	// Element is named after the script's hash. A page can define a name only
	// once, and a notebook may hold outputs from several releases.
	Element   string `json:"element"`
	Version   string `json:"version"`
	Served    string `json:"served"`
	CDN       string `json:"cdn"`
	Integrity string `json:"integrity"`
}

func newDocument(panels []panel) document {
	hash := sha256.Sum256([]byte(chartJS))
	doc := document{
		Panels: panels,
		Style:  template.CSS(figureCSS),
		Script: template.JS(chartJS),
		Settings: scriptSettings{
			Element:   fmt.Sprintf("gbflab-chart-%x", hash[:4]),
			Version:   echarts.Version,
			Served:    "kernelspecs/" + echarts.Kernel + "/" + echarts.FileName,
			CDN:       echarts.CDN,
			Integrity: echarts.Integrity,
		},
	}
	for _, p := range panels {
		doc.HasCharts = doc.HasCharts || p.Chart != nil
	}
	return doc
}

// cellMarkup leaves ECharts out, since every saved output would repeat it.
func cellMarkup(p panel) (string, error) {
	var markup strings.Builder
	err := templates().ExecuteTemplate(&markup, "figures", newDocument([]panel{p}))
	return markup.String(), err
}

func writePage(w io.Writer, heading string, panels []panel) error {
	doc := newDocument(panels)
	doc.Heading, doc.TabTitle = heading, cmp.Or(heading, panels[0].Title, "gbflab")
	if library, err := echarts.Load(); err == nil { // otherwise the page falls back to the CDN
		doc.Library = template.JS(library)
	}
	return templates().ExecuteTemplate(w, "page", doc)
}
