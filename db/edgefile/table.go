package edgefile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/timetext"
)

// table turns rows into edges, whatever format they came from.
// Whatever one row can change for those after it must be part of [knowledge].
type table struct {
	*columns
	file        *file
	firstLine   int64 // of the rows that are edges
	width       int   // cells that a row should have
	commonWidth int   // and that most have, which a delimiter at the end of each makes more
	bipartite   bool
	escaped     bool // the header has escapedColumn
	workspace   workspace

	started    bool // a row has been added
	size       *sizeLine
	ragged     bool // notice has been given of a row with more cells
	oddComment bool // and of a comment that looks like a row
	timed      bool
	currencies currencyWatch
	blank      [roles]int64 // rows whose cell was empty

	marker       *row  // held back, since it is no edge if it is the last
	minusIsName  bool  // an edge has -1 at an end, so a last row of -1 is an edge too
	needsTargets bool  // the format declares vertices in another way, so a row without a target is bad
	inChunk      bool  // the table is a copy that parses ahead
	firstVertex  int64 // the line of the first row without a target
	hasVertices  bool  // a row's kind has said that it is a vertex
}

// newTable judges a file by its first rows, of which some are known not to be edges.
func (f *file) newTable(sample []row, dropped int) (*table, error) {
	if f.side != nil {
		return f.newSideTable(sample[dropped:])
	}
	t := &table{file: f, firstLine: 1}
	if dropped > 0 {
		t.firstLine = sample[dropped-1].line + 1
	}
	sample = t.withoutEndMarker(sample[dropped:])
	header := row{cells: f.inheritedHeader(sample)}
	if header.cells == nil {
		at, err := f.chooseHeader(sample)
		if err != nil {
			return nil, err
		}
		if at > 0 {
			f.notice(sample[0].line, "left out the text above the header on line %d", sample[at].line)
		}
		if at >= 0 {
			header, sample = sample[at], sample[at+1:]
			t.firstLine = header.lastLine() + 1
		}
	}
	t.commonWidth = usualWidth(sample)
	t.width = cmp.Or(len(header.cells), max(2, t.commonWidth))
	f.escaped = slices.Contains(header.cells, escapedColumn)
	t.escaped = f.escaped
	var err error
	t.columns, err = f.assignColumns(header.cells, header.line, sample)
	if err == nil && header.line == 0 && header.cells != nil && (t.width > 2 || t.at[sourceRole] != 0) {
		f.notice(0, "there is no header, so the columns are taken to be as before: %s; set Options.Header to false if they are not", excerpt(header.cells))
	}
	return t, err
}

// tableWith returns the table for a format that names its columns itself.
func (f *file) tableWith(header []string, sample []row) (*table, error) {
	if f.side != nil {
		return f.sideTableWith(row{cells: header}, sample)
	}
	c, err := f.assignColumns(header, 0, sample)
	return &table{columns: c, file: f, width: len(header), escaped: f.escaped}, err
}

// add hands on the edge in a row.
func (t *table) add(r row) error {
	f := t.file
	first := !t.started
	t.started = true
	if first && t.header == nil && !f.Live && f.Header == nil && f.side == nil {
		t.size = newSizeLine(r)
		if t.size != nil {
			return nil
		}
	}
	if t.marker != nil {
		if err := t.releaseMarker(); err != nil {
			return err
		}
	}
	if !first && (t.size != nil || mayStartMarker(r.cells)) && t.holdMarker(r) {
		return nil
	}
	if t.size != nil && !t.size.observe(r) {
		if err := t.releaseSizeLine(); err != nil {
			return err
		}
	}
	return t.emit(r)
}

func (t *table) emit(r row) error {
	f := t.file
	if len(r.cells) != t.width {
		if err := t.checkWidth(r); err != nil {
			return err
		}
	}
	for i := 0; t.escaped && i < len(r.cells); i++ {
		r.cells[i] = f.unescape(r.cells[i])
	}
	if f.side != nil {
		return t.takeSideRow(r)
	}
	if len(t.header) > 0 && r.cells[0] == t.header[0] && t.skipRepeatedHeader(r) {
		return nil
	}
	if t.computed != nil {
		var err error
		r, err = t.withComputed(r)
		if err != nil {
			return err
		}
	}
	e := db.Edge{From: r.cells[t.at[sourceRole]], To: r.cells[t.at[targetRole]]}
	if t.kind >= 0 {
		if vertex, err := t.readKind(r); vertex || err != nil {
			return err
		}
	}
	if e.From == "" || e.To == "" || max(len(e.From), len(e.To)) > db.MaxNameLength {
		if t.namesVertex(r, e) {
			return t.addVertexRow(r, e.From)
		}
		return t.badEnd(r, e)
	}
	if r.kinds != nil || t.arrow != "" {
		if err := t.checkEnds(r); err != nil {
			return err
		}
	}
	if t.bipartite {
		e.From, e.To = "L"+e.From, "R"+e.To
	}
	if t.attributed {
		if err := t.readAttributes(r, &e); err != nil {
			return err
		}
	}
	f.summary.Edges++
	if !f.yield(e, nil) {
		return errStopped
	}
	return nil
}

