// Package cachedir names the one folder that holds all that gbflab fetches or builds.
package cachedir

import (
	"fmt"
	"os"
	"path/filepath"
)

// Path returns gbflab's folder in the user's cache folder. It may not exist yet.
func Path() (string, error) {
	base, err := os.UserCacheDir()
	if err != nil {
		return "", fmt.Errorf("find the cache folder: %w; set HOME to a folder that you can write to", err)
	}
	return filepath.Join(base, "gbflab"), nil
}
