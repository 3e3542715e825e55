package table

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// definition is one entry of [Options.Define].
type definition struct {
	name, text string
	parsed     *expression.Expression
	given      bool // by the options, and not only remembered by the graph
}

func parseDefinition(spec string) (definition, error) {
	name, text, found := strings.Cut(spec, "=")
	d := definition{name: strings.TrimSpace(name), text: strings.TrimSpace(text)}
	switch {
	case !found || d.name == "" || d.text == "" || d.text[0] == '=':
		return d, errors.New("write NAME=EXPR, as in total=price*quantity")
	case amounttext.IsNumber(d.name) || d.name == scan.None || d.name == "all":
		return d, errors.New("this name has a meaning wherever a column is asked for; choose another")
	case len(spec) >= maxHintSize:
		return d, fmt.Errorf("it is longer than %d KiB, so a graph could not remember it; split it into several", maxHintSize>>10)
	}
	var err error
	d.parsed, err = expression.Parse(d.text)
	return d, err
}

// GatherDefinitions puts the definitions of the options after those that the graph remembers, or in
// the place of one with the same name.
func (r *Gathering) GatherDefinitions() error {
	remembered := &r.Hints.definitions
	r.definitions = slices.Clone(*remembered)
	for _, spec := range r.options.Define {
		d, err := parseDefinition(spec)
		if err != nil {
			return scan.BadOption("%v %.60q: %v", message.Option("Define"), spec, err)
		}
		d.given = true
		at := slices.IndexFunc(r.definitions, func(other definition) bool { return other.name == d.name })
		switch {
		case at < 0:
			r.definitions = append(r.definitions, d)
			*remembered = append(*remembered, d)
			continue
		case r.definitions[at].given:
			return scan.BadOption("%v gives %.40q twice; choose another name for one", message.Option("Define"), d.name)
		case r.definitions[at].text != d.text:
			r.Notify("this definition of %.40q holds only now; for later files the graph keeps %.60q", d.name, r.definitions[at].text)
		}
		r.definitions[at] = d
	}
	return nil
}

func (r *Gathering) defines(name string) bool {
	return slices.ContainsFunc(r.definitions, func(d definition) bool { return d.name == name })
}

// defineColumns adds the defined columns. One that has the name of a column of the file takes its place.
func (f *File) defineColumns(c *Columns, rows []scan.Row) error {
	for _, d := range f.Graph.definitions {
		if f.Exported && !d.given {
			continue
		}
		names := c.propertyNames()
		var inputs []int
		scope := f.scopeOf(c, names, rows, &inputs)
		value, err := d.parsed.Text(scope)
		if err != nil && d.given {
			return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v %.40q: %v", message.Option("Define"), d.name, err)
		}
		for end := range TargetRole + 1 {
			if err != nil && f.Usual[end.String()] == d.name && Column(&f.Settings, end) == "" && len(rows) > 0 {
				return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph defines its %s as %.60q, for which this file lacks the columns; %v anew, or %v",
					end, d.text, message.Option("Define").Set(), end.Field().To("a column"))
			}
		}
		if err != nil {
			f.Notify(0, "the graph defines %.40q as %.60q, for which this file lacks the columns", d.name, d.text)
			continue
		}
		column := ComputedColumn{At: slices.Index(names, d.name), name: d.name, value: value}
		column.converts = slices.ContainsFunc(inputs, func(at int) bool { return tellsOfConversion(c.Name(at)) })
		if column.At < 0 {
			column.At = c.nextComputed()
		}
		if d.parsed.IsNumber(scope) { // it has a decimal point whatever the file uses, unlike a cell that is only handed on
			column.kind = scan.NumberCell
		}
		c.Computed = append(c.Computed, column)
		c.inputs = append(c.inputs, inputs...)
	}
	return nil
}

// isNamedByDefinition reports whether a definition of the options computes with cells of a row, which is then the header.
func (f *File) isNamedByDefinition(r scan.Row) bool {
	return slices.ContainsFunc(f.Graph.definitions, func(d definition) bool {
		if !d.given {
			return false
		}
		c := newColumns(r.Cells, r.Line, len(r.Cells))
		var inputs []int
		_, err := d.parsed.Text(f.scopeOf(c, c.propertyNames(), nil, &inputs))
		return err == nil && slices.ContainsFunc(inputs, func(at int) bool { return at < len(r.Cells) && r.Cells[at] != "" })
	})
}

