package lists

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format/jsondoc"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// Python prints a table as a dict for each row, one a line or all in a list. They are read as JSON's objects are.
//
//	[{'from': 'a', 'to': 'b', 'amount': 5}, {'from': 'b', 'to': 'a', 'amount': 4}]

var recordsOpening = scan.LazyPattern(`^([A-Za-z_][\w.]*\s*=\s*)?[\[(]?\s*\{`)

// startsWithRecord tells the dict of a row from one that gives the successors of each vertex. A row is in a
// list, or names the ends, or has the same keys as the dict after it.
func startsWithRecord(f *table.File, text string) bool {
	text = strings.Join(f.ContentLines(text, scan.MostSampled), "\n")
	opening := recordsOpening().FindString(strings.TrimSpace(text))
	if opening == "" {
		return false
	}
	s := valueScanner{File: f, lines: scan.LinesOf(strings.TrimSpace(text)[len(opening)-1:])}
	first, err := s.value(0)
	if err != nil || first.keys == nil {
		return false
	}
	hasPlainValue := slices.ContainsFunc(first.items, func(v printedValue) bool { return v.bracket == 0 })
	if strings.ContainsAny(opening, "[(") || (f.Source != "" && f.Source != "source") || (hasPlainValue && f.NamesEnds(scan.Row{Cells: first.keys})) {
		return true
	}
	s.take(",")
	second, err := s.value(0)
	return err == nil && hasPlainValue && len(first.keys) > 1 && slices.Equal(first.keys, second.keys)
}

func readRecords(f *table.File, lines *scan.LineReader) error {
	s := valueScanner{File: f, lines: lines}
	return jsondoc.ReadObjects(f, func(add func(int64, []byte) error) error {
		readRecord := func() error {
			line := lines.Number
			record, err := s.value(0)
			if err != nil {
				return err
			}
			if record.keys == nil {
				return f.Tolerate(f.Fault(scan.ErrBadRow, line, "%.40q is not a dict, as the first row is", record))
			}
			return f.Tolerate(add(line, record.appendJSON(nil)))
		}
		for next := s.peek(); next != 0; next = s.peek() {
			var err error
			switch prefix := tuplePrefix().FindStringSubmatch(s.rest); {
			case s.take(","):
			case prefix != nil && prefix[1] != "":
				s.rest = s.rest[len(prefix[1]):]
			case s.take("[") || s.take("("):
				err = s.eachItem(next, readRecord)
			default:
				err = readRecord()
			}
			if err != nil {
				return err
			}
		}
		return s.fault()
	})
}

// appendJSON keeps dicts and lists nested. A tuple becomes a name.
func (v printedValue) appendJSON(text []byte) []byte {
	switch {
	case v.isNone():
		return append(text, "null"...)
	case v.bracket == 0 && !v.quoted && amounttext.IsNumber(v.text) && json.Valid([]byte(v.text)):
		return append(text, v.text...)
	case v.bracket == 0 || v.bracket == '(':
		return textual.AppendJSON(text, v.String())
	}
	brackets := "[]"
	if v.keys != nil {
		brackets = "{}"
	}
	text = append(text, brackets[0])
	for i, item := range v.items {
		if i > 0 {
			text = append(text, ',')
		}
		if v.keys != nil {
			text = append(textual.AppendJSON(text, v.keys[i]), ':')
		}
		text = item.appendJSON(text)
	}
	return append(text, brackets[1])
}
