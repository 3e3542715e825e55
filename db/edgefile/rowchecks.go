package edgefile

import (
	"slices"

	"github.com/lcdb-go/lcdb/db"
)

func (t *table) badEnd(r row, e db.Edge) error {
	for end, name := range []string{e.From, e.To} {
		if name != "" {
			continue
		}
		at := t.at[end]
		if part := slices.IndexFunc(t.parts[end], func(at int) bool { return r.cells[at] == "" }); part >= 0 {
			at = t.parts[end][part]
		}
		return t.file.fault(errBadRow, r.line, "the row has no %s: %s is empty", role(end), t.name(at))
	}
	return t.file.fault(errBadRow, r.line, "a name is longer than %d bytes", db.MaxNameLength)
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
			return t.file.fault(errBadRow, r.line, "the %s %.40q is not a name; write one edge an object, with a text or a number at each end, or give a path such as sender.iban", end, r.cells[at])
		}
	}
	if t.arrow != "" && r.cells[1] != t.arrow {
		return t.file.fault(errBadRow, r.line, "the row has %.20q where the first has %s", r.cells[1], t.arrow)
	}
	return nil
}

// checkWidth refuses a row whose cells may have slipped into the wrong columns.
func (t *table) checkWidth(r row) error {
	f, n := t.file, len(r.cells)
	if n < t.needed {
		return f.fault(errBadRow, r.line, "the row has %d of the %d cells that it needs: %s", n, t.needed, excerpt(r.cells))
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
		return f.fault(errBadRow, r.line, "the row has %d cells and the header has %d; quote a cell that holds the delimiter", n, t.width)
	}
	if n > 4 || slices.ContainsFunc(extra, func(cell string) bool { return !isNumber(cell) }) {
		return f.fault(errBadRow, r.line, "the row has %d cells and others have %d: %s; quote a name that holds the delimiter, "+
			"or set Options.Source to 1 and Options.Target to 2 to ignore the rest; if a row lists successors, set Options.Format to adjacency or sif", n, t.width, excerpt(r.cells))
	}
	if !t.ragged {
		t.ragged = true
		f.notice(r.line, "this row has more cells than others; each row is still read as one edge")
	}
	return nil
}
