// Package tabular writes rows of text as typed Parquet, and has what the writers and the readers of tables agree on.
package tabular

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/parquet-go/parquet-go"
)

// Kind is the type of a column. An empty cell is null in all of them.
type Kind int

// The kinds, by how their cells are written.
const (
	Text     Kind = iota
	Integer       // in decimal
	Date          // in RFC 3339, stored in microseconds
	NanoDate      // in RFC 3339, stored in nanoseconds, which Spark does not read by default
	Unsigned      // in decimal
	double        // of a numeric copy
)

// NeedsNanoseconds reports whether a time needs a column of kind [NanoDate].
func NeedsNanoseconds(t time.Time) bool { return t.Nanosecond()%1000 != 0 }

// Layout describes the columns of a file.
type Layout struct {
	Names []string // which must differ
	Kinds []Kind
	// Numbers has the positions of text columns that hold decimal numbers. Each gets a copy as a
	// double, after all other columns, so that tools can add them up while the text keeps the digits.
	Numbers []int
}

// NumberSuffix follows a column's name in the name of its numeric copy.
const NumberSuffix = "_number"

// CopiesKey is the key in a file's metadata that lists its numeric copies, with commas between them.
const CopiesKey = "lcdb.copies"

// Parquet writes one file.
type Parquet struct {
	writer *parquet.GenericWriter[any]
	layout Layout
	row    parquet.Row
}

// orderedGroup keeps its columns in the given order, where a Group would sort them.
type orderedGroup struct {
	parquet.Group
	names []string
}

func (g orderedGroup) Fields() []parquet.Field {
	return slices.SortedFunc(slices.Values(g.Group.Fields()), func(a, b parquet.Field) int {
		return slices.Index(g.names, a.Name()) - slices.Index(g.names, b.Name())
	})
}

// NewParquet starts a file.
func NewParquet(w io.Writer, layout Layout) *Parquet {
	nodes := [...]parquet.Node{
		Text:     parquet.String(),
		Integer:  parquet.Int(64),
		Unsigned: parquet.Uint(64),
		Date:     parquet.Timestamp(parquet.Microsecond),
		NanoDate: parquet.Timestamp(parquet.Nanosecond),
	}
	group := parquet.Group{}
	for i, name := range layout.Names {
		group[name] = parquet.Optional(nodes[layout.Kinds[i]])
	}
	var copies []string
	for _, at := range layout.Numbers {
		name := layout.Names[at] + NumberSuffix
		for group[name] != nil {
			name += "_"
		}
		group[name] = parquet.Optional(parquet.Leaf(parquet.DoubleType))
		copies = append(copies, name)
	}
	schema := parquet.NewSchema("lcdb", orderedGroup{group, slices.Concat(layout.Names, copies)})
	writer := parquet.NewGenericWriter[any](w, schema, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<20))
	if copies != nil {
		writer.SetKeyValueMetadata(CopiesKey, strings.Join(copies, ","))
	}
	return &Parquet{writer: writer, layout: layout}
}

// Write adds a row, which has a cell for each of the layout's names. It fails rather than round a time.
func (p *Parquet) Write(cells []string) error {
	p.row = p.row[:0]
	for i, cell := range cells {
		if err := p.appendCell(cell, p.layout.Kinds[i]); err != nil {
			return err
		}
	}
	for _, at := range p.layout.Numbers {
		if err := p.appendCell(cells[at], double); err != nil {
			return err
		}
	}
	_, err := p.writer.WriteRows([]parquet.Row{p.row})
	return err
}

func (p *Parquet) appendCell(cell string, kind Kind) error {
	column := len(p.row)
	if cell == "" {
		p.row = append(p.row, parquet.NullValue().Level(0, 0, column))
		return nil
	}
	value, err := parse(cell, kind)
	p.row = append(p.row, value.Level(0, 1, column))
	return err
}

func parse(cell string, kind Kind) (parquet.Value, error) {
	switch kind {
	case Integer:
		n, err := strconv.ParseInt(cell, 10, 64)
		return parquet.Int64Value(n), err
	case Unsigned:
		n, err := strconv.ParseUint(cell, 10, 64)
		return parquet.Int64Value(int64(n)), err
	case double:
		x, err := strconv.ParseFloat(cell, 64)
		return parquet.DoubleValue(x), err
	case Date:
		t, err := time.Parse(time.RFC3339Nano, cell)
		if NeedsNanoseconds(t) {
			err = fmt.Errorf("the time %s does not fit a column of microseconds", cell)
		}
		return parquet.Int64Value(t.UnixMicro()), err
	case NanoDate:
		t, err := time.Parse(time.RFC3339Nano, cell)
		return parquet.Int64Value(t.UnixNano()), err
	default:
		return parquet.ByteArrayValue([]byte(cell)), nil
	}
}

// Close writes the footer.
func (p *Parquet) Close() error { return p.writer.Close() }
