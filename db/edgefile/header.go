package edgefile

import (
	"fmt"
	"slices"
	"strings"
)

// namesColumns returns the options that can only be the names of columns.
func (f *file) namesColumns() []string {
	specs := append([]string{f.Source, f.Target, f.Time, f.Amount, f.Label, f.Currency}, f.Keep...)
	return slices.DeleteFunc(specs, func(spec string) bool {
		return spec == "" || spec == noColumn || spec == "all" || isPositional(spec) || f.reader.defines(spec)
	})
}

// isPositional reports whether an option gives its one or more columns by position.
func isPositional(spec string) bool {
	parts := splitSpec(spec)
	return isNumber(spec) || (parts != nil && !slices.ContainsFunc(parts, func(part string) bool { return !isNumber(part) }))
}

// mostTitleRows is how far down a header is looked for.
const mostTitleRows = 30

// namesEnds reports whether a row names the source and the target, or the columns that the options name.
func (f *file) namesEnds(r row) bool {
	if f.side != nil {
		return len(r.cells) >= 2 && f.side.namesColumns(r.cells)
	}
	if named := f.namesColumns(); len(named) > 0 {
		return len(r.cells) >= 2 && !slices.ContainsFunc(named, func(spec string) bool { return !f.hasColumns(spec, r.cells) })
	}
	h := &f.reader.hints
	if _, found := banksAndAccounts(r.cells); found || h.namesEnds(r.cells) || (!h.isEmpty() && slices.Equal(r.cells, h.header)) {
		return true
	}
	return (endColumns(sourceRole, r.cells) != nil && endColumns(targetRole, r.cells) != nil) ||
		(f.usual["source"] != "" && slices.Contains(r.cells, f.usual["source"]) && slices.Contains(r.cells, f.usual["target"]))
}

// findHeader returns the first row that names the ends, or -1 if none does. It is sure of it if the
// rows above are plainly titles and no edges.
//
// A row above counts against the header if it is as wide, and like the rows below in kind. It is still
// taken for a title if it shares no vertex with them and the header stands out as words above numbers:
//
//	Report,March   as wide as the header, but words above numbers: a title
//	from,to        the header, for sure
//	1,2
func (f *file) findHeader(rows []row) (at int, sure bool) {
	if f.Header != nil && !*f.Header {
		return -1, false
	}
	first := rows[:min(len(rows), mostTitleRows)]
	for at, r := range first {
		if !f.namesEnds(r) || (isCaption(r) && slices.ContainsFunc(first[at+1:], f.namesEnds)) {
			continue
		}
		below := rows[at+1:]
		rowLike := slices.DeleteFunc(slices.Clone(rows[:at]), func(above row) bool {
			return filledCells(above) != len(r.cells) || isCaption(above) && f.namesEnds(above) || differsInKind(above, below)
		})
		unconnected := !slices.ContainsFunc(rowLike, func(above row) bool { return recurs(above, below) })
		if len(rowLike) == 0 || (unconnected && differsInKind(r, below)) {
			return at, true
		}
		if !recurs(r, rows) && (differsInKind(r, below) || (unconnected && len(below) > 0 && f.summary.Delimiter != blanks)) {
			return at, false
		}
	}
	return -1, false
}

// isCaption reports whether a row is like "From: 2024-01-01, To: 2024-12-31".
func isCaption(r row) bool {
	return slices.ContainsFunc(r.cells, func(cell string) bool { return cell != "" && (cell[0]-'0' <= 9 || strings.HasSuffix(cell, ":")) })
}

// inheritedHeader returns the header of an earlier file, if the rows seem to go on from that one.
func (f *file) inheritedHeader(rows []row) []string {
	h := &f.reader.hints
	if at, _ := f.findHeader(rows); at >= 0 || f.Header != nil || isNumber(f.Source) || isNumber(f.Target) || len(rows) == 0 ||
		h.delimiter != string(rune(f.summary.Delimiter)) || len(h.header) != usualWidth(rows) ||
		differsInKind(rows[0], rows[1:]) {
		return nil
	}
	return h.header
}

