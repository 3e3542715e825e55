package query

import (
	"slices"
	"time"
)

// form ties a rule to its field: whether it is set, and how it is copied, read and written.
// A unit is that of the graph's times, or zero for dates.
type form struct {
	given func(q *Query) bool
	copy  func(to, from *Query)
	parse func(q *Query, text string, unit time.Duration) error
	print func(q *Query, unit time.Duration) []string // nil unless given
}

// single is the form of a field whose zero value means that the rule is not given.
func single[T comparable](field func(*Query) *T, n notation[T]) form {
	var zero T
	return singleIf(field, n, func(q *Query) bool { return *field(q) != zero })
}

// moment is the form of a time, which may be zero in any zone.
func moment(field func(*Query) *time.Time) form {
	return singleIf(field, dateOrNumber, func(q *Query) bool { return !field(q).IsZero() })
}

func singleIf[T any](field func(*Query) *T, n notation[T], given func(*Query) bool) form {
	return form{
		given: given,
		copy:  func(to, from *Query) { *field(to) = *field(from) },
		parse: func(q *Query, text string, unit time.Duration) (err error) {
			*field(q), err = n.parse(text, unit)
			return err
		},
		print: func(q *Query, unit time.Duration) []string {
			if !given(q) {
				return nil
			}
			return []string{n.print(*field(q), unit)}
		},
	}
}

// optional is the form of a pointer.
func optional[T any](field func(*Query) **T, n notation[T]) form {
	f := single(field, notation[*T]{
		parse: func(text string, unit time.Duration) (*T, error) {
			value, err := n.parse(text, unit)
			return &value, err
		},
		print: func(value *T, unit time.Duration) string { return n.print(*value, unit) },
	})
	f.copy = func(to, from *Query) { *field(to) = new(**field(from)) }
	return f
}

// list is the form of a rule that repeats, with any text as its values.
func list(field func(*Query) *[]string) form {
	return form{
		given: func(q *Query) bool { return len(*field(q)) > 0 },
		copy:  func(to, from *Query) { *field(to) = slices.Clone(*field(from)) },
		parse: func(q *Query, text string, _ time.Duration) error {
			*field(q) = append(*field(q), text)
			return nil
		},
		print: func(q *Query, _ time.Duration) []string { return append([]string(nil), *field(q)...) },
	}
}
