package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
)

// Column names that an export uses, and that a reader honors without being asked.
const (
	// PropertyPrefix marks a column to keep as a property.
	PropertyPrefix = "prop:"
	// VertexPrefix marks a column that holds a property of vertices, in a file that has KindColumn.
	VertexPrefix = "vertex:"
	// KindColumn says what each row is: a directed or an undirected edge, or a vertex.
	KindColumn = "lcdb_kind"
	// EscapedColumn says that a cell which starts with an apostrophe holds escaped text after it.
	// Exported files have this name in them, so it cannot change.
	EscapedColumn = "lcdb_guarded"
)

// LongUnits gives the units that an export states by the name of its column of times. In another
// file such a name could mean anything.
var LongUnits = map[string]time.Duration{"time_m": time.Minute, "time_h": time.Hour, "time_d": 24 * time.Hour}

// Columns says which cell of a row is what. A position of -1 means none.
type Columns struct {
	header     []string // nil if there is none
	HeaderLine int64
	width      int // of the file, without computed columns

	At          [roles]int
	Clock       int // the time of day, where the time column holds only the date
	otherTime   int // a column that is named as that one would be, and holds something else
	kind        int
	currency    int
	amountBack  int    // the amount of the edge back that each row gives too
	unconverted int    // the currency of amounts that are not converted
	ofCodes     []int  // the spare columns whose first values are all codes of currencies
	arrow       string // that stands between the ends
	kept        []keptColumn
	ofVertices  []keptColumn // the properties on an export's rows of vertices
	needed      int          // cells that a row must have
	attributed  bool         // an edge may have more than its ends

	key       []int // the columns that make it
	keyOfEnds bool
	keyOnly   bool // nothing else is read
	id        int  // what seems to tell rows apart, where there is no key

	doubtsNames bool // an end may be a missing value, or damaged

	Computed []ComputedColumn // in the order of computing
	inputs   []int            // the columns that definitions read
	Parts    [2][]int         // of each end that is made of several columns

	Times   timetext.Column
	Sampled bool // times has learnt from a value
	amounts amounttext.Parser
	rates   map[string]amounttext.Factor
}

func newColumns(header []string, headerLine int64, width int) *Columns {
	return &Columns{header: header, HeaderLine: headerLine, width: width, At: [roles]int{-1, -1, -1, -1, -1}, Clock: -1, otherTime: -1, id: -1, kind: -1, currency: -1, amountBack: -1, unconverted: -1}
}

// Name returns what messages call a column.
func (c *Columns) Name(at int) string {
	if at < len(c.header) && c.header[at] != "" {
		return c.header[at]
	}
	for _, column := range c.Computed {
		if column.At == at {
			return column.name
		}
	}
	return "column " + strconv.Itoa(at+1)
}

// allNames returns the name for each position, or "" if it has no column.
func (c *Columns) allNames() []string {
	names := make([]string, c.nextComputed())
	for at := range names {
		if at < c.width || at >= c.firstComputed() {
			names[at] = c.Name(at)
		}
	}
	return names
}

// taken returns the columns that an edge has already, so that they need not be properties.
func (c *Columns) taken() []int { return append(c.At[:], c.Clock, c.kind) }

// claimed returns the columns that are not free for a further role.
func (c *Columns) claimed() []int {
	return slices.Concat(c.taken(), c.Parts[SourceRole], c.Parts[TargetRole], c.keyAlone())
}

// Read returns the columns that a row cannot do without.
func (c *Columns) Read() []int { return slices.Concat(c.claimed(), c.key, c.inputs, []int{c.currency}) }

func cellsAt(rows []scan.Row, at int) (cells []string) {
	for _, r := range rows {
		if at >= 0 && at < len(r.Cells) && r.Cells[at] != "" {
			cells = append(cells, r.Cells[at])
		}
	}
	return cells
}

