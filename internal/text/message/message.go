// Package message makes errors and notices that carry the options they name as data. The library spells an
// option as its field, and a front end as what its users type:
//
//	New("no header; %v", Option("Header").Set("false"))
//
//	no header; set Options.Header to false    from Error
//	no header; pass --no-header               from Spell, for the command line
package message

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// Mention is an option as a message names it.
type Mention struct {
	Field string
	Owner Owner
	// IsAdvice says that the user is told to set the option.
	IsAdvice bool
	// Values are alternatives, as the library writes them.
	Values []string

	qualifier string
}

// Owner says whose field an option is.
type Owner int

// The owners of options.
const (
	OfFile    Owner = iota // edgefile.Options or db.LoadOptions
	OfQuery                // query.Query
	OfCommand              // only the front ends have it, and Field is the name of its flag
)

// Own names an option of a command.
func Own(name string) Mention { return Mention{Field: name, Owner: OfCommand} }

// Option names a field of edgefile.Options.
func Option(field string) Mention { return Mention{Field: field} }

// OptionAfar is [Option] for the messages of other packages than edgefile.
func OptionAfar(field string) Mention { return Mention{Field: field, qualifier: "edgefile."} }

// LoadOption names a field of db.LoadOptions.
func LoadOption(field string) Mention { return Mention{Field: field, qualifier: "Load"} }

// Rule names a field of query.Query.
func Rule(field string) Mention { return Mention{Field: field, Owner: OfQuery} }

// Set advises to set the option, to one of the values if there are any.
func (m Mention) Set(values ...string) Mention {
	m.IsAdvice = true
	return m.To(values...)
}

// To is [Mention.Set] for a further option in the same advice.
func (m Mention) To(values ...string) Mention {
	m.Values = values
	return m
}

// String spells the mention for the library's users.
func (m Mention) String() string {
	text := m.qualifier + "Options." + m.Field
	if m.Owner == OfQuery {
		text = "Query." + m.Field
	}
	if m.IsAdvice {
		text = "set " + text
	}
	if len(m.Values) > 0 {
		text += " to " + Alternatives(m.Values)
	}
	return text
}

// Alternatives joins words as in "a, b or c".
func Alternatives(words []string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " or " + words[last]
}

type message struct {
	error  // in the library's spelling
	format string
	args   []any
}

// New is [fmt.Errorf] for a text whose arguments may be mentions, or other messages.
func New(format string, args ...any) error {
	return &message{fmt.Errorf(format, args...), format, args}
}

func (m *message) Unwrap() error { return m.error }

// Notice is a message that reports no failure.
type Notice interface{ error }

// Holder is an error that has the text of a message which it does not wrap.
type Holder interface{ Message() error }

// Spelling is how a front end names options.
type Spelling func(Mention) string

// Of returns the text of an error, with every mention within it spelt this way.
func (spell Spelling) Of(err error) string {
	var wrapped []error
	switch e := err.(type) { //nolint:errorlint // each link of the chain is looked at by itself
	case *message:
		return spell.fill(e)
	case Holder:
		return spell.Of(e.Message())
	case interface{ Unwrap() error }:
		wrapped = []error{e.Unwrap()}
	case interface{ Unwrap() []error }:
		wrapped = e.Unwrap()
	}
	text := err.Error()
	for _, inner := range wrapped {
		if inner != nil {
			text = strings.Replace(text, inner.Error(), spell.Of(inner), 1)
		}
	}
	return text
}

func (spell Spelling) fill(m *message) string {
	args := slices.Clone(m.args)
	for i, arg := range args {
		switch arg := arg.(type) {
		case Mention:
			args[i] = spell(arg)
		case error:
			args[i] = errors.New(spell.Of(arg))
		}
	}
	return fmt.Errorf(m.format, args...).Error()
}
