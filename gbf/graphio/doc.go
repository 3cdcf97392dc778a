// Package graphio reads graphs, points and samples from users' files, and
// writes signals.
//
// The files are delimited text: CSV, TSV or columns separated by white space,
// as spreadsheets, pandas, R or an editor save them. The readers work out the
// encoding, the separator, the decimal mark and the header, and skip comments,
// titles and empty rows. They return a [Report] of how the file was read, which
// is meant to be shown. A file that is faulty, ambiguous or in another format
// gives a [*ParseError].
//
// Node ids are text: 007 and 7 are two nodes. A line may have up to 1 MiB, and
// a file up to 1 GiB. The manual's page docs/files.md has all the rules.
package graphio
