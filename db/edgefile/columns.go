package edgefile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// Column names that an export uses, and that a reader honors without being asked.
const (
	// propertyPrefix marks a column to keep as a property.
	propertyPrefix = "prop:"
	// vertexPrefix marks a column that holds a property of vertices, in a file that has kindColumn.
	vertexPrefix = "vertex:"
	// kindColumn says what each row is: a directed or an undirected edge, or a vertex.
	kindColumn = "lcdb_kind"
	// escapedColumn says that a cell which starts with an apostrophe holds escaped text after it.
	// Exported files have this name in them, so it cannot change.
	escapedColumn = "lcdb_guarded"
)

// longUnits gives the units that an export states by the name of its column of times. In another
// file such a name could mean anything.
var longUnits = map[string]time.Duration{"time_m": time.Minute, "time_h": time.Hour, "time_d": 24 * time.Hour}

// columns says which cell of a row is what. A position of -1 means none.
type columns struct {
	header     []string // nil if there is none
	headerLine int64
	width      int // of the file, without computed columns

	at          [roles]int
	clock       int // the time of day, where the time column holds only the date
	kind        int
	currency    int
	unconverted int    // the currency of amounts that are not converted
	arrow       string // that stands between the ends
	kept        []keptColumn
	ofVertices  []keptColumn // the properties on an export's rows of vertices
	needed      int          // cells that a row must have
	attributed  bool         // an edge may have more than its ends

	computed []computedColumn // in the order of computing
	inputs   []int            // the columns that definitions read
	parts    [2][]int         // of each end that is made of several columns

	times   timetext.Column
	sampled bool // times has learnt from a value
	amounts amountParser
	rates   map[string]factor
}

func newColumns(header []string, headerLine int64, width int) *columns {
	return &columns{header: header, headerLine: headerLine, width: width, at: [roles]int{-1, -1, -1, -1, -1}, clock: -1, kind: -1, currency: -1, unconverted: -1}
}

func (c *columns) name(at int) string {
	if at < len(c.header) && c.header[at] != "" {
		return c.header[at]
	}
	for _, column := range c.computed {
		if column.at == at {
			return column.name
		}
	}
	return "column " + strconv.Itoa(at+1)
}

// allNames returns the name for each position, or "" if it has no column.
func (c *columns) allNames() []string {
	names := make([]string, c.nextComputed())
	for at := range names {
		if at < c.width || at >= c.firstComputed() {
			names[at] = c.name(at)
		}
	}
	return names
}

// taken returns the columns that an edge has already, so that they need not be properties.
func (c *columns) taken() []int { return append(c.at[:], c.clock, c.kind) }

// claimed returns the columns that are not free for a further role.
func (c *columns) claimed() []int {
	return slices.Concat(c.taken(), c.parts[sourceRole], c.parts[targetRole])
}

// read returns the columns that a row cannot do without.
func (c *columns) read() []int { return slices.Concat(c.claimed(), c.inputs, []int{c.currency}) }

func cellsAt(rows []row, at int) (cells []string) {
	for _, r := range rows {
		if at >= 0 && at < len(r.cells) && r.cells[at] != "" {
			cells = append(cells, r.cells[at])
		}
	}
	return cells
}

// valuesAt is cellsAt without the words that stand for a missing value, which prove nothing.
func valuesAt(rows []row, at int) []string { return slices.DeleteFunc(cellsAt(rows, at), isMissing) }

// assignColumns says what each column of a table of edges is for.
func (f *file) assignColumns(header []string, headerLine int64, rows []row) (*columns, error) {
	c := newColumns(header, headerLine, max(len(header), usualWidth(rows)))
	c.kind = slices.Index(header, kindColumn)
	f.exported = f.exported || c.kind >= 0
	if f.exported && f.Like != nil && !f.reader.hints.isEmpty() && f.summary.Columns == nil {
		f.notice(0, "this is an export, so what the graph defines, joins or converts is not done again")
	}
	if err := f.readArrows(c, rows); err != nil {
		return nil, err
	}
	if err := f.defineColumns(c, rows); err != nil {
		return nil, err
	}
	rows = c.computeSample(rows)
	if err := f.assignRoles(c, rows); err != nil {
		return nil, err
	}
	f.prepareParsers(c, rows)
	if err := f.findCurrency(c, len(rows)); err != nil {
		return nil, err
	}
	if err := f.keepColumns(c); err != nil {
		return nil, err
	}
	c.unconverted = unconvertedColumn(c)
	c.needed = slices.Max(slices.DeleteFunc(c.read(), c.isAppended)) + 1
	c.attributed = slices.Max(c.taken()) >= 2 || c.kept != nil
	f.recordColumns(c)
	return c, f.requireAsInGraph(c, len(rows))
}

