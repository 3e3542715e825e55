// Package column lets a kind of result be declared once, as a list of columns. Its JSON members, its CSV header and
// cells, its Parquet schema, and its description for OpenAPI and Python follow from that list.
//
// A declaration is a function from what decides the columns, such as the query, to a [Result]:
//
//	func loads(lengths []string) *column.Result[load] {
//		return column.Declare(
//			column.Both("vertex", column.Text, "", func(l *load) string { return l.vertex }),
//			column.Cells("length_{K}", column.Count, "The cycles of K edges", lengths, func(l *load, i int) string { return l.counts[i] }),
//		)
//	}
//
// It lists every column whatever its arguments, and marks with [Column.When] those that they leave out. So any one
// call describes them all.
package column

import (
	"iter"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/tabular"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Column is one thing that is said of an item of type T: in its JSON object, in its rows of a table, or in both.
type Column[T any] struct {
	Field
	isMember, isCell bool
	titles           []string // its columns in this table
	text             func(*T) string
	appendJSON       func([]byte, *T) []byte
	textAt           func(*T, int) string // for each of the titles
}

// Both declares a member of the object and a column of the table.
func Both[T any](name string, t *Type, help string, text func(*T) string) Column[T] {
	return Column[T]{Field: Required(name, t, help), isMember: true, isCell: true, titles: []string{name}, text: text}
}

// Member declares what only the object has. If text is nil, the caller writes the member.
func Member[T any](name string, t *Type, help string, text func(*T) string) Column[T] {
	return Both(name, t, help, text).InObject()
}

// Nested declares a member that is an array or an object. It is left out if nothing is appended.
func Nested[T any](name string, t *Type, help string, appendJSON func([]byte, *T) []byte) Column[T] {
	return Column[T]{Field: Required(name, t, help), isMember: true, appendJSON: appendJSON}
}

// Cell declares what only the table has.
func Cell[T any](name string, t *Type, help string, text func(*T) string) Column[T] {
	return Both(name, t, help, text).InTable()
}

// Cells declares a column of the table for each key, which takes the place of the pattern's end in braces.
func Cells[T any](pattern string, t *Type, help string, keys []string, text func(item *T, key int) string) Column[T] {
	c := Column[T]{Field: Optional(pattern, t, help), isCell: true, textAt: text}
	prefix, _, _ := strings.Cut(pattern, "{")
	for _, key := range keys {
		c.titles = append(c.titles, prefix+key)
	}
	return c
}

// Optional has the object leave the member out where its text is empty.
func (c Column[T]) Optional() Column[T] {
	c.IsOptional = true
	return c
}

// When makes the column optional, and says whether the table has it.
func (c Column[T]) When(isPresent bool) Column[T] {
	if !isPresent {
		c.titles = nil
	}
	return c.Optional()
}

// InObject leaves the column out of the table, for a result that has it in another place there.
func (c Column[T]) InObject() Column[T] {
	c.isCell = false
	return c
}

// InTable leaves the column out of the object.
func (c Column[T]) InTable() Column[T] {
	c.isMember = false
	return c
}

// Result writes the items of one result. It is for one goroutine.
type Result[T any] struct {
	// Seek, if set, gives an item several rows in a table. It points the item at one, from 0 on, or reports that there are no more.
	Seek func(item *T, row int) bool

	members, cells []Column[T]
	keys           []string // what goes before each member's value
	row            []string
}

// Declare returns a result with these columns, in this order.
func Declare[T any](columns ...Column[T]) *Result[T] {
	r := new(Result[T])
	for _, c := range columns {
		if c.isMember {
			r.members, r.keys = append(r.members, c), append(r.keys, `,"`+c.Name+`":`)
		}
		if c.isCell {
			r.cells = append(r.cells, c)
		}
	}
	return r
}

// Type describes an item's object.
func (r *Result[T]) Type(name string) *Type { return Object(name, fieldsOf(r.members)...) }

// Table describes the columns that a table can have.
func (r *Result[T]) Table() []Field { return fieldsOf(r.cells) }

func fieldsOf[T any](columns []Column[T]) (fields []Field) {
	for _, c := range columns {
		fields = append(fields, c.Field)
	}
	return fields
}

// AppendJSON appends an item's object, which must have a member.
func (r *Result[T]) AppendJSON(dst []byte, item *T) []byte {
	start := len(dst)
	dst = append(r.AppendMembers(dst, item), '}')
	dst[start] = '{'
	return dst
}

// AppendMembers appends an item's members, each after a comma.
func (r *Result[T]) AppendMembers(dst []byte, item *T) []byte {
	for i := range r.members {
		c := &r.members[i]
		if c.appendJSON != nil {
			start := len(dst)
			if dst = c.appendJSON(append(dst, r.keys[i]...), item); len(dst) == start+len(r.keys[i]) {
				dst = dst[:start]
			}
		} else if c.text != nil {
			if text := c.text(item); text != "" || !c.IsOptional {
				dst = c.Type.appendJSON(append(dst, r.keys[i]...), text)
			}
		}
	}
	return dst
}

func (t *Type) appendJSON(dst []byte, text string) []byte {
	switch {
	case t.isQuoted:
		return textual.AppendJSON(dst, text)
	case t.isAmount:
		return textual.AppendJSONNumber(dst, text)
	}
	return append(dst, text...)
}

// Layout returns the table's header and its types in Parquet. A name that is taken gets "prop:" before it, so the
// columns that users name must come after those that they could meet.
func (r *Result[T]) Layout() (layout tabular.Layout) {
	for _, c := range r.cells {
		for _, title := range c.titles {
			for slices.Contains(layout.Names, title) {
				title = "prop:" + title
			}
			if c.Type.isAmount {
				layout.Numbers = append(layout.Numbers, len(layout.Names))
			}
			layout.Names, layout.Kinds = append(layout.Names, title), append(layout.Kinds, c.Type.parquet)
		}
	}
	return layout
}

// Row returns the cells of the row that an item points at. They last until the next call.
func (r *Result[T]) Row(item *T) []string {
	row := r.row[:0]
	for i := range r.cells {
		c := &r.cells[i]
		for key := range c.titles {
			if c.textAt != nil {
				row = append(row, c.textAt(item, key))
			} else {
				row = append(row, c.text(item))
			}
		}
	}
	r.row = row
	return row
}

// Rows yields the cells of each of an item's rows.
func (r *Result[T]) Rows(item *T) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for row := 0; r.Seek == nil || r.Seek(item, row); row++ {
			if !yield(r.Row(item)) || r.Seek == nil {
				return
			}
		}
	}
}

// AppendCSV appends an item's rows.
func (r *Result[T]) AppendCSV(dst []byte, item *T, isExact bool) []byte {
	for cells := range r.Rows(item) {
		dst = textual.AppendCSVRow(dst, isExact, cells...)
	}
	return dst
}
