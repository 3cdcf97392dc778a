// Package carried hands the module's own files from its root, the only place
// that can embed them, to the command, so that the root exports nothing.
package carried

import "embed"

// Files holds the library's source and the course, under their paths in the
// module. It is empty unless the program imports the module's root package.
var Files embed.FS
