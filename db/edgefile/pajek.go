package edgefile

import (
	"slices"
	"strconv"
	"strings"
)

// pajek is the reading of a Pajek network: a count of vertices, their labels, and sections of
// arcs (directed) or edges (undirected), given one by one, as lists, or as a matrix.
type pajek struct {
	*file
	*document
	section  string
	relation string // the label of the section's edges
	n        int64
	cell     int64 // of a matrix, so far
}

func (f *file) readPajek(lines *lineReader) error {
	p := &pajek{file: f, document: f.newDocument(lines), n: -1}
	f.Decimal = '.'
	words := splitter{file: f, lines: lines, delimiter: blanks}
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

func (p *pajek) endSection(line int64) error {
	if p.section == "*matrix" && p.cell != p.n*p.n {
		return p.fault(ErrBadFile, line, "the matrix has %d numbers, and %d vertices need %d", p.cell, p.n, p.n*p.n)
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
		return p.fault(ErrBadFile, r.line, "a second network begins; save each in a file of its own")
	case heading == "*network":
		p.section = "title"
	case heading == "*vertices":
		p.section = heading
		p.n, err = strconv.ParseInt(append(r.cells, "")[1], 10, 32)
		if err != nil || p.n < 0 {
			return p.fault(ErrBadFile, r.line, "*Vertices needs their number, below 2^31")
		}
	case p.n >= 0 && slices.Contains([]string{"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}, heading):
		p.section, p.relation, p.cell = heading, "", 0
		if len(r.cells) > 2 {
			p.relation = r.cells[2]
		}
	default:
		return p.fault(ErrBadFile, r.line, "%.40q is not a section that can stand here", r.cells[0])
	}
	return nil
}

func (p *pajek) readRow(r row) error {
	switch p.section {
	case "other", "title":
		return nil
	case "":
		return p.fault(ErrBadFile, r.line, "a Pajek file starts with *Vertices")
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
		return p.fault(ErrBadRow, r.line, "the row has no target")
	case len(r.cells) > 2 && isNumber(r.cells[2]):
		return p.add(r.line, from, r.cells[1], r.cells[2])
	}
	return p.add(r.line, from, r.cells[1], "")
}

func (p *pajek) readMatrixRow(r row) error {
	for _, weight := range r.cells {
		if !isNumber(weight) || p.cell >= p.n*p.n {
			return p.fault(ErrBadFile, r.line, "the matrix should be %d rows of %[1]d numbers", p.n)
		}
		if !isZero(weight) {
			if err := p.add(r.line, strconv.FormatInt(p.cell/p.n+1, 10), strconv.FormatInt(p.cell%p.n+1, 10), weight); err != nil {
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
		err = p.declareDirection(line, strings.HasPrefix(p.section, "*edges"))
	}
	if err != nil {
		return err
	}
	given := []attribute{{"weight", weight}, {"relation", p.relation}}
	return p.addEdge(line, from, to, slices.DeleteFunc(given, func(a attribute) bool { return a.value == "" })...)
}

func (p *pajek) finish(line int64) (err error) {
	if p.n < 0 {
		return p.fault(ErrBadFile, line, "a Pajek file needs a *Vertices line")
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