// ValuesAt is cellsAt without the words that stand for a missing value, which prove nothing.
func ValuesAt(rows []scan.Row, at int) []string {
	return slices.DeleteFunc(cellsAt(rows, at), IsMissing)
}

// assignColumns says what each column of a table of edges is for.
func (f *File) assignColumns(header []string, headerLine int64, rows []scan.Row) (*Columns, error) {
	c := newColumns(header, headerLine, max(len(header), scan.UsualWidth(rows)))
	c.kind = slices.Index(header, KindColumn)
	f.Exported = f.Exported || c.kind >= 0
	if f.Exported && f.Like != nil && !f.Graph.Hints.IsEmpty() && f.Summary.Columns == nil {
		f.Notify(0, "this is an export, so what the graph defines, joins or converts is not done again")
	}
	if err := f.readArrows(c, rows); err != nil {
		return nil, err
	}
	if f.Removal && f.assignKey(c, len(rows)) == nil && c.keyOnly && !slices.ContainsFunc(c.key, func(at int) bool { return f.Graph.defines(c.Name(at)) }) {
		return f.withKeyOnly(c) // the definitions may lack their columns
	}
	if err := f.defineColumns(c, rows); err != nil {
		return nil, err
	}
	rows = c.computeSample(rows)
	if err := f.assignKey(c, len(rows)); err != nil {
		return nil, err
	}
	if c.keyOnly {
		return f.withKeyOnly(c)
	}
	c.doubtsNames = !f.Exported && !f.NamesAreDeclared
	f.Graph.names.areCells = f.Graph.names.areCells || c.doubtsNames
	steps := []func(*Columns, []scan.Row) error{
		f.assignRoles, f.prepareParsers, f.preferFinerTime, f.findCurrency, f.keepColumns, f.defineWayBack, f.requireSigns,
	}
	if f.Summary.Columns == nil && !f.Exported {
		// These stop where the first rows suggest another reading, until an option has chosen one.
		steps = append(steps, f.doubtEnds, f.watchIDSpaces, f.doubtSigns, f.doubtDayNumbers, f.doubtLabels)
	}
	for _, step := range steps {
		if err := step(c, rows); err != nil {
			return nil, err
		}
	}
	f.findIDs(c, rows)
	c.unconverted = unconvertedColumn(c)
	f.keepCurrencies(c, rows)
	c.needed = slices.Max(slices.DeleteFunc(c.Read(), c.isAppended)) + 1
	c.attributed = slices.Max(c.taken()) >= 2 || c.kept != nil
	f.recordColumns(c)
	return c, cmp.Or(f.requireWhole(c), f.requireAsInGraph(c, len(rows)))
}

// withKeyOnly finishes the columns of a table of which only the key is read.
func (f *File) withKeyOnly(c *Columns) (*Columns, error) {
	c.needed = slices.Max(slices.DeleteFunc(c.Read(), c.isAppended)) + 1
	f.recordColumns(c)
	return c, f.requireWhole(c)
}

// findColumn returns the position of the column that an option names.
func (f *File) findColumn(c *Columns, option message.Mention, spec string) (int, error) {
	if at := c.computedNamed(spec); at >= 0 {
		return at, nil
	}
	at := namedColumn(spec, c.header)
	switch {
	case at >= 0 && (at < c.width || c.width == 0):
		return at, nil
	case c.header == nil:
		return 0, f.Fault(scan.ErrBadOption, 0, "%s %q: there is no header and there are %d columns; give a position from 1", option, spec, c.width)
	}
	return 0, f.Fault(scan.ErrBadOption, c.HeaderLine, "%s %q: no such column; the columns are %s", option, spec, Excerpt(c.header))
}

