// Package tabular writes rows of text as typed Parquet.
package tabular

import (
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/parquet-go/parquet-go"
)

// Kind is the type of a column. An empty cell is null in all of them.
type Kind int

// The kinds, by how their cells are written.
const (
	Text    Kind = iota
	Integer      // in decimal
	Date         // in RFC 3339
)

// Parquet writes one file.
type Parquet struct {
	writer *parquet.GenericWriter[any]
	kinds  []Kind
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

// NewParquet starts a file with the given columns, whose names must differ.
func NewParquet(w io.Writer, names []string, kinds []Kind) *Parquet {
	group := orderedGroup{parquet.Group{}, names}
	for i, name := range names {
		nodes := [...]parquet.Node{Text: parquet.String(), Integer: parquet.Int(64), Date: parquet.Timestamp(parquet.Nanosecond)}
		group.Group[name] = parquet.Optional(nodes[kinds[i]])
	}
	schema := parquet.NewSchema("lcdb", group)
	return &Parquet{writer: parquet.NewGenericWriter[any](w, schema, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(1<<20)), kinds: kinds}
}

// Write adds a row.
func (p *Parquet) Write(cells []string) error {
	p.row = p.row[:0]
	for i, cell := range cells {
		value, defined := parquet.NullValue(), 1
		switch {
		case cell == "":
			defined = 0
		case p.kinds[i] == Integer:
			n, err := strconv.ParseInt(cell, 10, 64)
			if err != nil {
				return err
			}
			value = parquet.Int64Value(n)
		case p.kinds[i] == Date:
			t, err := time.Parse(time.RFC3339Nano, cell)
			if err != nil {
				return err
			}
			value = parquet.Int64Value(t.UnixNano())
		default:
			value = parquet.ByteArrayValue([]byte(cell))
		}
		p.row = append(p.row, value.Level(0, defined, i))
	}
	_, err := p.writer.WriteRows([]parquet.Row{p.row})
	return err
}

// Close writes the footer.
func (p *Parquet) Close() error { return p.writer.Close() }