// findColumn returns the position of the column that an option names.
func (f *file) findColumn(c *columns, option, spec string) (int, error) {
	if at := c.computedNamed(spec); at >= 0 {
		return at, nil
	}
	at := namedColumn(spec, c.header)
	switch {
	case at >= 0 && (at < c.width || c.width == 0):
		return at, nil
	case c.header == nil:
		return 0, f.fault(errBadOption, 0, "%s %q: there is no header and there are %d columns; give a position from 1", option, spec, c.width)
	}
	return 0, f.fault(errBadOption, c.headerLine, "%s %q: no such column; the columns are %s", option, spec, excerpt(c.header))
}

// assignRoles gives each role its column: the one that an option names, or the one that the graph has
// for it, or else the one with the most usual name. Without a header, only the ends of the edge are assumed.
func (f *file) assignRoles(c *columns, rows []row) error {
	if err := f.assignGiven(c); err != nil {
		return err
	}
	f.assignDefined(c)
	if at := slices.IndexFunc(c.header, func(name string) bool { return fold(name) == "type" }); c.kind < 0 && at >= 0 {
		if kinds := cellsAt(rows, at); len(kinds) > 0 && !slices.ContainsFunc(kinds, func(kind string) bool {
			return !strings.EqualFold(kind, "directed") && !strings.EqualFold(kind, "undirected")
		}) {
			c.kind = at
		}
	}
	for at, name := range c.allNames() {
		for r := range roles {
			if name != "" && name == f.usual[r.String()] && f.column(r) == "" && c.at[r] < 0 && !slices.Contains(c.taken(), at) {
				c.at[r] = at
			}
		}
	}
	f.joinOpenEnds(c)
	if err := f.nameEnds(c, c.headerLine, rows); err != nil {
		return err
	}
	if f.exported && f.Time == "" && c.at[timeRole] < 0 {
		c.at[timeRole] = slices.IndexFunc(c.header, func(name string) bool { return longUnits[name] != 0 })
	}
	for r := timeRole; r < roles; r++ {
		if f.column(r) == "" && c.at[r] < 0 {
			c.at[r] = bestColumn(r, c.header, c.claimed())
		}
	}
	f.assignCreationTime(c, rows)
	f.assignNumberedPair(c, rows)
	f.assignAfterIndex(c, rows)
	return f.assignEnds(c, c.headerLine)
}

// assignCreationTime takes a column like createTime for the time, if no other is that. Such a column is
// often incidental, so it is left alone where it would raise a question, or change what a graph holds.
func (f *file) assignCreationTime(c *columns, rows []row) {
	if f.Time != "" || c.at[timeRole] >= 0 || (f.Like != nil && f.usual["time"] == "") {
		return
	}
	at := bestNamed(creationTimeNames, c.header, c.claimed())
	inDoubt := func(value string) bool {
		if isNumber(value) {
			return f.TimeUnit == 0 && len(value) != len("1700000000")
		}
		return strings.IndexByte(value, '-') != len("2024") || !timetext.IsDate(value)
	}
	values := valuesAt(rows, at)
	if len(values) == 0 && len(rows) > 0 {
		return
	}
	if f.TimeFormat != "" || !slices.ContainsFunc(values, inDoubt) {
		c.at[timeRole] = at
	}
}

// assignGiven fills the roles that the options give.
func (f *file) assignGiven(c *columns) (err error) {
	for end := range targetRole + 1 {
		if spec := f.column(end); spec != "" {
			parts, err := f.findParts(c, end.field(), spec)
			if err != nil {
				return err
			}
			c.setEnd(end, parts)
		}
	}
	for r := timeRole; r < roles; r++ {
		if spec := f.column(r); spec != "" && spec != noColumn {
			c.at[r], err = f.findColumn(c, r.field(), spec)
			if err != nil {
				return err
			}
		}
	}
	return nil
}

