package lab

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

const (
	// CopyFolder gets the course when the working directory holds other things.
	CopyFolder = "gbflab-course"

	recordName    = ".gbflab-course.json"
	recordVersion = 1
)

// record is stored beside a copy of the course. It tells a file that the user
// has changed from one that an earlier release wrote. Whatever it cannot vouch
// for counts as changed, so damage to it never costs the user any work.
type record struct {
	Version int `json:"version"`
	// SHA256 holds the hash of each file as gbflab last wrote it, by name.
	SHA256 map[string]string `json:"sha256"`
}

// readRecord returns an empty record in place of a missing or damaged one, or
// one of a later version, which must then stay as it is.
func readRecord(dir string) (r record, isLater bool) {
	content, err := os.ReadFile(filepath.Join(dir, recordName))
	// The version is decoded even if another field has an unknown type.
	if errors.Join(err, json.Unmarshal(content, &r)) == nil && r.Version == recordVersion && r.SHA256 != nil {
		return r, false
	}
	return record{Version: recordVersion, SHA256: map[string]string{}}, r.Version > recordVersion
}

func (r record) write(dir string) error {
	content, err := json.MarshalIndent(r, "", "  ")
	if err != nil {
		return err
	}
	return writeFile(filepath.Join(dir, recordName), append(content, '\n'))
}

// Folder is a folder of notebooks that is ready to be served.
type Folder struct {
	dir     string
	first   string   // the name of the notebook to open, if there is one
	trusted []string // the paths of the notebooks that are the course's own
}

// PrepareFolder brings the course in dir up to date, unless dir holds only
// notebooks of the user's own. With dir "" it takes the checkout's notebooks,
// or else the working directory if that is empty or holds the course, or else
// [CopyFolder] in it.
func (l *Lab) PrepareFolder(dir string, progress io.Writer) (Folder, error) {
	course, err := l.source.course()
	if err != nil {
		return Folder{}, err
	}
	original := filepath.Join(l.source.dir, courseFolder)
	switch {
	case dir != "":
	case l.source.isCheckout:
		dir = original
	case len(visibleNames(".")) == 0 || holdsCourse(".", course):
		dir = "."
	default:
		dir = CopyFolder
	}
	if dir, err = filepath.Abs(dir); err != nil {
		return Folder{}, err
	}

	if hadNotebook := firstNotebook(dir) != ""; !hadNotebook || holdsCourse(dir, course) && !isSameFile(dir, original) {
		err := copyCourse(dir, course, progress)
		switch {
		case err != nil && !hadNotebook:
			return Folder{}, fmt.Errorf("copy the course: %w; name a folder that you can write to with --dir", err)
		case err != nil: // what is there can still be read and run
			say(progress, "The course is not up to date: %v\n", err)
		}
	}
	folder := Folder{dir: dir, first: firstNotebook(dir)}
	for name, content := range course {
		if path := filepath.Join(dir, name); isNotebook(name) && holds(path, content) {
			folder.trusted = append(folder.trusted, path)
		}
	}
	return folder, nil
}

// copyCourse writes the files that dir lacks, and replaces those that are as
// an earlier release left them. Two labs may do so at once, since both write
// the same bytes, and atomically.
func copyCourse(dir string, course map[string][]byte, progress io.Writer) error {
	written, isLater := readRecord(dir)
	before, copied := maps.Clone(written.SHA256), 0
	for _, name := range slices.Sorted(maps.Keys(course)) {
		path, shipped := filepath.Join(dir, name), fileHash(course[name])
		present, err := os.ReadFile(path)
		switch {
		case err == nil && bytes.Equal(present, course[name]):
		case errors.Is(err, fs.ErrNotExist), err == nil && fileHash(present) == written.SHA256[name]:
			if err := writeFile(path, course[name]); err != nil {
				return err
			}
			copied++
		default:
			if isNotebook(name) && written.SHA256[name] != shipped {
				say(progress, "Kept your %s. For this release's, rename yours and start the lab again.\n", name)
			}
			continue
		}
		written.SHA256[name] = shipped
	}
	if copied > 0 {
		say(progress, "Copied %d of the course's %d files to %s.\n", copied, len(course), dir)
	}
	if isLater || maps.Equal(before, written.SHA256) {
		return nil
	}
	return written.write(dir)
}

func holdsCourse(dir string, course map[string][]byte) bool {
	return exists(dir, recordName) || slices.ContainsFunc(visibleNames(dir), func(name string) bool {
		_, inCourse := course[name]
		return inCourse && isNotebook(name)
	})
}

func isNotebook(name string) bool { return filepath.Ext(name) == ".ipynb" }

// firstNotebook returns "" if dir holds none.
func firstNotebook(dir string) string {
	for _, name := range visibleNames(dir) {
		if isNotebook(name) {
			return name
		}
	}
	return ""
}

// visibleNames lists dir in order, as JupyterLab shows it.
func visibleNames(dir string) (names []string) {
	entries, _ := os.ReadDir(dir) // a missing folder holds nothing
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			names = append(names, entry.Name())
		}
	}
	return names
}