// scopeOf returns the columns as variables. It adds to inputs the position of each that is used.
func (f *File) scopeOf(c *Columns, names []string, rows []scan.Row, inputs *[]int) *expression.Scope {
	scope := &expression.Scope{Open: c.width == 0} // an empty file has no row to compute
	if c.header == nil {
		scope.Advice = message.New("%v if the first row names the columns", message.Option("Header").Set("true"))
	}
	for at, name := range names {
		if name == "" {
			continue
		}
		scope.Add(name, func() expression.Variable {
			*inputs = append(*inputs, at)
			v := expression.Variable{Text: func(r *expression.Row) string { return r.Cells[at] }}
			if f.Summary.Delimiter != 0 && !c.holdsArithmetic(at) {
				v.Number = numbersAt(at, f.amountParserFor(c.computeSample(rows), at))
			}
			return v
		})
	}
	return scope
}

func (c *Columns) holdsArithmetic(at int) bool {
	return slices.ContainsFunc(c.Computed, func(column ComputedColumn) bool { return column.At == at && column.kind == scan.NumberCell })
}

// numbersAt reads a column's numbers as amounts are read, so that 1.234,50 can be computed with.
// No row teaches the parser anything, so the rows may be read in any order.
func numbersAt(at int, learnt amounttext.Parser) func(*expression.Row) float64 {
	return func(r *expression.Row) float64 {
		if IsMissing(r.Cells[at]) {
			return math.NaN()
		}
		parser := learnt
		plain, err := parser.Parse(r.Cells[at])
		if errors.Is(err, amounttext.ErrMarkOrSeparator) {
			r.Label = uint32(at + 1)
		}
		if err != nil {
			return math.NaN()
		}
		number, _ := strconv.ParseFloat(plain, 64) // it has been checked
		return number
	}
}

// assignDefined gives each open role to a definition of the options that is named after it.
func (f *File) assignDefined(c *Columns) {
	for r := range roles {
		named := slices.ContainsFunc(f.Graph.definitions, func(d definition) bool { return d.given && d.name == r.String() })
		if at := c.computedNamed(r.String()); named && Column(&f.Settings, r) == "" && c.isAppended(at) && !slices.Contains(c.taken(), at) {
			c.At[r] = at
		}
	}
}

// defineWayBack adds the column for the amount of the edge back, if the options or the graph ask for one.
func (f *File) defineWayBack(c *Columns, rows []scan.Row) error {
	option, remembered := message.Option("Reverse"), &f.Graph.Hints.reverse
	text := f.Reverse
	if text == "" && !f.Exported {
		text = *remembered
	}
	switch {
	case text == "" || text == scan.None || c.width == 0:
		return nil
	case f.Undirected:
		return f.Fault(scan.ErrBadOption, 0, "%v gives each direction an amount of its own, so it does not go with %v", option, message.Option("Undirected"))
	case c.At[amountRole] < 0 && f.Reverse != "":
		return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v needs the amount of the way there too; %v", option, message.Option("Amount").Set("a column"))
	}
	d, err := parseDefinition("back=" + text)
	column := ComputedColumn{At: c.nextComputed(), name: text}
	if err == nil {
		scope := f.scopeOf(c, c.propertyNames(), rows, &c.inputs)
		column.value, err = d.parsed.Text(scope)
		if err == nil && d.parsed.IsNumber(scope) {
			column.kind = scan.NumberCell
		}
	}
	if err != nil && f.Reverse == "" {
		return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph gives each row an edge back with the amount %.60q, for which this file lacks the columns; %v",
			text, option.Set("an expression, or none"))
	}
	if err != nil {
		return f.Fault(scan.ErrBadOption, c.HeaderLine, "%v %.60q: %v", option, text, err)
	}
	c.Computed, c.amountBack = append(c.Computed, column), column.At
	*remembered = cmp.Or(*remembered, text)
	return nil
}
