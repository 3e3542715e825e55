package jsondoc

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"math"
	"os"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// The members of a document may come in any order, so what it is shows only at its end. Its text
// therefore goes to a scratch file. One pass checks the syntax and makes a small outline, by which the
// layout is chosen. The layout's reader then streams the values that it needs from their offsets.

// jsonDocument is the reading of a text that is one JSON value.
type jsonDocument struct {
	*table.File
	text  io.ReaderAt
	lines *scan.LineReader // from which it was copied
	graph *format.Document // holds the vertices; edges are handed on as they come
}

// IsDocument reports whether a text is one JSON value, rather than one on each line.
func IsDocument(c format.Clues) bool {
	if (c.Head[0] != '{' && c.Head[0] != '[') || c.File.Live {
		return false
	}
	cursor := newJSONCursor(c.File, strings.NewReader(c.Head))
	root := cursor.outline(0)
	if errors.As(cursor.err, new(*json.SyntaxError)) {
		// A broken document deserves a message about its syntax, but a broken first line is a bad row.
		first, _, _ := strings.Cut(c.Head, "\n")
		return strings.TrimSpace(first) == "{" && strings.HasPrefix(strings.TrimSpace(c.Head[1:]), `"`)
	}
	if root.kind == arrayKind {
		startsWithArray := strings.HasPrefix(strings.TrimSpace(c.Head[1:]), "[")
		return (startsWithArray || isCytoscapeList(c.File, root)) && (cursor.err != nil || cursor.atEnd())
	}
	if cursor.err != nil {
		return strings.HasPrefix(strings.TrimSpace(c.Head[1:]), `"`) && !isBrokenRow(c.File, root, c.Head)
	}
	spansLines := strings.Contains(c.Head[:cursor.InputOffset()], "\n")
	return root.size > 0 && (spansLines || (!root.holdsOnly(plainKinds) && cursor.atEnd()))
}

// isBrokenRow reports whether a text that ends within its first object is one short line that names an edge.
func isBrokenRow(f *table.File, object *jsonValue, head string) bool {
	const short = 4 << 10
	return len(head) < short && !strings.Contains(strings.TrimSpace(head), "\n") && fits(f, object.names())
}

// ReadDocument finds the table or the graph in a JSON document, and reads it.
func ReadDocument(f *table.File, lines *scan.LineReader) error {
	return scan.WithScratchFile(func(scratch *os.File) error {
		d := &jsonDocument{File: f, text: scratch, lines: lines, graph: format.NewDocument(f, lines)}
		if _, err := io.Copy(scratch, lines); err != nil {
			return err
		}
		return d.readValues()
	})
}

func (d *jsonDocument) textFrom(offset int64) io.Reader {
	return io.NewSectionReader(d.text, offset, math.MaxInt64-offset)
}

func (d *jsonDocument) readValues() error {
	cursor := newJSONCursor(d.File, d.textFrom(0))
	if !cursor.More() && cursor.atEnd() {
		return nil
	}
	root := cursor.outline(0)
	if cursor.err != nil {
		return d.syntaxFault(cursor)
	}
	end := cursor.InputOffset()
	alone := cursor.atEnd()
	switch {
	case !alone && root.kind == objectKind && d.lineAt(root.start) == d.lineAt(end): // the first line was too long to show that more follow
		d.Summary.Format = "jsonl"
		return ReadLines(d.File, &scan.LineReader{Input: &d.Input, Source: d.textFrom(0)})
	case !alone && root.kind == objectKind:
		return d.readSequence()
	case !alone:
		return d.Fault(scan.ErrBadFile, d.lineAt(end), "more follows the JSON document; a file should hold one")
	}
	chosen, err := d.chooseReading(root)
	if err != nil {
		return err
	}
	trimPath(d.File, chosen.path)
	if err := chosen.read(); err != nil {
		return err
	}
	d.graph.EmitVertexProperties(func(id string) string { return id })
	return nil
}

// readSequence reads objects that follow each other and may span lines, as jq prints them.
func (d *jsonDocument) readSequence() error {
	d.Summary.Format = "jsonl"
	rows, cursor := newJSONTable(d.File), newJSONCursor(d.File, d.textFrom(0))
	for number := int64(1); ; number++ {
		text := cursor.value()
		if errors.Is(cursor.err, io.EOF) {
			return rows.finishAfter(nil)
		}
		if cursor.err != nil {
			return d.syntaxFault(cursor)
		}
		if err := d.Tolerate(rows.add(number, text)); err != nil {
			return err
		}
	}
}

func (d *jsonDocument) syntaxFault(cursor *jsonCursor) error {
	switch err := cursor.err; {
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return d.Fault(scan.ErrBadFile, 0, "the JSON ends in the middle of a value; the file may be cut off")
	case errors.As(err, new(*json.SyntaxError)):
		return d.Fault(scan.ErrBadFile, d.lineAt(cursor.InputOffset()), "the JSON is broken here or in the value that starts here: %v", err)
	}
	return cursor.err
}

// lineAt returns the number of the line at an offset.
func (d *jsonDocument) lineAt(offset int64) int64 {
	text, block := io.NewSectionReader(d.text, 0, offset), make([]byte, 32<<10)
	for line := int64(1); ; {
		n, err := text.Read(block)
		line += int64(strings.Count(string(block[:n]), "\n"))
		if err != nil {
			return line
		}
	}
}

// each visits the members or items of a value, which may be nil, and tolerates bad rows. They are
// numbered from 1, and messages give that number in place of a line.
func (d *jsonDocument) each(v *jsonValue, visit func(number int64, name string, text json.RawMessage) error) error {
	if v == nil {
		return nil
	}
	cursor := newJSONCursor(d.File, d.textFrom(v.start))
	err := cursor.each(v.kind, visit)
	return cmp.Or(err, cursor.err)
}

// eachObject is each for parts that must be objects.
func (d *jsonDocument) eachObject(v *jsonValue, visit func(number int64, members jsonObject) error) error {
	return d.each(v, func(number int64, _ string, text json.RawMessage) error {
		members, err := parseObject(d.File, number, text)
		if err != nil {
			return err
		}
		return visit(number, members)
	})
}
