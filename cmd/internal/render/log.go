package render

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"iter"
	"maps"
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// LogFormats lists the formats of a [Log].
var LogFormats = []string{"text", "jsonl", "csv"}

// LogForms describes what a [Log] writes.
var LogForms = func() column.Forms {
	members := slices.Concat(column.Declare(entryColumns()...).Type("").Members, CycleForms.Line.Members)
	table := logTable(NewStream(Style{}, db.Info{}, query.Query{}), nil).Table()
	return column.Forms{Line: column.Object("LogEntry", members...), Tables: [][]column.Field{table}}
}()

// entryColumns declares what an entry has beside its cycle.
func entryColumns() []column.Column[cycleItem] {
	event := *column.Text
	event.Choices = []string{string(index.Came), string(index.Went)}
	return []column.Column[cycleItem]{
		column.Both("seq", column.Integer, "The entry's number, from 1 on without gaps", func(c *cycleItem) string { return strconv.FormatInt(c.entry.Seq, 10) }),
		column.Both("event", &event, "", func(c *cycleItem) string { return string(c.entry.Event) }),
		column.Both("at", column.Text, "The time of its commit, in RFC 3339", func(c *cycleItem) string { return edgefile.FormatTime(c.entry.At, 0) }),
	}
}

// logTable declares the rows of entries: those of their cycles, which seq numbers. The given properties have columns, and the others share one.
func logTable(s *Stream, properties []string) *column.Result[cycleItem] {
	others := column.Cell("other_properties", column.Text, "Those that have no column, as a JSON object", func(c *cycleItem) string {
		rest := maps.Clone(c.edges[c.at].Properties)
		maps.DeleteFunc(rest, func(name, _ string) bool { return slices.Contains(properties, name) })
		if len(rest) == 0 {
			return ""
		}
		return string(textual.AppendJSONObject(nil, rest))
	}).When(s.perEdge)
	columns := entryColumns()
	for _, c := range s.cycleColumns() {
		switch c.Name {
		case "cycle", "path":
		case "{property}":
			columns = append(columns, others, c)
		default:
			columns = append(columns, c)
		}
	}
	table := column.Declare(columns...)
	table.Seek = (*cycleItem).seek
	return table
}

// Log writes the entries of an index's log, in one of [LogFormats].
//
// An entry may be older or newer than any one description of the graph. So a table of edges has a column for every
// attribute that an edge can have, and one for the properties that the graph did not have at the first entry.
type Log struct {
	style    Style
	name     string
	describe func() (db.Info, error)

	query      query.Query
	properties []string // that have columns
	isCurrent  bool     // the graph has been described since the reader last waited
	isHeaded   bool
	cycles     *Stream
	result     *column.Result[cycleItem] // the table, or else what goes before a cycle's members
	item       cycleItem
}

// NewLog returns a writer for the log of the named index. describe gives the graph as it is then, and is called again whenever
// a follower has caught up: an empty graph does not yet know its columns or the unit of its times.
func NewLog(style Style, name string, describe func() (db.Info, error)) *Log {
	return &Log{style: style, name: name, describe: describe}
}

func (l *Log) refresh() error {
	if l.isCurrent {
		return nil
	}
	info, err := l.describe()
	if err != nil {
		return err
	}
	if l.cycles == nil {
		x, isThere := IndexNamed(info, l.name)
		if !isThere {
			return fmt.Errorf("%w: %s", db.ErrNoIndex, textual.Name(l.name))
		}
		l.query, l.properties = x.Query, info.Properties
	}
	if l.style.Format == "csv" {
		info.WithTime, info.WithAmount, info.WithLabel, info.Keyed, info.Properties = 1, 1, 1, true, l.properties
		l.cycles = NewStream(l.style, info, l.query)
		l.result = logTable(l.cycles, l.properties)
	} else {
		l.cycles, l.result = NewStream(l.style, info, l.query), column.Declare(entryColumns()...)
	}
	l.isCurrent = true
	return nil
}

func (l *Log) appendHeader(dst []byte) []byte {
	if l.isHeaded || l.style.Format != "csv" {
		return dst
	}
	l.isHeaded = true
	return textual.AppendCSVRow(dst, l.style.Exact, l.result.Layout().Names...)
}

// Append appends an entry, and the header if it is the first.
func (l *Log) Append(dst []byte, e db.LogEntry) ([]byte, error) {
	if err := l.refresh(); err != nil {
		return dst, err
	}
	l.isCurrent = !e.IsLatest
	switch l.style.Format {
	case "csv":
		l.item = l.cycles.rowsOf(e.Seq, e.Cycle)
		l.item.entry = &e
		return l.result.AppendCSV(l.appendHeader(dst), &l.item, l.style.Exact), nil
	case "jsonl":
		l.item = cycleItem{entry: &e}
		dst = l.result.AppendJSON(dst, &l.item)
		joint := len(dst) - len("}")
		dst = l.cycles.Append(dst[:joint], e.Cycle)
		dst[joint] = ',' // for the cycle's opening brace
		return dst, nil
	}
	return l.cycles.Append(fmt.Appendf(dst, "%d  %s  %s  ", e.Seq, e.At.UTC().Format("2006-01-02T15:04:05Z"), e.Event), e.Cycle), nil
}

// Write writes entries, and holds none back while it waits for more. A failure before the first leaves nothing written.
func (l *Log) Write(w io.Writer, entries iter.Seq2[db.LogEntry, error]) error {
	out := bufio.NewWriterSize(w, 64<<10)
	err := each(entries, func(e db.LogEntry) error {
		text, err := l.Append(out.AvailableBuffer(), e)
		if err == nil {
			_, err = out.Write(text)
		}
		if err == nil && e.IsLatest {
			err = out.Flush()
		}
		return err
	})
	if err == nil && l.cycles == nil {
		if err = l.refresh(); err == nil {
			_, err = out.Write(l.appendHeader(nil))
		}
	}
	return cmp.Or(out.Flush(), err)
}
