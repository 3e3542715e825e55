package render

import (
	"maps"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/rivo/uniseg"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/textual"
	"github.com/lcdb-go/lcdb/internal/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// Stream writes cycles one by one, in one of [StreamFormats].
type Stream struct {
	style    Style
	layout   db.Layout
	info     db.Info
	perEdge  bool
	distinct bool // each cycle says how many choices it stands for
	headed   bool
	written  int64
	table    []column
}

// NewStream returns a stream for the cycles of a query on a graph with the given description.
func NewStream(style Style, info db.Info, q query.Query) *Stream {
	return &Stream{style: style, layout: style.layout(), info: info, perEdge: q.IsPerEdge(), distinct: q.Distinct}
}

// Append appends a cycle, and the header if it is the first.
func (s *Stream) Append(dst []byte, c db.Cycle) []byte {
	s.written++
	dst = s.AppendHeader(dst)
	switch {
	case s.style.Format == "csv":
		s.eachRow(c, func(cells []string) { dst = textual.AppendCSVRow(dst, s.style.Exact, cells...) })
		return dst
	case !s.perEdge || s.style.Format == "tsv":
		return s.layout.AppendCycle(dst, c)
	case s.style.Format == "jsonl":
		return s.appendJSON(dst, c)
	}
	return s.appendText(dst, c)
}

// summary is what is said of a cycle's edges as a whole. What one of them lacks, it lacks too.
type summary struct {
	span     string // in the unit of the times, or in seconds for dates
	duration time.Duration
	smallest string
	choices  string // of a distinct query
}

func summarize(edges []db.Edge, unit time.Duration) (s summary) {
	if unit == 0 {
		unit = time.Second
	}
	if !slices.ContainsFunc(edges, func(e db.Edge) bool { return e.Time.IsZero() }) {
		byTime := func(a, b db.Edge) int { return a.Time.Compare(b.Time) }
		s.duration = slices.MaxFunc(edges, byTime).Time.Sub(slices.MinFunc(edges, byTime).Time)
		s.span = edgefile.FormatTime(time.Unix(0, int64(s.duration)), unit)
	}
	if !slices.ContainsFunc(edges, func(e db.Edge) bool { return e.Amount == "" }) {
		s.smallest = slices.MinFunc(edges, func(a, b db.Edge) int { return compareAmounts(a.Amount, b.Amount) }).Amount
	}
	return s
}

func (s *Stream) summarize(c db.Cycle, edges []db.Edge) summary {
	whole := summarize(edges, s.info.TimeUnit)
	if s.distinct && c.Choices() > 0 {
		whole.choices = strconv.FormatUint(c.Choices(), 10)
	}
	return whole
}

// compareAmounts looks at all the digits where a float64 cannot tell.
func compareAmounts(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	if x != y || a == b || x == 0 {
		return big.NewFloat(x).Cmp(big.NewFloat(y))
	}
	exactA, _, _ := big.ParseFloat(a, 10, 512, big.ToNearestEven)
	exactB, _, _ := big.ParseFloat(b, 10, 512, big.ToNearestEven)
	return exactA.Cmp(exactB)
}

// words says a summary to people.
func (s summary) words(unit time.Duration) string {
	var parts []string
	if s.span != "" && unit == 0 {
		parts = append(parts, "span "+timetext.FormatSpan(s.duration))
	} else if s.span != "" {
		parts = append(parts, "span "+s.span)
	}
	if s.smallest != "" {
		parts = append(parts, "smallest amount "+s.smallest)
	}
	if s.choices != "" && s.choices != "1" {
		parts = append(parts, "one of "+s.choices+" choices")
	}
	return strings.Join(parts, ", ")
}

func (s *Stream) appendText(dst []byte, c db.Cycle) []byte {
	edges := c.Edges()
	dst = s.layout.AppendCycle(dst, c)
	if words := s.summarize(c, edges).words(s.info.TimeUnit); words != "" {
		dst = append(dst[:len(dst)-1], "   ("+words+")\n"...)
	}
	rows := make([][4]string, len(edges))
	var widths [4]int
	for i, e := range edges {
		var rest []string
		if e.Label != "" {
			rest = append(rest, textual.Name(e.Label))
		}
		for _, name := range slices.Sorted(maps.Keys(e.Properties)) {
			rest = append(rest, textual.Name(name)+"="+textual.Name(e.Properties[name]))
		}
		rows[i] = [4]string{edgefile.FormatTime(e.Time, s.info.TimeUnit), textual.Name(e.From) + " -> " + textual.Name(e.To), e.Amount, strings.Join(rest, "  ")}
		for j, cell := range rows[i][:3] {
			widths[j] = max(widths[j], uniseg.StringWidth(cell))
		}
	}
	for _, row := range rows {
		line := "  "
		for j, cell := range row {
			switch padding := strings.Repeat(" ", max(0, widths[j]-uniseg.StringWidth(cell))); {
			case cell+padding == "":
			case j == 1:
				line += "  " + cell + padding
			default:
				line += "  " + padding + cell
			}
		}
		dst = append(append(dst, strings.TrimRight(line, " ")...), '\n')
	}
	return dst
}

func (s *Stream) appendJSON(dst []byte, c db.Cycle) []byte {
	edges := c.Edges()
	dst = s.layout.AppendCycle(dst, c)
	dst = append(dst[:len(dst)-len("}\n")], `,"edges":[`...)
	for _, e := range edges {
		dst = append(edgefile.AppendJSON(dst, e, s.info.TimeUnit), ',')
	}
	dst[len(dst)-1] = ']'
	whole := s.summarize(c, edges)
	if whole.span != "" {
		dst = append(append(dst, `,"span":`...), whole.span...)
	}
	if whole.smallest != "" {
		dst = textual.AppendJSONNumber(append(dst, `,"min_amount":`...), whole.smallest)
	}
	if whole.choices != "" {
		dst = append(append(dst, `,"choices":`...), whole.choices...)
	}
	return append(dst, "}\n"...)
}

// column is one of the columns of a table that has a row for each edge of each cycle.
type column struct {
	name string
	cell func(db.Edge, summary) string
}

// columns returns those after the cycle's number.
func (s *Stream) columns() []column {
	all := []column{
		{"from", func(e db.Edge, _ summary) string { return e.From }},
		{"to", func(e db.Edge, _ summary) string { return e.To }},
	}
	add := func(wanted bool, name string, cell func(db.Edge, summary) string) {
		for slices.ContainsFunc(all, func(c column) bool { return c.name == name }) || name == "cycle" {
			name = "prop:" + name
		}
		if wanted && s.perEdge {
			all = append(all, column{name, cell})
		}
	}
	info := &s.info
	timed, valued := hasTimes(*info), hasAmounts(*info)
	add(timed, "time", func(e db.Edge, _ summary) string { return edgefile.FormatTime(e.Time, info.TimeUnit) })
	add(valued, "amount", func(e db.Edge, _ summary) string { return e.Amount })
	add(info.WithLabel > 0 || info.Columns["label"] != "", "label", func(e db.Edge, _ summary) string { return e.Label })
	add(timed, "span", func(_ db.Edge, whole summary) string { return whole.span })
	add(valued, "min_amount", func(_ db.Edge, whole summary) string { return whole.smallest })
	add(s.distinct, "choices", func(_ db.Edge, whole summary) string { return whole.choices })
	for _, name := range info.Properties {
		add(true, name, func(e db.Edge, _ summary) string { return e.Properties[name] })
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
	names := []string{"cycle"}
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
		edges = make([]db.Edge, len(names))
		for i, name := range names {
			edges[i] = db.Edge{From: name, To: names[(i+1)%len(names)]}
		}
	}
	return edges
}

func (s *Stream) eachRow(c db.Cycle, visit func(cells []string)) {
	edges := edgesOf(c)
	whole, cells := s.summarize(c, edges), make([]string, 1+len(s.table))
	cells[0] = strconv.FormatInt(s.written, 10)
	for _, e := range edges {
		for i, c := range s.table {
			cells[1+i] = c.cell(e, whole)
		}
		visit(cells)
	}
}
