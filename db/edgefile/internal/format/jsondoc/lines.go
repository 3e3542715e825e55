package jsondoc

import (
	"cmp"
	"encoding/json"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// jsonTable is the reading of objects as rows. Their members are the columns, which may grow.
type jsonTable struct {
	*table.File
	header []string
	column map[string]int
	held   []scan.Row // the first rows, by which the columns are judged
	table  *table.Table
	paths  []string // into nested objects, which become columns too
}

// jsonObject is the members of one object, each as it is written.
type jsonObject map[string]json.RawMessage

func newJSONTable(f *table.File) *jsonTable {
	return &jsonTable{File: f, column: map[string]int{}, paths: wantedPaths(f)}
}

// ReadLines reads JSON Lines, or one array of objects.
func ReadLines(f *table.File, lines *scan.LineReader) error {
	j := newJSONTable(f)
	head, err := lines.Head()
	if err != nil {
		return err
	}
	if strings.HasPrefix(strings.TrimLeft(head, "\ufeff \t\r\n"), "[") {
		return j.readArray(lines)
	}
	for {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return j.finishAfter(nil)
		}
		if err == nil && strings.TrimSpace(line) != "" && !scan.IsComment(line) {
			err = f.Tolerate(j.add(lines.Number, []byte(line)))
		}
		if err != nil {
			return err
		}
	}
}

// readArray numbers the objects in place of lines.
func (j *jsonTable) readArray(r io.Reader) error {
	cursor := newJSONCursor(j.File, r)
	if err := cursor.each(arrayKind, func(number int64, _ string, object json.RawMessage) error { return j.add(number, object) }); err != nil {
		return err
	}
	cursor.token() // the closing bracket
	if cursor.err != nil || !cursor.atEnd() {
		return j.Fault(scan.ErrBadFile, 0, "this is not one whole JSON array: %v", cmp.Or(cursor.err, errors.New("more follows it")))
	}
	return j.finishAfter(nil)
}

func parseObject(f *table.File, line int64, text []byte) (members jsonObject, _ error) {
	if err := json.Unmarshal(text, &members); err != nil || members == nil {
		return nil, f.Fault(scan.ErrBadRow, line, "this is not one JSON object: %.60q", text)
	}
	return members, nil
}

// jsonCell returns a valid value as a cell. A number keeps its digits, and null or no value is empty.
func jsonCell(value json.RawMessage) (cell string, kind scan.CellKind) {
	switch {
	case len(value) == 0 || value[0] == 'n':
		return "", scan.TextCell
	case value[0] == '"':
		_ = json.Unmarshal(value, &cell) // it has been checked
		return cell, scan.TextCell
	case value[0] == '{' || value[0] == '[':
		return string(value), scan.NestedCell
	}
	return string(value), scan.NumberCell
}

// text returns a member as a cell, or "" if it is absent or nested.
func (o jsonObject) text(name string) string {
	if cell, kind := jsonCell(o[name]); kind != scan.NestedCell {
		return cell
	}
	return ""
}

func jsonString(text string) json.RawMessage { return textual.AppendJSON(nil, text) }

func (j *jsonTable) add(line int64, text []byte) error {
	members, err := parseObject(j.File, line, text)
	if err != nil {
		return err
	}
	return j.addObject(line, members)
}

// addObject takes a row. It may change members.
func (j *jsonTable) addObject(line int64, members jsonObject) error {
	for _, path := range j.paths {
		if value := members.at(path); value != nil {
			members[path] = value
		}
	}
	var properties map[string]json.RawMessage
	if json.Unmarshal(members["properties"], &properties) == nil {
		delete(members, "properties")
		for name, value := range properties {
			members[table.PropertyPrefix+name] = value
		}
	}
	if members[table.KindColumn] != nil && members["from"] != nil && members["to"] == nil { // an export may have only vertices
		members["to"] = json.RawMessage("null")
	}
	columns := len(j.header)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		if _, known := j.column[name]; !known {
			j.column[name], j.header = len(j.header), append(j.header, name)
		}
	}
	if len(j.header) > format.MostAttributes {
		return j.Fault(scan.ErrBadFile, line, "the objects have more than %d different members", format.MostAttributes)
	}
	cells, kinds := make([]string, len(j.header)), make([]scan.CellKind, len(j.header))
	for at := 0; j.Side != nil && at < len(kinds); at++ {
		kinds[at] = scan.AbsentCell // unless a member follows
	}
	for name, value := range members {
		at := j.column[name]
		cells[at], kinds[at] = jsonCell(value)
	}
	j.held = append(j.held, scan.Row{Line: line, Cells: cells, Kinds: kinds})
	if j.table == nil && len(j.held) < scan.MostSampled && !j.Live {
		return nil
	}
	return j.flush(len(j.header) > columns)
}

func (j *jsonTable) flush(grown bool) error {
	if old := j.table; old == nil || grown {
		if old != nil { // the roles that are filled stay so
			j.Usual = j.Graph.Known.Columns
		}
		t, err := j.TableWith(j.header, j.held)
		if err != nil {
			return err
		}
		j.table = t
		if old != nil {
			t.Blank, t.Currencies = old.Blank, old.Currencies
			t.FirstVertex, t.HasVertices = old.FirstVertex, old.HasVertices
			if old.At[table.TimeRole] >= 0 {
				t.Times = old.Times
			}
		}
	}
	held := j.held
	j.held = j.held[:0]
	for _, r := range held {
		r.Cells = append(r.Cells, make([]string, len(j.header)-len(r.Cells))...)
		for j.Side != nil && len(r.Kinds) < len(r.Cells) {
			r.Kinds = append(r.Kinds, scan.AbsentCell)
		}
		if err := j.Tolerate(j.table.Emit(r)); err != nil {
			return err
		}
	}
	return nil
}

// finishAfter hands on the rows that are held, unless reading them has failed.
func (j *jsonTable) finishAfter(err error) error {
	if err != nil || (len(j.header) == 0 && len(j.held) == 0) {
		return cmp.Or(err, j.RequireGoodRow())
	}
	return j.flush(false)
}

var jsonPattern = scan.LazyPattern(`^((#|//).*\s+)*(\[\s*)?\{\s*"|^\[\s*\]\s*$`)

// IsLines reports whether a text starts with a JSON object.
func IsLines(c format.Clues) bool {
	return (strings.Contains(c.Head, "{") || c.Head[0] == '[') && jsonPattern().MatchString(c.Head)
}

// ReadObjects reads as rows the objects that a format hands to add, each as JSON.
func ReadObjects(f *table.File, each func(add func(line int64, object []byte) error) error) error {
	defer asUnordered(f)()
	rows := newJSONTable(f)
	return rows.finishAfter(each(rows.add))
}
