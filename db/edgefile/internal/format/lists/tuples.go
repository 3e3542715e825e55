package lists

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
	"github.com/lcdb-go/lcdb/internal/text/message"
)

// tupleList is the reading of edges as Python prints them:
//
//	('a', 'b')                       one or more a line
//	edges = [(1, 2, 0.5), (2, 1, 3)] in a list, a tuple or a set; a third number is the weight
//	OutEdgeDataView([(1, 2, {'weight': 3})])
//	{'a': ['b', 'c'], 'b': {'c': {'weight': 3}}, ('c', 'a'): 5}
//	a b {'weight': 3}                as networkx's write_edgelist has it
type tupleList struct {
	valueScanner
	held   *format.Document   // the edges, since a later one may bring a new attribute
	live   *format.EdgeStream // takes them at once if the input is live
	nested int                // tuples of tuples so far, outside any list
	told   bool               // that an element has no role
}

var (
	tuplePrefix  = scan.LazyPattern(`^([A-Za-z_][\w.]*\s*=\s*)?([A-Za-z_][\w.]*\((?:<class '\w+'>, )?)?[(\[{]`)
	networkxLine = scan.LazyPattern(`^(\([^()]*\)|[^\s(\[{]\S*?)[\s,;]+(\([^()]*\)|\S+?)[\s,;]+(\{.*)$`)
	// tuplePair matches an edge of networkx between two tuples.
	tuplePair = scan.LazyPattern(`^(\([^()]*,[^()]*\))\s+(\([^()]*,[^()]*\))\s+(\{.*)$`)
)

// IsTuples tries the opening of the text. An edge list whose names have brackets, as "(a) (b)", has no tuples.
func IsTuples(c format.Clues) bool {
	return c.File.Side == nil && strings.ContainsAny(c.Head, "([{") && (opensWithTuples(c) || countTitles(c) > 0)
}

func opensWithTuples(c format.Clues) bool {
	f := c.File
	first := f.ContentLines(c.Head, 200)
	if len(first) == 0 {
		return false
	}
	line := strings.TrimSpace(first[0])
	if (isMultiline(first) && !c.OptionsSayTable()) || tuplePair().MatchString(line) {
		return true
	}
	if !tuplePrefix().MatchString(line) {
		// Such lines are an edge list too, which is faster to read while no attribute matters.
		hasData := slices.ContainsFunc(first, func(line string) bool { return strings.Contains(line, "{'") })
		return (len(f.NamesColumns()) > 0 || (hasData && !c.OptionsSayTable())) && networkxLine().MatchString(line)
	}
	if startsWithRecord(f, c.Head) {
		return true
	}
	if !isOpeningBracket(line[0]) {
		inner := strings.TrimLeft(line[len(tuplePrefix().FindString(line)):], " ")
		return strings.Contains(line, "=") && inner == "" || strings.IndexAny(inner, `(['"`) == 0 || strings.HasSuffix(line, "])")
	}
	s := valueScanner{File: f, lines: scan.LinesOf(""), rest: line}
	v, err := s.value(0)
	if err != nil {
		opensList := strings.IndexAny(strings.TrimLeft(line[1:], " "), `(['`) == 0 || len(line) == 1
		isCut := s.rest == "" || len(line) > 4<<10
		return opensList || (isCut && line[0] == '{')
	}
	after := strings.TrimLeft(s.rest, ",; \t")
	if after == "" || after[0] == '#' {
		return len(v.items) >= 2 || (len(v.items) == 1 && v.items[0].bracket != 0)
	}
	return len(v.items) >= 2 && strings.HasPrefix(s.rest, ",") && isOpeningBracket(after[0])
}

