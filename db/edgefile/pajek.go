package edgefile

import (
	"slices"
	"strconv"
	"strings"
)

// pajek is the reading of a Pajek network: a count of vertices, their labels, and sections of
// arcs (directed) or edges (undirected), given one by one, as lists, or as a matrix.
//
// "*Vertices n m" begins a two-mode network, whose first m vertices are of one kind and the rest of
// another. Its matrix has a row for each of the first kind and a column for each of the second, and
// gives undirected edges.
type pajek struct {
	*file
	*document
	section     string
	relation    string // the label of the section's edges
	n           int64
	firstMode   int64 // the vertices of the first kind, or zero if there is one kind
	cell        int64 // of a matrix, so far
	rectangular bool  // the matrix is that of two modes
}

func (f *file) readPajek(lines *lineReader) error {
	p := &pajek{file: f, document: f.newDocument(lines), n: -1}
	f.Decimal = '.'
	words := splitter{file: &f.source, lines: lines, delimiter: blanks}
	for {
		r, err := words.nextWords()
		switch {
		case err == nil && r.cells == nil:
			return p.finish(r.line)
		case err == nil && strings.HasPrefix(r.cells[0], "*"):
			err = p.begin(r)
		case err == nil:
			err = p.readRow(r)
		}
		err = f.tolerate(err)
		if err != nil {
			return err
		}
	}
}

// shape returns the size of the matrix. Its columns stand for the last vertices.
func (p *pajek) shape() (rows, columns int64) {
	if p.rectangular {
		return p.firstMode, p.n - p.firstMode
	}
	return p.n, p.n
}

func (p *pajek) endSection(line int64) error {
	rows, columns := p.shape()
	if p.section == "*matrix" && p.cell != rows*columns {
		return p.fault(errBadFile, line, "the matrix has %d numbers, and %d vertices need %d", p.cell, p.n, rows*columns)
	}
	return nil
}

func (p *pajek) begin(r row) (err error) {
	if err := p.endSection(r.line); err != nil {
		return err
	}
	heading := strings.ToLower(r.cells[0])
	switch {
	case slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster"}, heading):
		p.section = "other" // values of the vertices, in a project file
	case heading == "*vertices" && p.section == "other":
	case (heading == "*vertices" || heading == "*network") && p.n >= 0:
		return p.fault(errBadFile, r.line, "a second network begins; save each in a file of its own")
	case heading == "*network":
		p.section = "title"
	case heading == "*vertices":
		p.section = heading
		p.n, err = strconv.ParseInt(append(r.cells, "")[1], 10, 32)
		if err != nil || p.n < 0 {
			return p.fault(errBadFile, r.line, "*Vertices needs their number, below 2^31")
		}
		if m, err := strconv.ParseInt(append(r.cells, "")[2], 10, 32); err == nil && 0 < m && m < p.n {
			p.firstMode = m
		}
	case p.n >= 0 && slices.Contains([]string{"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}, heading):
		p.section, p.relation, p.cell = heading, "", 0
		p.rectangular = false
		if len(r.cells) > 2 {
			p.relation = r.cells[2]
		}
	default:
		return p.fault(errBadFile, r.line, "%.40q is not a section that can stand here", r.cells[0])
	}
	return nil
}

func (p *pajek) readRow(r row) error {
	switch p.section {
	case "other", "title":
		return nil
	case "":
		return p.fault(errBadFile, r.line, "a Pajek file starts with *Vertices")
	case "*matrix":
		return p.readMatrixRow(r)
	}
	if number, prefixed := strings.CutSuffix(r.cells[0], ":"); prefixed && isNumber(number) && len(r.cells) > 1 {
		defer func(ofSection string) { p.relation = ofSection }(p.relation)
		p.relation, r.cells = number, r.cells[1:]
	}
	from, err := p.vertexNumber(r.line, r.cells[0], p.n)
	switch {
	case err != nil:
		return err
	case p.section == "*vertices":
		if len(r.cells) > 1 {
			p.labels[from] = r.cells[1]
		}
		return nil
	case strings.HasSuffix(p.section, "list"):
		for i := 1; i < len(r.cells) && err == nil; i++ {
			err = p.add(r.line, from, r.cells[i], "")
		}
		return err
	case len(r.cells) == 1:
		return p.fault(errBadRow, r.line, "the row has no target")
	case len(r.cells) > 2 && isNumber(r.cells[2]):
		return p.add(r.line, from, r.cells[1], r.cells[2])
	}
	return p.add(r.line, from, r.cells[1], "")
}

func (p *pajek) readMatrixRow(r row) error {
	if p.cell == 0 {
		p.rectangular = p.firstMode > 0 && int64(len(r.cells)) != p.n
	}
	rows, columns := p.shape()
	for _, weight := range r.cells {
		if !isNumber(weight) || p.cell >= rows*columns {
			return p.fault(errBadFile, r.line, "the matrix should be %d rows of %d numbers", rows, columns)
		}
		if !isZero(weight) {
			from := p.cell/columns + 1
			to := p.n - columns + p.cell%columns + 1
			if err := p.add(r.line, strconv.FormatInt(from, 10), strconv.FormatInt(to, 10), weight); err != nil {
				return err
			}
		}
		p.cell++
	}
	return nil
}

func (p *pajek) add(line int64, from, to, weight string) error {
	to, err := p.vertexNumber(line, to, p.n)
	if err == nil {
		err = p.declareDirection(line, p.rectangular || strings.HasPrefix(p.section, "*edges"))
	}
	if err != nil {
		return err
	}
	given := []attribute{{"weight", weight}, {"relation", p.relation}}
	return p.addEdge(line, from, to, slices.DeleteFunc(given, func(a attribute) bool { return a.value == "" })...)
}

func (p *pajek) finish(line int64) (err error) {
	if p.n < 0 {
		return p.fault(errBadFile, line, "a Pajek file needs a *Vertices line")
	}
	if err := p.endSection(line); err != nil {
		return err
	}
	p.vertices, err = p.numberVertices(0, p.n, int64(len(p.rows)+len(p.labels)))
	if err != nil {
		return err
	}
	return p.emit()
}

// pajekPattern allows comments before the first heading.
var pajekPattern = lazyPattern(`(?i)^(%.*|\s)*\*(network|vertices)\b`)

func isPajek(c clues) bool {
	return strings.Contains(c.head, "*") && pajekPattern().MatchString(c.head)
}