// skipRepeatedHeader reports whether a row is the header again, as where files were joined.
func (t *table) skipRepeatedHeader(r row) bool {
	f := t.file
	repeats := slices.Equal(r.cells, t.header) && f.summary.Delimiter != 0 && !t.escaped && f.Header == nil
	if repeats {
		f.notice(r.line, "left out a repeat of the header")
	}
	return repeats
}

func (t *table) badEnd(r row, e db.Edge) error {
	for end, name := range []string{e.From, e.To} {
		if name != "" {
			continue
		}
		at := t.at[end]
		if part := slices.IndexFunc(t.parts[end], func(at int) bool { return r.cells[at] == "" }); part >= 0 {
			at = t.parts[end][part]
		}
		return t.file.fault(ErrBadRow, r.line, "the row has no %s: %s is empty", role(end), t.name(at))
	}
	return t.file.fault(ErrBadRow, r.line, "a name is longer than %d bytes", db.MaxNameLength)
}

func (t *table) checkEnds(r row) error {
	for end := range targetRole + 1 {
		at := t.at[end]
		for _, part := range t.parts[end] {
			if r.kind(part) == nestedCell {
				at = part
			}
		}
		if r.kind(at) == nestedCell {
			return t.file.fault(ErrBadRow, r.line, "the %s %.40q is not a name; write one edge an object, with a text or a number at each end, or give a path such as sender.iban", end, r.cells[at])
		}
	}
	if t.arrow != "" && r.cells[1] != t.arrow {
		return t.file.fault(ErrBadRow, r.line, "the row has %.20q where the first has %s", r.cells[1], t.arrow)
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped into the wrong columns.
func (t *table) checkWidth(r row) error {
	f, n := t.file, len(r.cells)
	if n < t.needed {
		return f.fault(ErrBadRow, r.line, "the row has %d of the %d cells that it needs: %s", n, t.needed, excerpt(r.cells))
	}
	extra := r.cells[min(n, t.width):]
	afterAmount := t.at[amountRole] + 1 // an empty extra cell may come from an amount like 1,500
	splitAmount := len(extra) > 0 && n != t.commonWidth && 0 < afterAmount && afterAmount < t.width && isNumber(r.cells[afterAmount])
	endsChosen := t.header == nil && f.Source != "" && f.Target != ""
	extraText := slices.ContainsFunc(extra, func(cell string) bool { return cell != "" })
	if endsChosen || (!splitAmount && !extraText) {
		return nil
	}
	if t.header != nil {
		return f.fault(ErrBadRow, r.line, "the row has %d cells and the header has %d; quote a cell that holds the delimiter", n, t.width)
	}
	if n > 4 || slices.ContainsFunc(extra, func(cell string) bool { return !isNumber(cell) }) {
		return f.fault(ErrBadRow, r.line, "the row has %d cells and others have %d: %s; quote a name that holds the delimiter, "+
			"or set Options.Source to 1 and Options.Target to 2 to ignore the rest; if a row lists successors, set Options.Format to adjacency or sif", n, t.width, excerpt(r.cells))
	}
	if !t.ragged {
		t.ragged = true
		f.notice(r.line, "this row has more cells than others; each row is still read as one edge")
	}
	return nil
}

// readKind handles the column that says whether a row is a vertex, or which kind of edge.
func (t *table) readKind(r row) (vertex bool, err error) {
	f := t.file
	switch kind := strings.ToLower(r.cells[t.kind]); kind {
	case "":
		return false, nil
	case "directed", "undirected":
		return false, f.declareDirection(r.line, kind == "undirected")
	case "vertex", "undirected vertex":
		if name := r.cells[t.at[sourceRole]]; name != "" {
			t.hasVertices = true
			f.reader.vertices = append(f.reader.vertices, strings.Clone(name))
			return true, cmp.Or(f.declareDirection(r.line, kind != "vertex"), t.readVertexProperties(r, name))
		}
		return true, t.badEnd(r, db.Edge{})
	}
	return false, f.fault(ErrBadRow, r.line, "%s is %.40q, not Directed or Undirected", t.name(t.kind), r.cells[t.kind])
}

func (t *table) readVertexProperties(r row, name string) error {
	var attributes []attribute
	for _, k := range t.ofVertices {
		if k.at < len(r.cells) {
			attributes = append(attributes, attribute{k.name, r.cells[k.at]})
		}
	}
	return t.file.addGraphVertex(r.line, name, attributes)
}

func (t *table) readAttributes(r row, e *db.Edge) (err error) {
	cell := func(role role) string {
		if t.at[role] < 0 {
			return ""
		}
		if text := r.cells[t.at[role]]; role == labelRole || !isMissing(text) {
			return text
		}
		t.blank[role]++
		return ""
	}
	if at := t.at[timeRole]; t.file.RequireTime && at >= 0 && isMissing(r.cells[at]) {
		return t.file.fault(ErrBadRow, r.line, "the row has no time in %s, and so would stand for all edges from %.40q to %.40q "+
			"(set Options.Time to none if every row should)", t.name(at), e.From, e.To)
	}
	if text := cell(timeRole); text != "" {
		if !t.sampled {
			t.file.learnTimes(t.columns, []row{r})
			t.file.reader.hints.learn(t.columns, t.file.summary.Delimiter)
		}
		clock := ""
		if t.clock >= 0 && t.clock < len(r.cells) && !isMissing(r.cells[t.clock]) {
			clock = r.cells[t.clock]
		}
		e.Time, err = t.times.ParseWithClock(text, clock)
		if err != nil {
			return t.badValue(r, timeRole, withTimeCure(err))
		}
		if !t.timed {
			t.timed = true
			if err := t.file.declareTimeUnit(r.line, t.times.NumberUnit()); err != nil {
				return err
			}
		}
	}
	if text := cell(amountRole); r.kind(t.at[amountRole]) == numberCell && isNumber(text) {
		e.Amount = text
	} else if text != "" {
		e.Amount, err = t.amounts.parse(text)
		if err != nil {
			return t.badValue(r, amountRole, err)
		}
	}
	if e.Amount != "" {
		t.watchCurrency(r, r.cells[t.at[amountRole]])
	}
	if t.currency >= 0 && e.Amount != "" {
		e.Amount, err = t.convert(r, e.Amount)
		if err != nil {
			return err
		}
	}
	e.Label = cell(labelRole)
	for _, k := range t.kept {
		if k.at < len(r.cells) && r.cells[k.at] != "" {
			if e.Properties == nil {
				e.Properties = make(map[string]string, len(t.kept))
			}
			e.Properties[k.name] = r.cells[k.at]
		}
	}
	return nil
}

// isMissing knows how databases, R and pandas write the absence of a number.
func isMissing(cell string) bool {
	return len(cell) <= 4 && (cell == "" || cell[0]-'0' > 9) &&
		slices.Contains([]string{"", "na", "n/a", "nan", "nat", "null", "none", `\n`}, strings.ToLower(cell))
}

// ambiguity is the error for an amount that can be read in two ways.
type ambiguity string

func (a ambiguity) Error() string { return string(a) }

func (t *table) badValue(r row, role role, err error) error {
	kind := ErrBadRow
	if errors.As(err, new(ambiguity)) || errors.As(err, new(timetext.Ambiguity)) {
		kind = ErrAmbiguous
	}
	return t.file.fault(kind, r.line, "the %s %.40q in %s %v (set %s to none to ignore the column)",
		role, r.cells[t.at[role]], t.name(t.at[role]), err, role.field())
}

// finish ends the table after its last row.
func (t *table) finish() error {
	if t.size != nil {
		holds := t.size.holds()
		if holds && (t.marker != nil || !t.size.couldBeEdge()) && t.file.Like == nil { // a graph may have these vertices
			t.file.notice(t.size.line, "left out the first line, which gives the numbers of vertices and edges; set Options.Header to false if it is an edge")
		} else {
			if holds {
				t.file.notice(t.size.line, "read as an edge, though it equals the numbers of vertices and edges; set Options.Header to true to leave it out")
			}
			if err := t.releaseSizeLine(); err != nil {
				return err
			}
		}
	}
	t.rememberCurrencies()
	t.reportMarker()
	t.reportVertexRows()
	for r := timeRole; r < roles; r++ {
		if n := t.blank[r]; n > 0 {
			t.file.notice(0, "%d edges have no %s, so no rule on the %[2]s will select them", n, r)
		}
	}
	if t.hasVertices || t.blank[targetRole] > 0 {
		return nil
	}
	return t.file.requireGoodRow()
}

// requireGoodRow fails if rows were skipped and none was read, which would pass for an empty graph.
func (f *file) requireGoodRow() error {
	s := &f.summary
	if s.Skipped == 0 || s.Edges > 0 || s.Vertices > 0 {
		return nil
	}
	return f.fault(ErrBadFile, 0, "no row can be read (%d skipped); the first is %v", s.Skipped, s.FirstBad[0])
}

// releaseSizeLine reads the row that was held back as an edge after all.
func (t *table) releaseSizeLine() error {
	held := t.size.row
	t.size = nil
	return t.file.tolerate(t.emit(held))
}
