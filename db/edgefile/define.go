package edgefile

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/internal/text/expression"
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
	case isNumber(d.name) || d.name == noColumn || d.name == "all":
		return d, errors.New("this name has a meaning wherever a column is asked for; choose another")
	case len(spec) >= maxHintSize:
		return d, fmt.Errorf("it is longer than %d KiB, so a graph could not remember it; split it into several", maxHintSize>>10)
	}
	var err error
	d.parsed, err = expression.Parse(d.text)
	return d, err
}

// gatherDefinitions puts the definitions of the options after those that the graph remembers, or in
// the place of one with the same name.
func (r *gathering) gatherDefinitions() error {
	remembered := &r.hints.definitions
	r.definitions = slices.Clone(*remembered)
	for _, spec := range r.options.Define {
		d, err := parseDefinition(spec)
		if err != nil {
			return badOption("Options.Define %.60q: %v", spec, err)
		}
		d.given = true
		at := slices.IndexFunc(r.definitions, func(other definition) bool { return other.name == d.name })
		switch {
		case at < 0:
			r.definitions = append(r.definitions, d)
			*remembered = append(*remembered, d)
			continue
		case r.definitions[at].given:
			return badOption("Options.Define gives %.40q twice; choose another name for one", d.name)
		case r.definitions[at].text != d.text:
			r.notice("this definition of %.40q holds only now; for later files the graph keeps %.60q", d.name, r.definitions[at].text)
		}
		r.definitions[at] = d
	}
	return nil
}

func (r *gathering) defines(name string) bool {
	return slices.ContainsFunc(r.definitions, func(d definition) bool { return d.name == name })
}

// defineColumns adds the defined columns. One that has the name of a column of the file takes its place.
func (f *file) defineColumns(c *columns, rows []row) error {
	for _, d := range f.reader.definitions {
		if f.exported && !d.given {
			continue
		}
		names := c.propertyNames()
		var inputs []int
		scope := f.scopeOf(c, names, rows, &inputs)
		value, err := d.parsed.Text(scope)
		if err != nil && d.given {
			return f.fault(errBadOption, c.headerLine, "Options.Define %.40q: %v", d.name, err)
		}
		if err != nil {
			f.notice(0, "the graph defines %.40q as %.60q, for which this file lacks the columns", d.name, d.text)
			continue
		}
		column := computedColumn{at: slices.Index(names, d.name), name: d.name, value: value}
		if column.at < 0 {
			column.at = c.nextComputed()
		}
		if d.parsed.IsNumber(scope) { // it has a decimal point whatever the file uses, unlike a cell that is only handed on
			column.kind = numberCell
		}
		c.computed = append(c.computed, column)
		c.inputs = append(c.inputs, inputs...)
	}
	return nil
}

// scopeOf returns the columns as variables. It adds to inputs the position of each that is used.
func (f *file) scopeOf(c *columns, names []string, rows []row, inputs *[]int) *expression.Scope {
	scope := &expression.Scope{Open: c.width == 0} // an empty file has no row to compute
	if c.header == nil {
		scope.Advice = "; set Options.Header to true if the first row names the columns"
	}
	for at, name := range names {
		if name == "" {
			continue
		}
		scope.Add(name, func() expression.Variable {
			*inputs = append(*inputs, at)
			v := expression.Variable{Text: func(r *expression.Row) string { return r.Cells[at] }}
			if f.summary.Delimiter != 0 && !c.holdsArithmetic(at) {
				v.Number = numbersAt(at, f.amountParserFor(c.computeSample(rows), at))
			}
			return v
		})
	}
	return scope
}

func (c *columns) holdsArithmetic(at int) bool {
	return slices.ContainsFunc(c.computed, func(column computedColumn) bool { return column.at == at && column.kind == numberCell })
}

// numbersAt reads a column's numbers as amounts are read, so that 1.234,50 can be computed with.
// No row teaches the parser anything, so the rows may be read in any order.
func numbersAt(at int, learnt amountParser) func(*expression.Row) float64 {
	return func(r *expression.Row) float64 {
		if isMissing(r.Cells[at]) {
			return math.NaN()
		}
		parser := learnt
		plain, err := parser.parse(r.Cells[at])
		if errors.Is(err, errMarkOrSeparator) {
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
func (f *file) assignDefined(c *columns) {
	for r := range roles {
		named := slices.ContainsFunc(f.reader.definitions, func(d definition) bool { return d.given && d.name == r.String() })
		if at := c.computedNamed(r.String()); named && f.column(r) == "" && c.isAppended(at) && !slices.Contains(c.taken(), at) {
			c.at[r] = at
		}
	}
}