func filledCells(r row) (n int) {
	for _, cell := range r.cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// differsInKind reports whether the row has words in a column in which the others have numbers or dates.
func differsInKind(r row, others []row) bool {
	numeric := func(cell string) bool { return cell != "" && (cell[0]-'0' <= 9 || isNumber(cell)) }
	for i, cell := range r.cells {
		numbers, words := 0, 0
		for _, other := range others {
			if i < len(other.cells) && numeric(other.cells[i]) {
				numbers++
			} else if i < len(other.cells) && other.cells[i] != "" {
				words++
			}
		}
		if cell != "" && !numeric(cell) && numbers > 0 && words <= numbers/50 {
			return true
		}
	}
	return false
}

// recurs reports whether one of the row's first two cells is also an end of another edge.
func recurs(r row, others []row) bool {
	ends := r.cells[:min(2, len(r.cells))]
	return slices.ContainsFunc(others, func(other row) bool {
		return !slices.Equal(other.cells, r.cells) &&
			slices.ContainsFunc(other.cells[:min(2, len(other.cells))], func(cell string) bool { return slices.Contains(ends, cell) })
	})
}

// chooseHeader returns the position of the header among the rows, or -1 if there is none.
func (f *file) chooseHeader(rows []row) (int, error) {
	if len(rows) == 0 || (f.Header != nil && !*f.Header) {
		return -1, nil
	}
	ambiguous := func(r row, why string) error {
		return f.fault(errAmbiguous, r.line, "%s may be a header or an edge: %s; set Options.Header to true or false", excerpt(r.cells), why)
	}
	forced := f.Header != nil || len(f.namesColumns()) > 0
	if at, sure := f.findHeader(rows); at >= 0 {
		if !forced && !sure {
			return 0, ambiguous(rows[at], "these are usual column names, but the rows above look like edges")
		}
		if !forced && len(rows[at].cells) == 2 && recurs(rows[at], rows[at+1:]) {
			return 0, ambiguous(rows[at], "these are usual column names, but they also occur in other rows")
		}
		return at, nil
	}
	first := slices.IndexFunc(rows, func(r row) bool { return filledCells(r) >= 2 })
	if forced {
		return max(first, 0), nil
	}
	if first >= 0 && f.isDataFrameHeader(rows[first], rows[first+1:]) {
		return first, nil
	}
	if first < 0 || recurs(rows[first], rows[first+1:]) {
		return -1, nil
	}
	r, usualName := rows[first], hasUsualName(rows[first].cells)
	_, paired := numberedPair(r.cells)
	switch differs := differsInKind(r, rows[first+1:]); {
	case differs && (usualName || paired || slices.Equal(r.cells, []string{"u", "v"})):
		return first, nil
	case differs:
		return 0, ambiguous(r, "it has words where the other rows have numbers")
	case usualName && len(rows) > first+2 && f.summary.Delimiter != blanks && !f.Live:
		return 0, ambiguous(r, "it has a usual column name that no other row has")
	case f.summary.Delimiter != blanks && f.Like == nil && len(rows) > first+2 && mayNameColumns(r, rows[first+1]) &&
		recurs(rows[first+1], rows[first+2:]):
		f.notice(r.line, "%s is read as an edge; set Options.Header to true if it names the columns", excerpt(r.cells))
	}
	return -1, nil
}

// mayNameColumns reports whether the first two cells of a row are words, or are numbered as columns
// are and the next row is not: gene1 and gene2 above TP53, or 0 and 1 above alice.
func mayNameColumns(r, next row) bool {
	ends := r.cells[:2]
	if !strings.ContainsAny(ends[0]+ends[1], "0123456789") {
		return true
	}
	if countsFromZero(r.cells) {
		return !isNumber(next.cells[0])
	}
	_, paired := numberedPair(ends)
	return paired && !strings.HasPrefix(next.cells[0], ends[0][:1])
}

// excerpt shows the start of a row in a message.
func excerpt(cells []string) string {
	const mostShown = 20
	var shown []string
	for _, cell := range cells[:min(len(cells), mostShown)] {
		shown = append(shown, fmt.Sprintf("%.40q", cell))
	}
	if len(cells) > mostShown {
		shown = append(shown, "...")
	}
	return strings.Join(shown, ", ")
}
