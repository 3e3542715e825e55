package parquetfile

import (
	"io"
	"slices"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// parquetPart is one file of a table.
type parquetPart struct {
	name      string           // for messages
	partition []scan.Attribute // the cells that all of its rows have
	// use opens the file for the length of a call.
	use func(read func(r io.ReaderAt, size int64) error) error
}

// parquetField is what all parts together say about a column.
type parquetField struct {
	parquetType
	inParts int  // how many have it
	inFiles bool // and not only in the names of folders
	// respell, if set, rewrites the cells once the column's role is known.
	respell func(string) string
}

// parquetTable reads parts as one table, whose columns are those of all parts, matched by name. It goes over
// them twice: for their columns, and for their rows. Line numbers are row numbers within a part.
type parquetTable struct {
	*table.File
	name      string // of the whole
	header    []string
	fields    []parquetField
	positions map[string]int // in header, by distinct name
	lists     []string       // the columns that have several values a row
	unitsLost bool           // notice has been given of an Arrow schema that cannot be read

	held     []parquetBatch // until there are enough rows to judge the table by
	heldRows int
	heldText int
	table    *table.Table
}

type parquetBatch struct {
	part string
	rows []scan.Row
}

// Read reads a file of so many bytes.
func Read(f *table.File, r io.ReaderAt, size int64) error {
	use := func(read func(io.ReaderAt, int64) error) error { return read(r, size) }
	return readParts(f, []parquetPart{{name: f.Summary.Name, use: use}})
}

func readParts(f *table.File, parts []parquetPart) error {
	t := &parquetTable{File: f, name: f.Summary.Name, positions: map[string]int{}}
	for _, part := range parts {
		if err := t.withPart(part, t.survey); err != nil {
			return err
		}
	}
	if err := t.checkColumns(len(parts)); err != nil {
		return err
	}
	t.Declared.Units = t.durationUnits()
	for _, part := range parts {
		if err := t.withPart(part, t.readRows); err != nil {
			return err
		}
	}
	return t.flush()
}

// within makes the messages of a call name a part, or the whole.
func (t *parquetTable) within(name string, call func() error) error {
	outer := t.Summary.Name
	t.Summary.Name = name
	defer func() { t.Summary.Name = outer }()
	return call()
}

func (t *parquetTable) withPart(part parquetPart, use func(*parquetReader, []scan.Attribute) error) error {
	return t.within(part.name, func() error {
		return part.use(func(r io.ReaderAt, size int64) error {
			p, err := openParquet(t.File, r, size)
			if err != nil {
				return err
			}
			defer p.closePages()
			return use(p, slices.DeleteFunc(slices.Clone(part.partition), func(a scan.Attribute) bool { return p.has(a.Name) }))
		})
	})
}

// survey takes in the columns of a part.
func (t *parquetTable) survey(p *parquetReader, partition []scan.Attribute) error {
	if p.unitsLost && !t.unitsLost {
		t.unitsLost = true
		t.Notify(0, "its Arrow schema cannot be read, so durations are plain numbers")
	}
	for _, c := range p.columns {
		field := t.field(c.key, c.name)
		field.inFiles = true
		if c.meaning == bytesMeaning && !c.hex && !field.hex {
			isText, err := p.holdsText(c)
			if err != nil {
				return err
			}
			c.hex = !isText
		}
		if !field.merge(c.parquetType) {
			return t.Fault(scan.ErrBadFile, 0, "column %.40q holds %s here and %s in an earlier part; write all parts with one schema",
				c.name, c.meaning, field.meaning)
		}
	}
	for _, a := range partition {
		t.field(a.Name, a.Name)
	}
	if len(t.header) > scan.MaxColumns {
		return t.Fault(scan.ErrBadFile, 0, "the parts have more than %d different columns", scan.MaxColumns)
	}
	if t.lists == nil {
		t.lists = p.lists
	}
	return nil
}

// field counts a column of a part. The result is valid until the next call.
func (t *parquetTable) field(key, name string) *parquetField {
	at, known := t.positions[key]
	if !known {
		at = len(t.header)
		t.positions[key] = at
		t.header = append(t.header, name)
		t.fields = append(t.fields, parquetField{})
	}
	t.fields[at].inParts++
	return &t.fields[at]
}

// checkColumns refuses a table that lacks columns because they are lists, so that no others are taken for them.
func (t *parquetTable) checkColumns(parts int) error {
	const cure = "write a row for each edge, as explode or unnest does"
	if len(t.header) == 0 && t.lists == nil {
		return t.Fault(scan.ErrBadFile, 0, "the Parquet file has no columns")
	}
	if len(t.header) == 0 {
		return t.Fault(scan.ErrBadFile, 0, "no column has one value a row, only lists or maps: %s; %s", table.Excerpt(t.lists), cure)
	}
	for _, spec := range t.NamesColumns() {
		if slices.Contains(t.lists, spec) && !slices.Contains(t.header, spec) {
			return t.Fault(scan.ErrBadOption, 0, "column %.40q holds lists or maps, not one value a row; %s", spec, cure)
		}
	}
	for end := range table.TargetRole + 1 {
		isOpen := t.Side == nil && table.Column(&t.Settings, end) == "" && t.Usual[end.String()] == "" && t.Define == nil
		if isOpen && table.EndColumns(end, t.lists) != nil && table.EndColumns(end, t.header) == nil {
			return t.Fault(scan.ErrAmbiguous, 0, "the %s seems to be among the columns of lists or maps, %s; %s, or %v to one of %s",
				end, table.Excerpt(t.lists), cure, end.Field().Set(), table.Excerpt(t.header))
		}
	}
	var partial []string
	for at, field := range t.fields {
		if field.inParts < parts {
			partial = append(partial, t.header[at])
		}
	}
	if partial != nil {
		t.Notify(0, "some parts lack the columns %s, which are empty in their rows", table.Excerpt(partial))
	}
	return nil
}

func (t *parquetTable) readRows(p *parquetReader, partition []scan.Attribute) error {
	p.shared = make([]string, len(t.header))
	p.kinds = make([]scan.CellKind, len(t.header))
	for _, a := range partition {
		p.shared[t.positions[a.Name]] = a.Value
	}
	for _, c := range p.columns {
		at, known := t.positions[c.key]
		if !known {
			return t.Fault(scan.ErrBadFile, 0, "the file changed while it was read")
		}
		c.at = at
		c.write = c.writer(t.fields[at].parquetType)
		p.kinds[at] = c.kind()
	}
	if !slices.Contains(p.kinds, scan.NumberCell) {
		p.kinds = nil // which spares each row a check
	}
	if err := p.explainFailure(p.checkPages); err != nil {
		return err
	}
	for t.table == nil {
		var b rowBatch
		if err := p.explainFailure(func() error { return p.next(&b) }); err != nil || len(b.rows) == 0 {
			return err
		}
		t.held = append(t.held, parquetBatch{t.Summary.Name, b.rows})
		t.heldRows += len(b.rows)
		t.heldText += b.length
		if isFullBatch(t.heldRows, len(t.header), t.heldText) {
			if err := t.flush(); err != nil {
				return err
			}
		}
	}
	if t.Side == nil { // the first rows have decided, by all of their cells
		p.keepColumns(t.table.Uses)
	}
	return p.readAhead(t.emit)
}

// flush hands on the rows that are held. The first of them decide what the columns are.
func (t *parquetTable) flush() error {
	if t.table == nil {
		if err := t.within(t.name, t.begin); err != nil {
			return err
		}
	}
	for _, batch := range t.held {
		if err := t.within(batch.part, func() error { return t.emit(batch.rows) }); err != nil {
			return err
		}
	}
	t.held = nil
	return nil
}

func (t *parquetTable) begin() (err error) {
	var sample []scan.Row
	for _, batch := range t.held {
		sample = append(sample, batch.rows...)
	}
	if t.Side != nil {
		t.table, err = t.TableWith(t.header, sample)
		return err
	}
	isChosen := t.Time != "" || t.Like != nil
	clock, err := t.chooseTime(sample)
	if err != nil {
		return err
	}
	earlierFormat := t.Graph.Hints.TimeFormat
	t.table, err = t.TableWith(t.header, sample)
	if err != nil {
		return err
	}
	if err := t.doubtTime(sample, clock, isChosen); err != nil {
		return err
	}
	t.settleTime(clock, earlierFormat)
	t.spellEndsAlike()
	return nil
}

func (t *parquetTable) emit(rows []scan.Row) error {
	for at := range t.fields {
		respell := t.fields[at].respell
		for i := 0; respell != nil && i < len(rows); i++ {
			if cell := &rows[i].Cells[at]; *cell != "" {
				*cell = respell(*cell)
			}
		}
	}
	for i := range rows {
		if err := t.Tolerate(t.table.Emit(rows[i])); err != nil {
			return err
		}
	}
	return nil
}

// fieldAt returns the field at a position of the table, or nil if there is none or a definition has taken its place.
func (t *parquetTable) fieldAt(at int) *parquetField {
	isComputed := slices.ContainsFunc(t.table.Computed, func(c table.ComputedColumn) bool { return c.At == at })
	if at < 0 || at >= len(t.fields) || isComputed {
		return nil
	}
	return &t.fields[at]
}

// spellEndsAlike gives an id of bytes the same name as a source and as a target.
func (t *parquetTable) spellEndsAlike() {
	var ends [2][]int
	for end := range ends {
		ends[end] = t.table.Parts[end]
		if ends[end] == nil {
			ends[end] = []int{t.table.At[end]}
		}
	}
	for i := range min(len(ends[0]), len(ends[1])) {
		source, target := t.fieldAt(ends[0][i]), t.fieldAt(ends[1][i])
		if source != nil && target != nil {
			source.spellLike(target)
			target.spellLike(source)
		}
	}
}

func (f *parquetField) spellLike(other *parquetField) {
	switch {
	case f.meaning != bytesMeaning:
	case other.meaning == uuidMeaning && f.hex:
		f.respell = hexAsUUID
	case other.meaning == bytesMeaning && other.hex && !f.hex:
		f.respell = func(text string) string { return hexName([]byte(text)) }
	}
}