// assignRoles gives each role its column: the one that an option names, or the one that the graph has
// for it, or else the one with the most usual name. Without a header, only the ends of the edge are assumed.
func (f *File) assignRoles(c *Columns, rows []scan.Row) error {
	if err := f.assignGiven(c); err != nil {
		return err
	}
	f.assignDefined(c)
	if at := slices.IndexFunc(c.header, func(name string) bool { return Fold(name) == "type" }); c.kind < 0 && at >= 0 {
		if kinds := cellsAt(rows, at); len(kinds) > 0 && !slices.ContainsFunc(kinds, func(kind string) bool {
			return !strings.EqualFold(kind, "directed") && !strings.EqualFold(kind, "undirected")
		}) {
			c.kind = at
		}
	}
	for at, name := range c.allNames() {
		for r := range roles {
			if name != "" && name == f.Usual[r.String()] && Column(&f.Settings, r) == "" && c.At[r] < 0 && !slices.Contains(c.taken(), at) {
				c.At[r] = at
			}
		}
	}
	f.joinOpenEnds(c)
	if err := f.nameEnds(c, rows); err != nil {
		return err
	}
	if f.Exported && f.Time == "" && c.At[TimeRole] < 0 {
		c.At[TimeRole] = slices.IndexFunc(c.header, func(name string) bool { return LongUnits[name] != 0 })
	}
	for r := TimeRole; r < roles; r++ {
		if Column(&f.Settings, r) == "" && c.At[r] < 0 {
			c.At[r] = BestColumn(r, c.header, c.claimed())
		}
	}
	f.assignCreationTime(c, rows)
	f.assignNumberedPair(c, rows)
	f.assignAfterIndex(c, rows)
	return f.assignEnds(c)
}

// assignCreationTime takes a column like createTime for the time, if no other is that. Such a column is
// often incidental, so it is left alone where it would raise a question, or change what a graph holds.
func (f *File) assignCreationTime(c *Columns, rows []scan.Row) {
	if f.Time != "" || c.At[TimeRole] >= 0 || (f.Like != nil && f.Usual["time"] == "") {
		return
	}
	at := bestNamed(creationTimeNames, c.header, c.claimed())
	inDoubt := func(value string) bool {
		if amounttext.IsNumber(value) {
			return f.TimeUnit == 0 && len(value) != len("1700000000")
		}
		return strings.IndexByte(value, '-') != len("2024") || !timetext.IsDate(value)
	}
	values := ValuesAt(rows, at)
	if len(values) == 0 && len(rows) > 0 {
		return
	}
	if f.TimeFormat != "" || !slices.ContainsFunc(values, inDoubt) {
		c.At[TimeRole] = at
	}
}

// assignGiven fills the roles that the options give.
func (f *File) assignGiven(c *Columns) (err error) {
	for r := SourceRole; r < roles && err == nil; r++ {
		switch spec := Column(&f.Settings, r); {
		case spec == "":
		case r <= TargetRole:
			var parts []int
			parts, err = f.findParts(c, r.Field(), spec)
			c.setEnd(r, parts)
		case spec != scan.None:
			c.At[r], err = f.findColumn(c, r.Field(), spec)
		}
	}
	return err
}

// requireAsInGraph fails or gives notice where the graph has times or amounts and the file seems to have none.
// An edge without its time escapes every rule on time, and in a removal stands for all of its pair.
func (f *File) requireAsInGraph(c *Columns, rows int) error {
	spare := false
	read := c.Read()
	for at := range c.width {
		isMarker := c.Name(at) == EscapedColumn || (f.Exported && strings.HasPrefix(c.Name(at), VertexPrefix))
		used := c.Keeps(at) || f.holdsKey(c, at) || slices.Contains(read, at) || isMarker || c.arrow != ""
		spare = spare || !used
	}
	for _, r := range []Role{TimeRole, amountRole} {
		expected := f.Usual[r.String()] != "" || (r == TimeRole && f.RequireTime)
		switch {
		case !expected || Column(&f.Settings, r) != "" || c.At[r] >= 0 || rows == 0:
		case spare && (r == TimeRole || !f.Removal):
			return f.Fault(scan.ErrAmbiguous, c.HeaderLine, "the graph has %ss, and no column here is known to hold them; %v",
				r, r.Field().Set("a column, or none"))
		default:
			f.Notify(0, "the graph has %ss, and these edges have none", r)
		}
	}
	return nil
}

