package main

import (
	"fmt"
	"strings"
)

// choice is a flag that takes one of a few values, each by its name.
type choice[T fmt.Stringer] struct {
	target  *T
	options []T
}

// oneOf returns a flag that sets target. The first option is the default.
func oneOf[T fmt.Stringer](target *T, options ...T) choice[T] {
	*target = options[0]
	return choice[T]{target, options}
}

func (c choice[T]) String() string { return (*c.target).String() }

func (c choice[T]) Set(word string) error {
	for _, option := range c.options {
		if strings.EqualFold(word, option.String()) {
			*c.target = option
			return nil
		}
	}
	return fmt.Errorf("it must be one of %s", c.Type())
}

func (c choice[T]) Type() string {
	names := make([]string, len(c.options))
	for k, option := range c.options {
		names[k] = option.String()
	}
	return strings.Join(names, "|")
}
