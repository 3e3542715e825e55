package render

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/column"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/internal/text/timetext"
	"github.com/lcdb-go/lcdb/query"
)

// Stream writes cycles one by one, in one of [StreamFormats].
type Stream struct {
	style    Style
	layout   db.Layout
	info     db.Info
	perEdge  bool
	distinct bool // each cycle says how many choices it stands for
	// marksFirst says that a ring is not written from its earliest edge, though that is where its times start.
	marksFirst bool
	fromFirst  bool
	merged     bool // edges have other ends than the cycle's vertices
	noun       string
	shown      []string
	// The sum and the product of a cycle's amounts are shown only if the query has to do with them.
	sums, multiplies bool
	headed           bool
	written          int64
	result           *column.Result[cycleItem] // see [Stream.declared]
	item             cycleItem                 // the one being written
}

// NewStream returns a stream for the cycles of a query on a graph with the given description.
func NewStream(style Style, info db.Info, q query.Query) *Stream {
	layout := style.layout()
	if style.Format == "text" && q.IsPerEdge() { // its edges are marked
		layout.MarkNew = nil
	}
	return &Stream{
		style: style, layout: layout, info: info,
		perEdge: q.IsPerEdge(), distinct: q.Distinct, merged: q.MergeBy != "", shown: shownProperties(info, q),
		sums:       q.Sum != nil || q.Highest == query.Sum || q.Lowest == query.Sum,
		multiplies: q.Product != nil || q.Highest == query.Product || q.Lowest == query.Product,
		fromFirst:  style.FromFirst && q.Chronological && !q.HasEnds(),
		marksFirst: q.Chronological && q.Distinct && !q.HasEnds(), noun: Noun(q.HasEnds()),
	}
}

// Append appends a cycle, and the header if it is the first.
func (s *Stream) Append(dst []byte, c db.Cycle) []byte {
	s.written++
	dst = s.AppendHeader(dst)
	switch {
	case s.style.Format == "csv":
		s.item = s.rowsOf(s.written, c)
		return s.declared().AppendCSV(dst, &s.item, s.style.Exact)
	case (!s.perEdge && s.shown == nil) || s.style.Format == "tsv":
		return s.layout.AppendCycle(dst, c)
	case s.style.Format == "jsonl":
		return s.appendJSON(dst, c)
	}
	return s.appendText(dst, c)
}

// AppendHeader appends the header, if the format has one and it has not been written.
func (s *Stream) AppendHeader(dst []byte) []byte {
	if s.headed || s.style.Format != "csv" {
		return dst
	}
	s.headed = true
	return textual.AppendCSVRow(dst, s.style.Exact, s.declared().Layout().Names...)
}

// summary is what is said of a cycle's edges as a whole. What one of them lacks, it lacks too.
type summary struct {
	span         string // in the unit of the times, or in seconds for dates
	nanoseconds  uint64 // of the span, which may be beyond a time.Duration
	first        int    // the edge from which times rise
	smallest     string
	choices      string // of a distinct query
	sum, product string // if the query has to do with them
}

