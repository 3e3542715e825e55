package graphdoc

import (
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/amounttext"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// pajek is the reading of a Pajek network: a count of vertices, their labels, and sections of
// arcs (directed) or edges (undirected), given one by one, as lists, or as a matrix.
//
// "*Vertices n m" begins a two-mode network, whose first m vertices are of one kind and the rest of
// another. Its matrix has a row for each of the first kind and a column for each of the second, and
// gives undirected edges.
type pajek struct {
	*format.Document
	section     string
	relation    string // the label of the section's edges
	n           int64
	firstMode   int64 // the vertices of the first kind, or zero if there is one kind
	cell        int64 // of a matrix, so far
	rectangular bool  // the matrix is that of two modes
}

// ReadPajek reads a network of Pajek.
func ReadPajek(f *table.File, lines *scan.LineReader) error {
	p := &pajek{Document: format.NewDocument(f, lines), n: -1}
	f.Decimal = '.'
	words := scan.Splitter{Input: &f.Input, Lines: lines, Delimiter: scan.Blanks}
	for {
		r, err := words.NextWords()
		switch {
		case err == nil && r.Cells == nil:
			return p.finish(r.Line)
		case err == nil && strings.HasPrefix(r.Cells[0], "*"):
			err = p.begin(r)
		case err == nil:
			err = p.readRow(r)
		}
		err = f.Tolerate(err)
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
		return p.Fault(scan.ErrBadFile, line, "the matrix has %d numbers, and %d vertices need %d", p.cell, p.n, rows*columns)
	}
	return nil
}

func (p *pajek) begin(r scan.Row) (err error) {
	if err := p.endSection(r.Line); err != nil {
		return err
	}
	heading := strings.ToLower(r.Cells[0])
	switch {
	case slices.Contains([]string{"*partition", "*vector", "*permutation", "*cluster"}, heading):
		p.section = "other" // values of the vertices, in a project file
	case heading == "*vertices" && p.section == "other":
	case (heading == "*vertices" || heading == "*network") && p.n >= 0:
		return p.Fault(scan.ErrBadFile, r.Line, "a second network begins; save each in a file of its own")
	case heading == "*network":
		p.section = "title"
	case heading == "*vertices":
		p.section = heading
		p.n, err = strconv.ParseInt(append(r.Cells, "")[1], 10, 32)
		if err != nil || p.n < 0 {
			return p.Fault(scan.ErrBadFile, r.Line, "*Vertices needs their number, below 2^31")
		}
		if m, err := strconv.ParseInt(append(r.Cells, "")[2], 10, 32); err == nil && 0 < m && m < p.n {
			p.firstMode = m
		}
	case p.n >= 0 && slices.Contains([]string{"*arcs", "*edges", "*arcslist", "*edgeslist", "*matrix"}, heading):
		p.section, p.relation, p.cell = heading, "", 0
		p.rectangular = false
		if len(r.Cells) > 2 {
			p.relation = r.Cells[2]
		}
	default:
		return p.Fault(scan.ErrBadFile, r.Line, "%.40q is not a section that can stand here", r.Cells[0])
	}
	return nil
}

func (p *pajek) readRow(r scan.Row) error {
	switch p.section {
	case "other", "title":
		return nil
	case "":
		if amounttext.IsNumber(r.Cells[0]) && amounttext.IsNumber(r.Cells[len(r.Cells)-1]) {
			return p.Fault(scan.ErrBadFile, r.Line, "a Pajek file starts with *Vertices")
		}
		return nil // a title
	case "*matrix":
		return p.readMatrixRow(r)
	}
	if number, prefixed := strings.CutSuffix(r.Cells[0], ":"); prefixed && amounttext.IsNumber(number) && len(r.Cells) > 1 {
		defer func(ofSection string) { p.relation = ofSection }(p.relation)
		p.relation, r.Cells = number, r.Cells[1:]
	}
	from, err := format.VertexNumber(p.File, r.Line, r.Cells[0], p.n)
	switch {
	case err != nil:
		return err
	case p.section == "*vertices":
		if len(r.Cells) > 1 {
			p.Labels[from] = r.Cells[1]
		}
		return nil
	case strings.HasSuffix(p.section, "list"):
		for i := 1; i < len(r.Cells) && err == nil; i++ {
			err = p.add(r.Line, from, r.Cells[i], "")
		}
		return err
	case len(r.Cells) == 1:
		return p.Fault(scan.ErrBadRow, r.Line, "the row has no target")
	case len(r.Cells) > 2 && amounttext.IsNumber(r.Cells[2]):
		return p.add(r.Line, from, r.Cells[1], r.Cells[2])
	}
	return p.add(r.Line, from, r.Cells[1], "")
}

func (p *pajek) readMatrixRow(r scan.Row) error {
	if p.cell == 0 {
		p.rectangular = p.firstMode > 0 && int64(len(r.Cells)) != p.n
	}
	rows, columns := p.shape()
	for _, weight := range r.Cells {
		if !amounttext.IsNumber(weight) || p.cell >= rows*columns {
			return p.Fault(scan.ErrBadFile, r.Line, "the matrix should be %d rows of %d numbers", rows, columns)
		}
		if !amounttext.IsZero(weight) {
			from := p.cell/columns + 1
			to := p.n - columns + p.cell%columns + 1
			if err := p.add(r.Line, strconv.FormatInt(from, 10), strconv.FormatInt(to, 10), weight); err != nil {
				return err
			}
		}
		p.cell++
	}
	return nil
}

func (p *pajek) add(line int64, from, to, weight string) error {
	to, err := format.VertexNumber(p.File, line, to, p.n)
	if err == nil {
		err = p.DeclareDirection(line, p.rectangular || strings.HasPrefix(p.section, "*edges"))
	}
	if err != nil {
		return err
	}
	return p.AddEdge(line, from, to, scan.Filled(scan.Attribute{Name: "weight", Value: weight}, scan.Attribute{Name: "relation", Value: p.relation})...)
}

func (p *pajek) finish(line int64) (err error) {
	if p.n < 0 {
		return p.Fault(scan.ErrBadFile, line, "a Pajek file needs a *Vertices line")
	}
	if err := p.endSection(line); err != nil {
		return err
	}
	p.Vertices, err = format.NumberVertices(p.File, 0, p.n, int64(len(p.Rows)+len(p.Labels)))
	if err != nil {
		return err
	}
	return p.EmitWeighted()
}

// pajekPattern allows comments before the first heading, and a few lines of a title before the number of vertices.
var pajekPattern = scan.LazyPattern(`(?i)^(%.*|\s)*(\*(network|vertices)\b|(.*\n(%.*|\s)*){1,5}\*vertices[ \t]+\d+)`)

// IsPajek reports whether a text starts with one of Pajek's sections.
func IsPajek(c format.Clues) bool {
	return strings.Contains(c.Head, "*") && pajekPattern().MatchString(c.Head)
}
