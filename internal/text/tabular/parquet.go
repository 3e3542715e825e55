// Package tabular writes rows of text as typed Parquet, and has what the writers and the readers of tables agree on.
package tabular

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"sync"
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

// Parquet writes one file. It gathers rows into batches, and has each encoded and written on another goroutine. So it must
// be closed or abandoned before its output is.
type Parquet struct {
	layout   Layout
	gathered batch
	latest   []parsed // for each column

	// These belong to that goroutine until busy is done.
	busy   sync.WaitGroup
	writer *parquet.GenericWriter[any]
	spare  batch
	err    error
}

// batch is some rows, with their values and the bytes of those.
type batch struct {
	rows   []parquet.Row
	values []parquet.Value
	texts  []byte
}

// A batch is full at this many values, or this many bytes of text.
const batchValues, batchBytes = 1 << 15, 1 << 20

// parsed is a cell that is no text, with its value. The next row often has the same.
type parsed struct {
	cell  string
	value parquet.Value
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
	return &Parquet{writer: writer, layout: layout, latest: make([]parsed, len(group))}
}

// Write adds a row, which has a cell for each of the layout's names. It fails rather than round a time.
func (p *Parquet) Write(cells []string) error {
	b := &p.gathered
	start := len(b.values)
	for i, cell := range cells {
		if err := p.appendCell(cell, p.layout.Kinds[i], i); err != nil {
			return err
		}
	}
	for i, at := range p.layout.Numbers {
		if err := p.appendCell(cells[at], double, len(cells)+i); err != nil {
			return err
		}
	}
	if b.rows = append(b.rows, b.values[start:]); len(b.values) < batchValues && len(b.texts) < batchBytes {
		return nil
	}
	return p.handOn()
}

// handOn starts the writing of the gathered rows, and returns the error of those before them.
func (p *Parquet) handOn() error {
	if p.busy.Wait(); p.err != nil {
		return p.err
	}
	p.gathered, p.spare = batch{p.spare.rows[:0], p.spare.values[:0], p.spare.texts[:0]}, p.gathered
	p.busy.Go(func() { _, p.err = p.writer.WriteRows(p.spare.rows) })
	return nil
}

func (p *Parquet) appendCell(cell string, kind Kind, column int) error {
	switch b, latest := &p.gathered, &p.latest[column]; {
	case cell == "":
		b.values = append(b.values, parquet.NullValue().Level(0, 0, column))
	case kind == Text:
		b.texts = append(b.texts, cell...)
		b.values = append(b.values, parquet.ByteArrayValue(b.texts[len(b.texts)-len(cell):]).Level(0, 1, column))
	case cell == latest.cell:
		b.values = append(b.values, latest.value)
	default:
		value, err := parse(cell, kind)
		if err != nil {
			return err
		}
		latest.cell, latest.value = cell, value.Level(0, 1, column)
		b.values = append(b.values, latest.value)
	}
	return nil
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
	default:
		t, err := time.Parse(time.RFC3339Nano, cell)
		return parquet.Int64Value(t.UnixNano()), err
	}
}

// Close writes the last rows and the footer.
func (p *Parquet) Close() error {
	if err := p.handOn(); err != nil {
		return err
	}
	if p.busy.Wait(); p.err != nil {
		return p.err
	}
	return p.writer.Close()
}

// Abandon waits until nothing more is being written.
func (p *Parquet) Abandon() { p.busy.Wait() }