// requireAsInGraph fails or gives notice where the graph has times or amounts and the file seems to have none.
// An edge without its time escapes every rule on time, and in a removal stands for all of its pair.
func (f *file) requireAsInGraph(c *columns, rows int) error {
	spare := false
	read := c.read()
	for at := range c.width {
		isMarker := c.name(at) == escapedColumn || (f.exported && strings.HasPrefix(c.name(at), vertexPrefix))
		used := c.keeps(at) || slices.Contains(read, at) || isMarker || c.arrow != ""
		spare = spare || !used
	}
	for _, r := range []role{timeRole, amountRole} {
		expected := f.usual[r.String()] != "" || (r == timeRole && f.RequireTime)
		switch {
		case !expected || f.column(r) != "" || c.at[r] >= 0 || rows == 0:
		case spare && r == timeRole:
			return f.fault(errAmbiguous, c.headerLine, "the graph has times, and no column here is known to hold them; set Options.Time to a column, or none")
		default:
			f.notice(0, "the graph has %ss, and these edges have none", r)
		}
	}
	return nil
}

// prepareParsers learns how times and amounts are written. A column that was chosen only for its
// name is given up if none of its values fits, unless the graph has that attribute.
func (f *file) prepareParsers(c *columns, rows []row) {
	if c.at[timeRole] >= 0 {
		f.learnTimes(c, rows)
	}
	c.amounts = f.amountParserFor(rows, c.at[amountRole])
	for _, r := range []role{timeRole, amountRole} {
		values := valuesAt(rows, c.at[r])
		wanted := f.column(r) != "" || f.usual[r.String()] != "" || (r == timeRole && f.RequireTime)
		if !wanted && len(values) > 0 &&
			!slices.ContainsFunc(values, func(v string) bool { return strings.ContainsAny(v, "0123456789") }) {
			f.notice(0, "column %q holds no %ss and is not used", c.name(c.at[r]), r)
			c.at[r] = -1
		}
	}
}

// learnTimes learns how times are written from some rows. If they have none, it must be called again
// with the first row that has.
func (f *file) learnTimes(c *columns, rows []row) {
	name := fold(c.name(c.at[timeRole]))
	times := valuesAt(rows, c.at[timeRole])
	units := map[string]time.Duration{"timems": time.Millisecond, "timeus": time.Microsecond, "timens": time.Nanosecond}
	unit := cmp.Or(units[name], f.TimeUnit)
	if f.exported {
		unit = cmp.Or(longUnits[c.name(c.at[timeRole])], unit)
	}
	c.times = timetext.Column{Format: f.TimeFormat, Unit: cmp.Or(unit, time.Second)}
	c.times.Learn(times, timetext.Clues{EarlierFormat: f.reader.hints.timeFormat, CalledDate: strings.Contains(name, "date"), HasUnit: unit != 0})
	c.sampled = len(times) > 0
	f.findClock(c, rows)
}

// findClock looks for the time of day beside a column of dates that have none.
func (f *file) findClock(c *columns, rows []row) {
	dates := valuesAt(rows, c.at[timeRole])
	if len(dates) == 0 || (strings.Contains(dates[0], ":") && !strings.HasSuffix(dates[0], "T00:00:00Z")) || (isNumber(dates[0]) && c.times.Format == "") {
		return
	}
	for _, partner := range []string{strings.Replace(fold(c.name(c.at[timeRole])), "date", "time", 1), "time"} {
		at := slices.IndexFunc(c.header, func(name string) bool { return fold(name) == partner })
		if at < 0 || slices.Contains(c.taken(), at) {
			continue
		}
		if clocks := valuesAt(rows, at); len(clocks) == 0 || timetext.IsClock(clocks[0]) {
			c.clock = at
		} else {
			f.notice(0, "the times are taken from %q alone; set Options.Time if %q is better", c.name(c.at[timeRole]), c.name(at))
		}
		return
	}
}

func (f *file) recordColumns(c *columns) {
	f.summary.Columns = map[string]string{}
	for r, at := range c.at {
		if name := role(r).String(); at >= 0 {
			f.summary.Columns[name] = strings.Clone(c.name(at))
			f.reader.schema.Columns[name] = cmp.Or(f.reader.schema.Columns[name], f.summary.Columns[name])
		}
	}
	if c.currency >= 0 {
		f.summary.Columns["currency"] = strings.Clone(c.name(c.currency))
	}
	for _, k := range c.kept {
		f.reader.kept[strings.Clone(k.name)] = true
	}
	f.summary.Header = c.header
	f.reader.hints.learn(c, f.summary.Delimiter)
}
