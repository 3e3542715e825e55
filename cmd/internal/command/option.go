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

// Option is one that a command or a route has beside those of a query.
type Option struct {
	Name  string // as a flag, such as by-vertex
	Short string
	Field string // in HTTP, if that is not Name with underscores
	Value string // what Help calls the value; empty for a switch
	Help  string
	// Default gives the option its type: bool, int, uint64, string or [time.Duration].
	Default any
	Choices []string // of a string, unless any text will do
	Most    int      // of an int, unless that is zero
	Repeats bool     // a string may be given several times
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
		n, err := strconv.Atoi(text)
		if o.Most > 0 {
			return n, fault(err != nil || n < 0 || n > o.Most, fmt.Sprint("must be a whole number from 0 to ", o.Most))
		}
		return n, fault(text != "all" && (err != nil || n < 0), "must be a whole number, 0 or more")
	case uint64:
		value, err = strconv.ParseUint(text, 0, 64)
		return value, fault(err != nil, "must be a whole number, 0 or more")
	case time.Duration:
		value, err = timetext.ParseSpan(text, time.Second)
		return value, fault(err != nil, "must be a span such as 30s or 5m")
	}
	return text, fault(o.Choices != nil && text != o.Default && !slices.Contains(o.Choices, text), "must be "+message.Alternatives(o.Choices))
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

// NewOwn returns some options at their defaults.
func NewOwn(options []Option) Own { return Own{options, map[string]any{}} }

// Set reads a value. Its error goes after the option's name.
func (own Own) Set(o Option, text string) (err error) {
	if o.Repeats {
		own.given[o.Name] = append(own.List(o.Name), text)
		return nil
	}
	own.given[o.Name], err = o.parse(text)
	return err
}

// Has reports whether an option was given.
func (own Own) Has(name string) bool { return own.given[name] != nil }

// IsOn reports whether a switch is on. One that the command lacks is off.
func (own Own) IsOn(name string) bool { return own.given[name] == true }

// Int returns the value of a number.
func (own Own) Int(name string) int { return valueOf[int](own, name) }

// Text returns the string that was given, or "".
func (own Own) Text(name string) string {
	text, _ := own.given[name].(string)
	return text
}

// List returns the values of an option that repeats.
func (own Own) List(name string) []string {
	list, _ := own.given[name].([]string)
	return list
}

// valueOf panics if the command has no such option of that type.
func valueOf[T any](own Own, name string) T {
	if value := own.given[name]; value != nil {
		return value.(T)
	}
	at := slices.IndexFunc(own.options, func(o Option) bool { return o.Name == name })
	return own.options[at].Default.(T)
}
