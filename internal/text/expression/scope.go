package expression

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"
)

// wholeScope is expr's name for the scope, as in $env["Amount Paid"].
const wholeScope = "$env"

// shadowPrefix comes before the name of a column if the scope has that name already.
const shadowPrefix = "prop:"

// NoTime is the value of a time that is missing.
const NoTime = math.MinInt64

// Variable says how to get a value from a row. It is one of four things:
//
//   - a cell has Text, which is empty if it is missing, and may have Number as a quicker [ParseNumber] of that
//   - a number has only Number, which is NaN if it is missing
//   - a time has Time, in nanoseconds since 1970
//   - an object has Members
type Variable struct {
	Text    func(*Row) string
	Number  func(*Row) float64
	Time    func(*Row) int64
	Members *Scope
	// OnNumber, if set, is called when an expression that takes the cell for a number is compiled.
	OnNumber func()
}

// Scope is the names that an expression can use.
type Scope struct {
	// TimeUnit is the unit of times that are numbers, or zero if they are dates.
	TimeUnit time.Duration
	// Open makes a name that the scope lacks a missing value, and lets a date stand beside any number.
	// It is for rows that may yet get what they lack, and for an expression that was accepted earlier.
	Open bool
	// Advice follows the names in the error for one that the scope lacks.
	Advice error

	names, reserved []string
	bindings        []func() Variable
}

// Add gives the scope a name. bind is called each time that an expression uses it. If the name is taken,
// the variable is called prop:NAME.
func (s *Scope) Add(name string, bind func() Variable) {
	for s.Has(name) {
		name = shadowPrefix + name
	}
	s.names = append(s.names, name)
	s.bindings = append(s.bindings, bind)
}

// Reserve takes a name without giving it a variable.
func (s *Scope) Reserve(name string) { s.reserved = append(s.reserved, name) }

// Has reports whether a name is taken.
func (s *Scope) Has(name string) bool {
	return slices.Contains(s.names, name) || slices.Contains(s.reserved, name)
}

func (s *Scope) variable(name string) (Variable, error) {
	switch found := Find(s.names, name); {
	case len(found) == 1 || (len(found) > 1 && s.Open):
		return s.bindings[found[0]](), nil
	case len(found) > 1:
		return Variable{}, fmt.Errorf("%s could be %q or %q; choose one in brackets, as in %s[%[2]q]", name, s.names[found[0]], s.names[found[1]], wholeScope)
	case s.Open:
		return Variable{Text: func(*Row) string { return "" }}, nil
	}
	if owners := s.ownersOf(name); owners != nil {
		return Variable{}, fmt.Errorf("%.60q belongs to a vertex; write %s", name, strings.Join(owners, " or "))
	}
	if s.Advice == nil {
		return Variable{}, fmt.Errorf("there is no %.60q; the names are %s", name, List(s.names))
	}
	return Variable{}, fmt.Errorf("there is no %.60q; the names are %s; %w", name, List(s.names), s.Advice)
}

// ownersOf returns the ways to a name through the objects that have it, such as source.country. It binds
// every variable, so it is only for an expression that has a name which the scope lacks.
func (s *Scope) ownersOf(name string) (paths []string) {
	for at, bind := range s.bindings {
		if members := bind().Members; members != nil && Find(members.names, name) != nil {
			paths = append(paths, s.names[at]+"."+name)
		}
	}
	return paths
}

// Find returns the positions of the columns that go by a name: the one that has it, or else those
// that have it in lower case, with _ for what is no letter or digit.
func Find(columns []string, name string) (found []int) {
	if at := slices.Index(columns, name); at >= 0 {
		return []int{at}
	}
	for at, column := range columns {
		if alias(column) != "" && alias(column) == collapse(name) && (!isIdentifier(column) || strings.ToLower(column) == name) {
			found = append(found, at)
		}
	}
	return found
}

// List writes columns for a message, each as an expression can name it.
func List(columns []string) string {
	const mostShown = 60
	var shown []string
	for _, column := range columns[:min(len(columns), mostShown)] {
		switch short := alias(column); {
		case isIdentifier(column):
			shown = append(shown, column)
		case isIdentifier(short) && len(Find(columns, short)) == 1 && !slices.Contains(columns, short):
			shown = append(shown, short)
		default:
			shown = append(shown, "["+strconv.Quote(column)+"]")
		}
	}
	if len(columns) > mostShown {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}

func isSeparator(c rune) bool { return !unicode.IsLetter(c) && !unicode.IsDigit(c) }

func isIdentifier(name string) bool {
	for at, c := range name {
		if (isSeparator(c) && c != '_') || (at == 0 && unicode.IsDigit(c)) {
			return false
		}
	}
	return name != ""
}

// collapse joins the words of a name by single underscores, so that amount__eur_ is amount_eur.
func collapse(name string) string { return strings.Join(strings.FieldsFunc(name, isSeparator), "_") }

func alias(column string) string { return strings.ToLower(collapse(column)) }
