package edgefile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Column names that an export uses, and that a reader honors without being asked.
const (
	// propertyPrefix marks a column to keep as a property.
	propertyPrefix = "prop:"
	// kindColumn says what each row is: a directed or an undirected edge, or a vertex.
	kindColumn = "lcdb_kind"
	// guardColumn says that a cell which starts with an apostrophe holds escaped text after it.
	guardColumn = "lcdb_guarded"
)

// columns says which cell of a row is what. A position of -1 means none.
type columns struct {
	header []string // nil if there is none
	at     [roles]int
	clock  int // the time of day, where the time column holds only the date
	kind   int
	kept   []keptColumn
	needed int // cells that a row must have

	times   timeParser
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
			return 0, f.fault(ErrBadOption, 0, "--%s %s: there is no header and there are %d columns; give a position from 1", option, spec, width)
		}
		return 0, f.fault(ErrBadOption, headerLine, "--%s %s: no such column; the columns are %s", option, spec, excerpt(header))
	}
	// In an edge list like "a -> b", the target follows the arrow.
	if arrows := cellsAt(rows, 1); header == nil && f.Target == "" && len(arrows) > 0 && slices.Contains([]string{"->", "-->", "=>", "→"}, arrows[0]) {
		if c.at[targetRole] = 2; slices.ContainsFunc(rows, func(r row) bool { return len(r.cells) != 3 }) {
			return nil, f.fault(ErrBadFile, 0, "the rows have arrows; write one edge a line, as in a -> b")
		}
	}
	for r := range roles {
		if spec := f.column(r); spec != "" && (spec != None || r <= targetRole) {
			var err error
			if c.at[r], err = find(r.String(), spec); err != nil {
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
	for r := range roles {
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
		if marked || (slices.Contains(f.Keep, "all") && !slices.Contains(c.taken(), at) && name != guardColumn) {
			c.keep(at, name)
		}
	}
	for _, spec := range f.Keep {
		if spec != "all" {
			at, err := find("keep", spec)
			if err != nil {
				return nil, err
			}
			c.keep(at, strings.TrimPrefix(c.name(at), propertyPrefix))
		}
	}
	c.needed = slices.Max(c.taken()) + 1
	f.recordColumns(c)
	return c, nil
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

// assignEnds gives the source and the target the first free columns, if that leaves no doubt.
func (f *file) assignEnds(c *columns, headerLine int64) error {
	var free []int
	for at := range max(len(c.header), 2+int(roles)) {
		if !slices.Contains(c.taken(), at) && (c.header == nil || at < len(c.header)) {
			free = append(free, at)
		}
	}
	missing := slices.DeleteFunc([]role{sourceRole, targetRole}, func(r role) bool { return c.at[r] >= 0 })
	guessed := len(missing) > 0 && c.header != nil && f.Header == nil
	if len(free) < len(missing) || (guessed && (len(free) > len(missing) || (len(missing) == 1 && len(c.header) > 2))) {
		return f.fault(ErrAmbiguous, headerLine, "cannot tell the source and the target among %s; pass --source and --target", excerpt(c.header))
	}
	for i, r := range missing {
		c.at[r] = free[i]
	}
	if c.at[sourceRole] == c.at[targetRole] {
		return f.fault(ErrBadOption, 0, "--source and --target are the same column")
	}
	return nil
}

// prepareParsers learns how times and amounts are written. A column that was chosen only for its
// name is given up if none of its values fits.
func (f *file) prepareParsers(c *columns, rows []row) {
	if at := c.at[timeRole]; at >= 0 {
		name := fold(c.name(at))
		units := map[string]time.Duration{"timems": time.Millisecond, "timeus": time.Microsecond, "timens": time.Nanosecond}
		c.times = timeParser{format: f.TimeFormat, unit: cmp.Or(units[name], f.TimeUnit, time.Second)}
		c.times.learn(cellsAt(rows, at), strings.Contains(name, "date") && f.TimeUnit == 0)
		clock := slices.IndexFunc(c.header, func(name string) bool { return fold(name) == "time" })
		if times := cellsAt(rows, clock); clock != at && len(times) > 0 && clockPattern().MatchString(times[0]) && f.TimeFormat == "" {
			c.clock = clock
		}
	}
	c.amounts = amountParser{decimal: f.Decimal, pointInDoubt: f.summary.Delimiter == ';'}
	c.amounts.learn(cellsAt(rows, c.at[amountRole]))
	for _, r := range []role{timeRole, amountRole} {
		values := cellsAt(rows, c.at[r])
		if f.column(r) == "" && len(values) > 0 && !slices.ContainsFunc(values, func(v string) bool { return strings.ContainsAny(v, "0123456789") }) {
			f.notice(0, "column %q holds no %ss and is not used", c.name(c.at[r]), r)
			c.at[r] = -1
		}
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
}