// prepareParsers learns how times and amounts are written. A column that was chosen only for its
// name is given up if none of its values fits, unless the graph has that attribute.
func (f *File) prepareParsers(c *Columns, rows []scan.Row) error {
	if c.At[TimeRole] >= 0 {
		f.learnTimes(c, rows)
	}
	c.amounts = f.amountParserFor(rows, c.At[amountRole])
	for _, r := range []Role{TimeRole, amountRole} {
		values := ValuesAt(rows, c.At[r])
		wanted := Column(&f.Settings, r) != "" || f.Usual[r.String()] != "" || (r == TimeRole && f.RequireTime)
		if !wanted && len(values) > 0 &&
			!slices.ContainsFunc(values, func(v string) bool { return strings.ContainsAny(v, "0123456789") || v == "+" }) {
			f.Notify(0, "column %q holds no %ss and is not used", c.Name(c.At[r]), r)
			c.At[r] = -1
		}
	}
	return nil
}

// learnTimes learns how times are written from some rows. If they have none, it must be called again
// with the first row that has.
func (f *File) learnTimes(c *Columns, rows []scan.Row) {
	name := Fold(c.Name(c.At[TimeRole]))
	times := ValuesAt(rows, c.At[TimeRole])
	units := map[string]time.Duration{"timems": time.Millisecond, "timeus": time.Microsecond, "timens": time.Nanosecond}
	unit := cmp.Or(f.durationUnit(c), units[name], f.TimeUnit)
	if f.Exported {
		unit = cmp.Or(LongUnits[c.Name(c.At[TimeRole])], unit)
	}
	c.Times = timetext.Column{Format: f.TimeFormat, Unit: cmp.Or(unit, time.Second)}
	c.Times.Learn(times, timetext.Clues{EarlierFormat: f.Graph.Hints.TimeFormat, CalledDate: strings.Contains(name, "date"), HasUnit: unit != 0})
	c.Sampled = len(times) > 0
	f.findClock(c, rows)
}

// findClock looks for the time of day beside a column of dates that have none.
func (f *File) findClock(c *Columns, rows []scan.Row) {
	dates := ValuesAt(rows, c.At[TimeRole])
	if len(dates) == 0 || (strings.Contains(dates[0], ":") && !strings.HasSuffix(dates[0], "T00:00:00Z")) || (amounttext.IsNumber(dates[0]) && c.Times.Format == "") {
		return
	}
	for _, partner := range []string{strings.Replace(Fold(c.Name(c.At[TimeRole])), "date", "time", 1), "time"} {
		at := slices.IndexFunc(c.header, func(name string) bool { return Fold(name) == partner })
		if at < 0 || slices.Contains(c.taken(), at) {
			continue
		}
		if clocks := ValuesAt(rows, at); len(clocks) == 0 || timetext.IsClock(clocks[0]) {
			c.Clock = at
		} else {
			c.otherTime = at
		}
		return
	}
}

func (f *File) recordColumns(c *Columns) {
	f.Summary.Columns = map[string]string{}
	for r, at := range c.At {
		if name := Role(r).String(); at >= 0 {
			f.Summary.Columns[name] = strings.Clone(c.Name(at))
			f.Graph.Known.Columns[name] = cmp.Or(f.Graph.Known.Columns[name], f.Summary.Columns[name])
		}
	}
	f.recordKey(c)
	if c.currency >= 0 {
		f.Summary.Columns["currency"] = strings.Clone(c.Name(c.currency))
	}
	for _, k := range c.kept {
		f.Graph.kept[strings.Clone(k.name)] = true
	}
	f.Summary.Header = c.header
	f.Graph.Hints.learn(c, f.Summary.Delimiter)
}