// ReadTuples reads edges as Python prints them.
func ReadTuples(f *table.File, lines *scan.LineReader) error {
	t := &tupleList{valueScanner: valueScanner{File: f, lines: lines}, held: format.NewDocument(f, lines)}
	if f.Decimal == 0 {
		f.Decimal = '.'
	}
	if err := skipTitles(f, lines); err != nil {
		return err
	}
	text, err := f.OpeningText(lines)
	switch {
	case err != nil:
		return err
	case startsWithRecord(f, text):
		return readRecords(f, lines)
	case isMultiline(f.ContentLines(text, 200)):
		err = t.readMultiline()
	default:
		err = t.readStatements()
	}
	if err != nil {
		return err
	}
	if err := t.checkEnds(); err != nil || len(t.held.Rows) == 0 {
		return err
	}
	return t.flush()
}

func (t *tupleList) readStatements() error {
	for t.peek() != 0 {
		if err := t.Tolerate(t.readStatement()); err != nil {
			return err
		}
	}
	return t.fault()
}

// readStatement reads one edge, or one collection of them.
func (t *tupleList) readStatement() error {
	if t.take(",") || t.take(";") {
		return nil
	}
	if t.rest[0] == '(' && strings.HasSuffix(t.rest, "}") && tuplePair().MatchString(t.rest) {
		return t.readNetworkxLine()
	}
	isCall := false
	if !isOpeningBracket(t.rest[0]) {
		prefix := tuplePrefix().FindStringSubmatch(t.rest)
		if prefix == nil {
			return t.readNetworkxLine()
		}
		t.rest, isCall = t.rest[len(prefix[0])-1:], prefix[2] != ""
	}
	if err := t.Tolerate(t.readBracketed()); err != nil || !isCall {
		return err
	}
	if t.peek() != 0 && t.take(")") {
		return nil
	}
	return t.unexpected(")")
}

func (t *tupleList) readNetworkxLine() error {
	line, parts := t.rest, networkxLine().FindStringSubmatch(t.rest)
	t.rest = ""
	if parts == nil {
		return t.Fault(scan.ErrBadRow, t.lines.Number, "%.40q is not a tuple such as (1, 2)", line)
	}
	return t.addWithData(parts[1], parts[2], parts[3])
}

// addWithData takes an edge whose attributes are the text of a dict.
func (t *tupleList) addWithData(from, to, dict string) error {
	t.rest = dict
	data, err := t.value(0)
	if err != nil {
		return err
	}
	return t.add(t.lines.Number, printedValue{text: from}, printedValue{text: to}, data)
}

func (t *tupleList) readBracketed() error {
	bracket, line := t.rest[0], t.lines.Number
	t.rest = t.rest[1:]
	if next := t.peek(); bracket != '{' && !isOpeningBracket(next) && next != closingBracket(bracket) {
		t.items = 0
		edge, err := t.bracketed(bracket, 0)
		if err != nil {
			return err
		}
		return t.add(line, edge.items...)
	}
	if bracket == '(' {
		t.nested++
	}
	if t.nested > 1 {
		return t.Fault(scan.ErrAmbiguous, line, "a tuple of tuples may be several edges, or one whose ends are tuples; put all edges in one list, between [ and ]")
	}
	return t.eachItem(bracket, func() error { return t.Tolerate(t.readItem(bracket)) })
}

// readItem reads an edge in a collection, or an entry of a dict.
func (t *tupleList) readItem(bracket byte) error {
	line := t.lines.Number
	item, err := t.value(0)
	if err != nil {
		return err
	}
	if bracket != '{' || !t.take(":") {
		if item.bracket == 0 || item.keys != nil {
			return t.Fault(scan.ErrBadRow, line, "%.40q is not a tuple such as (1, 2)", item)
		}
		return t.add(line, item.items...)
	}
	value, err := t.value(0)
	switch {
	case err != nil:
		return err
	case value.bracket == 0 && item.bracket != 0:
		return t.add(line, append(item.items, value)...)
	case value.isNone() || (value.bracket != 0 && len(value.items) == 0):
		return t.DeclareVertex(line, item.String())
	case value.bracket == 0:
		return t.add(line, item, value)
	case item.bracket != 0 && len(item.items) == 2 && value.keys != nil && value.items[0].bracket == 0:
		return t.add(line, append(item.items, value)...)
	}
	return t.addSuccessors(line, item, value)
}

