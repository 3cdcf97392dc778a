// Package enum names the constants of an enumeration.
package enum

import (
	"fmt"
	"reflect"
)

// Name returns names[value], or a text such as "Metric(7)" for a value with no name.
func Name[E ~int](value E, names ...string) string {
	if value < 0 || int(value) >= len(names) {
		return fmt.Sprintf("%s(%d)", reflect.TypeFor[E]().Name(), int(value))
	}
	return names[value]
}
