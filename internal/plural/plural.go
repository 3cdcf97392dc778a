// Package plural spells counts in messages.
package plural

import "strconv"

// Count returns a number with its noun, as in "1 node" and "2 nodes".
func Count(n int, singular string) string {
	if n == 1 {
		return "1 " + singular
	}
	return strconv.Itoa(n) + " " + singular + "s"
}