func (t *tupleList) addSuccessors(line int64, source, successors printedValue) error {
	isPlain := source.bracket == 0
	source = printedValue{text: source.String(), quoted: true} // spelt once, for all its edges
	for i, successor := range successors.items {
		elements := []printedValue{source, successor}
		if successors.keys != nil {
			elements = []printedValue{source, {text: successors.keys[i], quoted: true}, successor}
		} else if successor.bracket != 0 && isPlain { // a successor and its weight
			elements = append(elements[:1], successor.items...)
		}
		if err := t.add(line, elements...); err != nil {
			return err
		}
	}
	return nil
}

func (t *tupleList) add(line int64, elements ...printedValue) error {
	if len(elements) < 2 || elements[0].isNone() || elements[1].isNone() {
		return t.Fault(scan.ErrBadRow, line, "the tuple lacks a source or a target")
	}
	if elements[0].bracket == 0 && elements[1].bracket != 0 && elements[1].bracket != '(' {
		return t.addSuccessors(line, elements[0], elements[1])
	}
	if err := t.held.AddEdge(line, elements[0].String(), elements[1].String(), t.attributesOf(line, elements)...); err != nil {
		return err
	}
	if t.Live {
		return t.flush()
	}
	return nil
}

// attributesOf names what follows the ends. In (u, v, key, data), as a multigraph prints, the number is no weight.
func (t *tupleList) attributesOf(line int64, elements []printedValue) (attributes []scan.Attribute) {
	hasData := elements[len(elements)-1].bracket == '{'
	for at := 2; at < len(elements); at++ {
		element := elements[at]
		switch {
		case element.isNone():
		case element.bracket == '{':
			for i, key := range element.keys {
				if !element.items[i].isNone() {
					attributes = append(attributes, scan.Attribute{Name: key, Value: element.items[i].String()})
				}
			}
		case at == 2 && !hasData && !element.quoted && amounttext.IsNumber(element.text):
			attributes = append(attributes, scan.Attribute{Name: "weight", Value: element.text})
		default:
			name := "column_" + strconv.Itoa(at+1)
			attributes = append(attributes, scan.Attribute{Name: name, Value: element.String()})
			isChosen := t.Source+t.Target+t.Time+t.Amount+t.Label+t.Key != "" || t.Keep != nil || t.Define != nil || slices.Contains(t.KeepNamed, name)
			if !t.told && !hasData && !isChosen {
				t.told = true
				t.Notify(line, "edges lead from the first element to the second, and %.40q is not used; %v, %v, %v or %v to use it",
					element, message.Option("Label").Set(), message.Option("Time"), message.Option("Amount"), message.Option("Target").To(name))
			}
		}
	}
	return attributes
}

// flush hands on the edges that are held.
func (t *tupleList) flush() (err error) {
	rows := t.held.Rows
	t.held.Rows = nil
	if t.live == nil || len(t.live.Cells) != 2+len(t.held.Attributes) {
		if t.Source == "" && t.Target != "" {
			t.Source = "source"
		}
		t.live, err = format.NewEdgeStream(t.File, rows, slices.Clone(t.held.Attributes)...)
		if err != nil {
			return err
		}
	}
	for _, r := range rows {
		if err := t.Tolerate(t.live.Add(r.Line, r.Cells...)); err != nil {
			return err
		}
	}
	return nil
}

// checkEnds fails if the first two elements share no name, and one of them does with the third, as in ('a', 'knows', 'b').
func (t *tupleList) checkEnds() error {
	third := slices.Index(t.held.Attributes, "column_3")
	share := func(a, b int) bool {
		shared, _ := table.Overlap(t.held.Rows, a, b)
		return shared > 0
	}
	if !t.told || third < 0 || share(0, 1) || (!share(0, 2+third) && !share(1, 2+third)) {
		return nil
	}
	return t.Fault(scan.ErrAmbiguous, 0, "elements 1 and 2 would be the ends, but share no name, as one of them does with element 3; %v and %v to the positions of the ends",
		message.Option("Source").Set(), message.Option("Target"))
}
