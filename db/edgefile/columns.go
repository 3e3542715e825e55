package edgefile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/timetext"
)

// Column names that an export uses, and that a reader honors without being asked.
const (
	// propertyPrefix marks a column to keep as a property.
	propertyPrefix = "prop:"
	// kindColumn says what each row is: a directed or an undirected edge, or a vertex.
	kindColumn = "lcdb_kind"
	// escapedColumn says that a cell which starts with an apostrophe holds escaped text after it.
	// Exported files have this name in them, so it cannot change.
	escapedColumn = "lcdb_guarded"
)

// columns says which cell of a row is what. A position of -1 means none.
type columns struct {
	header []string // nil if there is none
	at     [roles]int
	clock  int // the time of day, where the time column holds only the date
	kind   int
	arrow  string // that stands between the ends
	kept   []keptColumn
	needed int // cells that a row must have

	times   timetext.Column
	sampled bool // times has learnt from a value
	amounts amountParser
}

type keptColumn struct {
	at   int
	name string
}

func (c *columns) name(at int) string {
	if at < len(c.header) && c.header[at] != "" {
		return c.header[at]
	}
	return "column " + strconv.Itoa(at+1)
}

func (c *columns) taken() []int { return append(c.at[:], c.clock, c.kind) }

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

// assignColumns gives each role its column: the one that an option names, or else the one with
// the most usual name. Without a header, only the ends of the edge are assumed.
func (f *file) assignColumns(header []string, headerLine int64, rows []row) (*columns, error) {
	c := &columns{header: header, at: [roles]int{-1, -1, -1, -1, -1}, clock: -1, kind: slices.Index(header, kindColumn)}
	width := max(len(header), usualWidth(rows))
	find := func(option, spec string) (int, error) {
		at := namedColumn(spec, header)
		switch {
		case at >= 0 && (at < width || width == 0):
			return at, nil
		case header == nil:
			return 0, f.fault(ErrBadOption, 0, "%s %q: there is no header and there are %d columns; give a position from 1", option, spec, width)
		}
		return 0, f.fault(ErrBadOption, headerLine, "%s %q: no such column; the columns are %s", option, spec, excerpt(header))
	}
	if err := f.readArrows(c, rows); err != nil {
		return nil, err
	}
	for r := range roles {
		if spec := f.column(r); spec != "" && (spec != None || r <= targetRole) {
			var err error
			c.at[r], err = find(r.field(), spec)
			if err != nil {
				return nil, err
			}
		}
	}
	if at := slices.IndexFunc(header, func(name string) bool { return fold(name) == "type" }); c.kind < 0 && at >= 0 {
		if kinds := cellsAt(rows, at); len(kinds) > 0 && !slices.ContainsFunc(kinds, func(kind string) bool {
			return !strings.EqualFold(kind, "directed") && !strings.EqualFold(kind, "undirected")
		}) {
			c.kind = at
		}
	}
	for r := range roles {
		for at := 0; at < width && f.column(r) == "" && c.at[r] < 0; at++ {
			if c.name(at) == f.usual[r.String()] && !slices.Contains(c.taken(), at) {
				c.at[r] = at
			}
		}
	}
	if err := f.nameEnds(c, headerLine, rows); err != nil {
		return nil, err
	}
	for r := timeRole; r < roles; r++ {
		if f.column(r) == "" && c.at[r] < 0 {
			c.at[r] = bestColumn(r, header, c.taken())
		}
	}
	if err := f.assignEnds(c, headerLine); err != nil {
		return nil, err
	}
	f.prepareParsers(c, rows)
	for at := range width {
		name, marked := strings.CutPrefix(c.name(at), propertyPrefix)
		wanted := slices.Contains(f.Keep, "all") || (f.Keep == nil && slices.Contains(f.reader.hints.keep, name))
		if marked || (wanted && !slices.Contains(c.taken(), at) && name != escapedColumn) {
			c.keep(at, name)
		}
	}
	for _, spec := range f.Keep {
		if spec != "all" {
			at, err := find("Options.Keep", spec)
			if err != nil {
				return nil, err
			}
			c.keep(at, strings.TrimPrefix(c.name(at), propertyPrefix))
		}
	}
	c.needed = slices.Max(c.taken()) + 1
	f.recordColumns(c)
	return c, f.requireAsInGraph(c, headerLine, width, len(rows))
}

func (c *columns) keep(at int, name string) {
	if slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.at == at }) {
		return
	}
	if slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.name == name }) {
		name += " (column " + strconv.Itoa(at+1) + ")"
	}
	c.kept = append(c.kept, keptColumn{at, name})
}

// requireAsInGraph fails or gives notice where the graph has times or amounts and the file seems to have none.
// An edge without its time escapes every rule on time, and in a removal stands for all of its pair.
func (f *file) requireAsInGraph(c *columns, headerLine int64, width, rows int) error {
	spare := false
	for at := range width {
		kept := slices.ContainsFunc(c.kept, func(k keptColumn) bool { return k.at == at })
		used := kept || slices.Contains(c.taken(), at) || c.name(at) == escapedColumn || c.arrow != ""
		spare = spare || !used
	}
	for _, r := range []role{timeRole, amountRole} {
		expected := f.usual[r.String()] != "" || (r == timeRole && f.RequireTime)
		switch {
		case !expected || f.column(r) != "" || c.at[r] >= 0 || rows == 0:
		case spare && r == timeRole:
			return f.fault(ErrAmbiguous, headerLine, "the graph has times, and no column here is known to hold them; set Options.Time to a column, or none")
		default:
			f.notice(0, "the graph has %ss, and these edges have none", r)
		}
	}
	return nil
}

// prepareParsers learns how times and amounts are written. A column that was chosen only for its
// name is given up if none of its values fits, unless the graph has that attribute.
func (f *file) prepareParsers(c *columns, rows []row) {
	hints := &f.reader.hints
	if c.at[timeRole] >= 0 {
		f.learnTimes(c, rows)
	}
	var written []string
	for _, r := range rows {
		if at := c.at[amountRole]; at >= 0 && at < len(r.cells) && r.kind(at) == textCell && !isMissing(r.cells[at]) {
			written = append(written, r.cells[at])
		}
	}
	c.amounts = amountParser{decimal: f.Decimal, pointMayGroup: hints.decimal == "," || f.summary.Delimiter == ';'}
	c.amounts.learn(written)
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
	f.summary.Header = c.header
	f.reader.hints.learn(c, f.summary.Delimiter)
}
