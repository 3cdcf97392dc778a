package table

import (
	"bytes"
	"regexp"
)

// otherFormats lists files that are no delimited text, by how they start.
// Several would otherwise pass for a table, and give a wrong graph.
var otherFormats = []struct {
	name  string
	start *regexp.Regexp
}{
	// A byte that is not UTF-8 matches as U+FFFD.
	{"a gzip archive", regexp.MustCompile(`^\x1f\x{fffd}`)},
	{"a compressed archive", regexp.MustCompile(`^(BZh\d1AY|\x{fffd}7zXZ|\(\x{fffd}/\x{fffd})`)},
	{"a spreadsheet (xlsx, ods) or zip archive", regexp.MustCompile(`^PK\x03\x04`)},
	{"an Excel workbook (xls)", regexp.MustCompile(`^\x{fffd}{2}\x11`)},
	{"a MATLAB file", regexp.MustCompile(`^MATLAB \d\.\d MAT-file`)},
	{"an Octave file", regexp.MustCompile(`^# Created by Octave`)},
	{"a PDF document", regexp.MustCompile(`^%PDF-`)},
	{"a Matrix Market file", regexp.MustCompile(`(?im)^\s*%+ ?MatrixMarket`)},
	{"GraphML, XML or HTML", regexp.MustCompile(`(?i)^\s*<(\?xml|!doctype|!--|graphml|gexf|html)`)},
	{"JSON", regexp.MustCompile(`^\s*(\{\s*"|\[\s*[\[{"])`)},
	{"a GML file", regexp.MustCompile(`(?m)^\s*graph\s*\[`)},
	{"a Graphviz file", regexp.MustCompile(`(?m)^\s*(strict )?(di)?graph(\s[^,;\n]*)?\s*\{`)},
	{"a Pajek file", regexp.MustCompile(`(?im)^\*vertices\s`)},
	{"a DIMACS file", regexp.MustCompile(`(?m)^p (edge|sp|col|max) \d+ \d+`)},
}

func refuseOtherFormats(start []byte) error {
	start = bytes.TrimPrefix(start, []byte(byteOrderMark))
	for _, format := range otherFormats {
		if format.start.Match(start) {
			return Errorf(0, "this is %s; only delimited text, such as CSV or TSV, can be read", format.name)
		}
	}
	return nil
}
