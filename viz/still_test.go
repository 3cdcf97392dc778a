package viz

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/gbflab/gbflab/internal/reference"
)

func checkXML(t *testing.T, content []byte) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(content))
	for {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			return
		} else if err != nil {
			t.Fatal(err)
		}
	}
}

func TestGallerySavesAsPictures(t *testing.T) {
	if testing.Short() {
		t.Skip("the gallery is too slow for -short")
	}
	dir := cmp.Or(os.Getenv("GBFLAB_SCREENSHOTS"), t.TempDir())
	for name, figures := range gallery {
		for i, figure := range figures() {
			saved := func(extension string) []byte {
				path := filepath.Join(dir, fmt.Sprint(name, "-", i+1, extension))
				if err := figure.Save(path); err != nil {
					t.Fatal(err)
				}
				return reference.Must(os.ReadFile(path))
			}
			checkXML(t, saved(".svg"))
			if size := reference.Must(png.DecodeConfig(bytes.NewReader(saved(".png")))); size.Width != 1520 || size.Height < 200 {
				t.Errorf("%s %d: the picture is %d by %d", name, i+1, size.Width, size.Height)
			}
		}
	}
}
