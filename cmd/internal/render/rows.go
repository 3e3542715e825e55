package render

import (
	"slices"
	"strconv"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/textual"
)

// step is what one row of a table says: an edge of a cycle, with the cycle's two vertices at its ends.
type step struct {
	db.Edge
	position int
	whole    summary
	vertices [2]string
	shown    [2]map[string]string
}

// column is one of the columns of a table that has a row for each edge of each cycle.
type column struct {
	name string
	cell func(*step) string
}

// columns returns those after the cycle's number.
func (s *Stream) columns() []column {
	all := []column{
		{"from", func(e *step) string { return e.From }},
		{"to", func(e *step) string { return e.To }},
	}
	add := func(wanted bool, name string, cell func(*step) string) {
		for slices.ContainsFunc(all, func(c column) bool { return c.name == name }) || name == s.noun {
			name = "prop:" + name
		}
		if wanted {
			all = append(all, column{name, cell})
		}
	}
	info := &s.info
	timed, valued := s.perEdge && hasTimes(*info), s.perEdge && hasAmounts(*info)
	add(timed, "time", func(e *step) string { return edgefile.FormatTime(e.Time, info.TimeUnit) })
	add(valued, "amount", func(e *step) string { return e.Amount })
	add(s.perEdge && hasLabels(*info), "label", func(e *step) string { return e.Label })
	add(s.perEdge && info.Keyed, "key", func(e *step) string { return e.Key })
	add(timed, "span", func(e *step) string { return e.whole.span })
	add(valued, "min_amount", func(e *step) string { return e.whole.smallest })
	for i, t := range s.totals {
		add(true, t.name, func(e *step) string { return e.whole.totals[i][1] })
	}
	add(s.distinct, "choices", func(e *step) string { return e.whole.choices })
	for end, title := range []string{"from", "to"} {
		add(s.perEdge && s.merged, "merged_"+title, func(e *step) string { return e.vertices[end] })
		for _, name := range s.shown {
			add(true, title+"."+name, func(e *step) string { return e.shown[end][name] })
		}
	}
	for _, name := range info.Properties {
		add(s.perEdge, name, func(e *step) string { return e.Properties[name] })
	}
	if s.marksFirst { // last, and under a name that is free, so that the other columns are those of any query
		name := "first"
		for slices.ContainsFunc(all, func(c column) bool { return c.name == name }) {
			name += "_edge"
		}
		add(true, name, func(e *step) string { return strconv.FormatBool(e.position == e.whole.first) })
	}
	return all
}

// AppendHeader appends the header, if the format has one and it has not been written.
func (s *Stream) AppendHeader(dst []byte) []byte {
	if s.headed || s.style.Format != "csv" {
		return dst
	}
	s.headed = true
	return textual.AppendCSVRow(dst, s.style.Exact, s.header()...)
}

// header settles the columns and returns their names.
func (s *Stream) header() []string {
	names := []string{s.noun}
	s.table = s.columns()
	for _, c := range s.table {
		names = append(names, c.name)
	}
	return names
}

// edgesOf returns a cycle's edges, which have only their ends unless the query was per-edge.
func edgesOf(c db.Cycle) []db.Edge {
	edges := c.Edges()
	if edges == nil {
		names := c.Vertices()
		edges = make([]db.Edge, c.Len())
		for i, name := range names[:c.Len()] {
			edges[i] = db.Edge{From: name, To: names[(i+1)%len(names)]}
		}
	}
	return edges
}

func (s *Stream) eachRow(c db.Cycle, visit func(cells []string)) {
	edges, names, shown := edgesOf(c), c.Vertices(), c.Properties()
	row, cells := step{whole: s.summarize(c, edges)}, make([]string, 1+len(s.table))
	cells[0] = strconv.FormatInt(s.written, 10)
	var steps []int
	var isBackward bool
	if s.fromFirst {
		steps, isBackward = inOrderOfTime(edges)
	}
	for at := range edges {
		if s.fromFirst {
			at = steps[at]
		}
		from, to := at, (at+1)%len(names)
		if isBackward {
			from, to = to, from
		}
		row.Edge, row.position = edges[at], at
		row.vertices = [2]string{names[from], names[to]}
		if shown != nil {
			row.shown = [2]map[string]string{shown[from], shown[to]}
		}
		for i, c := range s.table {
			cells[1+i] = c.cell(&row)
		}
		visit(cells)
	}
}
