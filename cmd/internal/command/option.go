package command

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// Option is one that a command has beside those of a query.
type Option struct {
	Name  string // as a flag, such as by-vertex
	Short string
	Field string // in HTTP, if that is not Name with underscores
	Value string // what Help calls the value; empty for a switch
	Help  string
	// Default gives the option its type: bool, int, uint64, string or [time.Duration].
	Default any
	Choices []string
	// Only, if set, is the one front end that has the option.
	Only FrontEnd
}

// FrontEnd is a way to run commands.
type FrontEnd int

// The front ends that have options of their own.
const (
	CommandLine FrontEnd = iota + 1
	HTTP
)

// In reports whether a front end has the option.
func (o *Option) In(f FrontEnd) bool { return o.Only == 0 || o.Only == f }

// FieldName returns the option's name in HTTP.
func (o *Option) FieldName() string { return cmp.Or(o.Field, FieldName(o.Name)) }

// Usage returns the help, with the default if that is not zero.
func (o *Option) Usage() string {
	if reflect.ValueOf(o.Default).IsZero() {
		return o.Help
	}
	return fmt.Sprintf("%s (default %v)", o.Help, o.Default)
}

// parse returns an error that goes after the option's name.
func (o *Option) parse(text string) (value any, err error) {
	switch o.Default.(type) {
	case bool:
		value, err = strconv.ParseBool(cmp.Or(text, "true"))
		return value, fault(err != nil, "must be true or false")
	case int:
		if text == "all" {
			return 0, nil
		}
		n, err := strconv.Atoi(text)
		return n, fault(err != nil || n < 0, "must be a whole number, 0 or more")
	case uint64:
		value, err = strconv.ParseUint(text, 0, 64)
		return value, fault(err != nil, "must be a whole number, 0 or more")
	case time.Duration:
		value, err = timetext.ParseSpan(text, time.Second)
		return value, fault(err != nil, "must be a span such as 30s or 5m")
	}
	return text, fault(!slices.Contains(o.Choices, text), "must be "+message.Alternatives(o.Choices))
}

func fault(wrong bool, text string) error {
	if wrong {
		return errors.New(text)
	}
	return nil
}

// Own holds the values of a command's own options.
type Own struct {
	options []Option
	given   map[string]any
}

// Set reads a value. Its error goes after the option's name.
func (own Own) Set(o Option, text string) (err error) {
	own.given[o.Name], err = o.parse(text)
	return err
}

// Has reports whether an option was given.
func (own Own) Has(name string) bool { return own.given[name] != nil }

// valueOf panics if the command has no such option of that type.
func valueOf[T any](own Own, name string) T {
	if value := own.given[name]; value != nil {
		return value.(T)
	}
	at := slices.IndexFunc(own.options, func(o Option) bool { return o.Name == name })
	return own.options[at].Default.(T)
}
