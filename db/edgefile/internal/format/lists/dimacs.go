package lists

import (
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/db/edgefile/internal/format"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/scan"
	"github.com/lcdb-go/lcdb/db/edgefile/internal/table"
)

// dimacs is the reading of a graph of the DIMACS or PACE challenges. Each line starts with its kind:
//
//	c a comment
//	p edge 4 5    the problem, and the numbers of vertices and edges
//	e 1 2         an undirected edge; PACE leaves out the e
//	a 1 2 7       an arc and its weight; with "p min", its least flow, capacity and cost
type dimacs struct {
	*table.File
	edges           *format.EdgeStream
	vertices, count int64 // as the problem line has them
	rows            int64
	unmirrored      map[[2]string]int // undirected edges that have not come in the other direction
	mirrored        int64
}

var dimacsOpening = scan.LazyPattern(`^(c([ \t].*)?\n\s*)*p[ \t]+[a-z]+[ \t]+\d+([ \t]+\d+)+[ \t]*(\n|$)`)

// IsDIMACS reports whether the first line that is no comment states a problem.
func IsDIMACS(c format.Clues) bool {
	return (c.Head[0] == 'c' || c.Head[0] == 'p') && !c.OptionsSayTable() && dimacsOpening().MatchString(c.Head)
}

// ReadDIMACS reads such a graph. Its vertices are numbered from 1.
func ReadDIMACS(f *table.File, lines *scan.LineReader) error {
	d := &dimacs{File: f, unmirrored: map[[2]string]int{}}
	f.Decimal = '.'
	err := f.EachLine(lines, func(line string) error {
		words := strings.Fields(line)
		switch kind := words[0]; {
		case kind == "c" || kind == "n" || kind == "x" || kind == "d" || kind == "v":
			return nil // comments, and values of vertices
		case kind == "p":
			return d.readProblem(lines.Number, words)
		case d.vertices == 0:
			return f.Fault(scan.ErrBadFile, lines.Number, "DIMACS starts with a line such as \"p edge 4 5\"")
		case kind == "a" || kind == "e":
			return d.readEdge(lines.Number, kind == "e", words[1:])
		}
		return d.readEdge(lines.Number, true, words)
	})
	if err != nil {
		return err
	}
	return d.finish()
}

func (d *dimacs) readProblem(line int64, words []string) (err error) {
	if len(words) >= 4 && d.vertices == 0 {
		d.vertices, _ = strconv.ParseInt(words[2], 10, 32)
		d.count, err = strconv.ParseInt(words[3], 10, 64)
	}
	if len(words) < 4 || d.vertices <= 0 || d.rows > 0 || err != nil {
		return d.Fault(scan.ErrBadFile, line, "DIMACS has one line such as \"p edge 4 5\", with the numbers of vertices and edges")
	}
	return nil
}

func (d *dimacs) readEdge(line int64, isUndirected bool, cells []string) (err error) {
	d.rows++
	if len(cells) < 2 {
		return d.Fault(scan.ErrBadRow, line, "the edge lacks an end")
	}
	for end := range 2 {
		cells[end], err = format.VertexNumber(d.File, line, cells[end], d.vertices)
		if err != nil {
			return err
		}
	}
	if err := d.DeclareDirection(line, isUndirected); err != nil {
		return err
	}
	if isUndirected && d.mirrors(cells[0], cells[1]) {
		return nil
	}
	if d.edges == nil {
		attributes := map[int][]string{3: {"weight"}, 4: {"weight", "transit"}, 5: {"least", "capacity", "weight"}}[len(cells)]
		d.edges, err = format.NewEdgeStream(d.File, nil, attributes...)
		if err != nil {
			return err
		}
	}
	return d.edges.Add(line, cells...)
}

// mirrors reports whether an edge repeats an earlier one backward. Many of these files list each edge both ways.
func (d *dimacs) mirrors(from, to string) bool {
	if back := [2]string{to, from}; d.unmirrored[back] > 0 && from != to {
		d.unmirrored[back]--
		d.mirrored++
		return true
	}
	d.unmirrored[[2]string{strings.Clone(from), strings.Clone(to)}]++
	return false
}

// finish holds the file to its count, of lines or of edges. One that counts each edge twice and lists it once
// is the same text as a file that is cut in half, so it is refused too.
func (d *dimacs) finish() error {
	if d.rows != d.count && d.rows-d.mirrored != d.count {
		if d.rows-d.mirrored < d.count {
			return d.Fault(scan.ErrBadFile, 0, "the file promises %d edges and has %d; if it is not cut off, correct the line that starts with p",
				d.count, d.rows-d.mirrored)
		}
		d.Notify(0, "the file promises only %d edges, but all %d are read", d.count, d.rows-d.mirrored)
	}
	vertices, err := format.NumberVertices(d.File, 0, d.vertices, d.rows)
	d.Graph.Declared = append(d.Graph.Declared, vertices...)
	return err
}