func summarize(edges []db.Edge, unit time.Duration) (s summary) {
	if len(edges) == 0 {
		return s
	}
	if unit == 0 {
		unit = time.Second
	}
	if !slices.ContainsFunc(edges, func(e db.Edge) bool { return e.Time.IsZero() }) {
		byTime := func(a, b db.Edge) int { return a.Time.Compare(b.Time) }
		nanoseconds := uint64(slices.MaxFunc(edges, byTime).Time.UnixNano() - slices.MinFunc(edges, byTime).Time.UnixNano())
		s.nanoseconds, s.span = nanoseconds, timetext.FormatLongNumber(nanoseconds, unit)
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
	if s.marksFirst {
		whole.first, _ = startOf(edges)
	}
	if s.sums {
		whole.sum = totalOf(edges, kernel.Sum)
	}
	if s.multiplies {
		whole.product = totalOf(edges, kernel.Product)
	}
	return whole
}

// startOf returns the edge from which the times of a chronological ring rise. If the ring is undirected, they may
// do so only against the direction in which it is written.
func startOf(edges []db.Edge) (first int, isBackward bool) {
	n := len(edges)
	for _, step := range []int{1, n - 1} {
		falls := 0
		for i, e := range edges {
			if next := (i + step) % n; edges[next].Time.Before(e.Time) {
				falls, first = falls+1, next
			}
		}
		if falls <= 1 {
			return first, step != 1
		}
	}
	return 0, false
}

// inOrderOfTime returns the steps of a chronological ring from its earliest, and turns its edges the way they go.
func inOrderOfTime(edges []db.Edge) (steps []int, isBackward bool) {
	first, isBackward := startOf(edges)
	for i := range edges {
		step := (first + i) % len(edges)
		if isBackward {
			step = (first + len(edges) - i) % len(edges)
			edges[step].From, edges[step].To = edges[step].To, edges[step].From
		}
		steps = append(steps, step)
	}
	return steps, isBackward
}

// money rounds a converted amount for people: to two decimals, or if it is small to four digits.
func money(amount string, isConverted bool) string {
	x, err := strconv.ParseFloat(amount, 64)
	switch {
	case !isConverted || err != nil || math.Abs(x) >= 1e13 || math.Round(100*x)/100 == x:
		return amount
	case math.Abs(x) < 1:
		return strconv.FormatFloat(x, 'g', 4, 64)
	}
	return strconv.FormatFloat(x, 'f', 2, 64)
}

func hasConvertedAmounts(info db.Info) bool { return info.Vocabulary.ConvertsCurrencies }

// compareAmounts looks at all the digits where a float64 cannot tell. Amounts too long for that come after the others there.
func compareAmounts(a, b string) int {
	x, _ := strconv.ParseFloat(a, 64)
	y, _ := strconv.ParseFloat(b, 64)
	if x != y || a == b || x == 0 {
		return cmp.Compare(x, y)
	}
	exactA, errA := decimal.ParseExact(a)
	exactB, errB := decimal.ParseExact(b)
	switch {
	case errA != nil && errB == nil:
		return 1
	case errA == nil && errB != nil:
		return -1
	}
	return exactA.Sub(exactB).Sign()
}

// words says a summary to people.
func (s summary) words(info db.Info) string {
	if s.span != "" && info.TimeUnit == 0 {
		s.span = timetext.FormatLongSpan(s.nanoseconds)
	}
	var parts []string
	add := func(before, value, after string) {
		if value != "" {
			parts = append(parts, before+value+after)
		}
	}
	add("sum ", money(s.sum, hasConvertedAmounts(info)), "")
	add("product ", s.product, "")
	add("span ", s.span, "")
	add("smallest amount ", money(s.smallest, hasConvertedAmounts(info)), "")
	add("one of ", textIf(s.choices != "1", s.choices), " choices")
	return strings.Join(parts, ", ")
}

func (s *Stream) appendText(dst []byte, c db.Cycle) []byte {
	edges := c.Edges()
	dst = s.layout.AppendCycle(dst, c)
	isConverted, newSteps := hasConvertedAmounts(s.info), c.NewSteps()
	if words := s.summarize(c, edges).words(s.info); words != "" {
		dst = append(dst[:len(dst)-1], "   ("+words+")\n"...)
	}
	if s.shown != nil {
		dst = appendVertexText(dst, c)
	}
	rows := make([][4]string, len(edges))
	var widths [4]int
	steps := make([]int, len(edges))
	for i := range steps {
		steps[i] = i
	}
	if s.marksFirst {
		steps, _ = inOrderOfTime(edges)
	}
	for i, step := range steps {
		e := edges[step]
		e.Amount = money(e.Amount, isConverted)
		var rest []string
		if e.Label != "" {
			rest = append(rest, textual.Name(e.Label))
		}
		if e.Key != "" && s.info.Columns["key"] != db.KeyOfEnds { // the line has the ends already
			rest = append(rest, "key "+textual.Name(e.Key))
		}
		rest = append(rest, propertyWords(e.Properties)...)
		if slices.Contains(newSteps, step) {
			rest = append(rest, "(new)")
		}
		rows[i] = [4]string{edgefile.FormatTime(e.Time, s.info.TimeUnit), textual.Name(e.From) + " -> " + textual.Name(e.To), e.Amount, strings.Join(rest, "  ")}
		for j, cell := range rows[i][:3] {
			widths[j] = max(widths[j], widthOf(cell))
		}
	}
	for _, row := range rows {
		line := "  "
		for j, cell := range row {
			switch padding := strings.Repeat(" ", max(0, widths[j]-widthOf(cell))); {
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
	s.item = cycleItem{shown: c.Properties()}
	if s.perEdge {
		s.item.edges = c.Edges()
		s.item.summary = s.summarize(c, s.item.edges)
	}
	dst = s.layout.AppendCycle(dst, c)
	return append(s.declared().AppendMembers(dst[:len(dst)-len("}\n")], &s.item), "}\n"...)
}
