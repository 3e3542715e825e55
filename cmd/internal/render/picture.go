package render

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"iter"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/db/edgefile"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// Picture is the vertices and edges of some cycles, each once.
type Picture struct {
	Names      []string
	Arrows     []Arrow
	Undirected bool
	// Bare is for a screen that writes its own captions, and is set before anything is added. Parallel edges are
	// then one arrow, and the layout is wider than high.
	Bare bool
	// HasWholeNames keeps long names from being shortened.
	HasWholeNames bool
	// Chronological has the earliest edge of each cycle marked. It is set before anything is added.
	Chronological bool
	// OfPaths has the picture laid out from left to right. It is set before anything is added.
	OfPaths bool
	// Cycles lists the arrows of each cycle.
	Cycles [][]int

	timeUnit    time.Duration
	isConverted bool
	vertexOf    map[string]int
	arrowOf     map[string]int
	routes      [][]string // the vertices of each path
}

// Arrow is an edge of a [Picture].
type Arrow struct {
	From, To int
	Caption  []string // amount and time, a line each
	IsNew    bool     // the baseline lacks its pair
	IsFirst  bool     // times rise from it
}

// The most that a picture can show and still be read.
const (
	mostCyclesDrawn   = 2000
	mostVerticesDrawn = 300
	mostArrowsDrawn   = 1200
)

// NewPicture returns an empty picture for the cycles of a graph.
func NewPicture(info db.Info) *Picture {
	return &Picture{Undirected: info.Undirected, timeUnit: info.TimeUnit, isConverted: hasConvertedAmounts(info),
		vertexOf: map[string]int{}, arrowOf: map[string]int{}}
}

func (p *Picture) vertex(name string) int {
	if _, ok := p.vertexOf[name]; !ok {
		p.vertexOf[name], p.Names = len(p.Names), append(p.Names, name)
	}
	return p.vertexOf[name]
}

// Add puts a cycle in, or fails if that makes the picture too large.
func (p *Picture) Add(c db.Cycle) error {
	var arrows []int
	names, edges, newSteps := c.Vertices(), edgesOf(c), c.NewSteps()
	for i, e := range edges {
		a := Arrow{From: p.vertex(names[i]), To: p.vertex(names[(i+1)%len(names)]), IsNew: slices.Contains(newSteps, i)}
		if p.Undirected && (c.Len() != 2 || c.IsPath()) && a.To < a.From {
			a.From, a.To = a.To, a.From
		}
		if p.Bare {
			e = db.Edge{}
		}
		when := edgefile.FormatTime(e.Time, p.timeUnit)
		if p.timeUnit == 0 {
			when = strings.TrimSuffix(strings.TrimSuffix(strings.Replace(when, "T", " ", 1), " 00:00:00Z"), "Z")
		} else if when != "" {
			when = "t=" + when
		}
		for _, line := range []string{money(e.Amount, p.isConverted), when} {
			if line != "" {
				a.Caption = append(a.Caption, line)
			}
		}
		key := fmt.Sprint(a, e.Amount, min(e.From, e.To), max(e.From, e.To), e.Label, e.Key, e.Properties)
		if _, ok := p.arrowOf[key]; !ok {
			p.arrowOf[key], p.Arrows = len(p.Arrows), append(p.Arrows, a)
		}
		arrows = append(arrows, p.arrowOf[key])
	}
	if first, _ := startOf(edges); p.Chronological && !c.IsPath() {
		p.Arrows[arrows[first]].IsFirst = true
	}
	if len(p.Cycles) == mostCyclesDrawn || len(p.Names) > mostVerticesDrawn || len(p.Arrows) > mostArrowsDrawn {
		noun := Noun(p.OfPaths)
		return message.New("%w %ss to draw: a picture holds %d %ss, %d vertices and %d edges, which here is the first %s; "+
			"%v, or narrow the query with %v",
			errTooManyToDraw, noun, mostCyclesDrawn, noun, mostVerticesDrawn, mostArrowsDrawn, Plural(len(p.Cycles), noun),
			message.Rule("Limit").Set(), message.Rule("Through"))
	}
	p.Cycles = append(p.Cycles, arrows)
	if c.IsPath() {
		p.routes = append(p.routes, names)
	}
	return nil
}

// AddPairs fills an empty picture with some vertices, and pairs of them.
func (p *Picture) AddPairs(names []string, pairs []query.Pair) {
	for _, name := range names {
		p.vertex(name)
	}
	for _, pair := range pairs[:min(len(pairs), mostArrowsDrawn)] {
		p.Arrows = append(p.Arrows, Arrow{From: p.vertex(pair.From), To: p.vertex(pair.To)})
	}
}

// AddBusiest fills an empty picture with a group, which must have its pairs. Of a group that is too large it takes
// as many vertices as fit, or as are wanted if that is not zero: each time the one with most pairs among those
// beside the ones taken.
func (p *Picture) AddBusiest(g query.Group, wanted int) {
	most := min(cmp.Or(wanted, mostVerticesDrawn), mostVerticesDrawn)
	pairsOf := map[string][]query.Pair{}
	for _, pair := range g.Pairs {
		pairsOf[pair.From] = append(pairsOf[pair.From], pair)
		if pair.To != pair.From {
			pairsOf[pair.To] = append(pairsOf[pair.To], pair)
		}
	}
	busier := func(a, b string) int { return len(pairsOf[b]) - len(pairsOf[a]) }
	waiting := []string{slices.MinFunc(g.Vertices, busier)}
	met := map[string]bool{waiting[0]: true}
	for len(waiting) > 0 && len(p.Names) < most {
		name, arrows := waiting[0], p.Arrows
		waiting = waiting[1:]
		placeOf := func(end string) (int, bool) {
			place, taken := p.vertexOf[end]
			if end == name {
				return len(p.Names), true
			}
			return place, taken
		}
		for _, pair := range pairsOf[name] {
			from, hasFrom := placeOf(pair.From)
			to, hasTo := placeOf(pair.To)
			if hasFrom && hasTo {
				arrows = append(arrows, Arrow{From: from, To: to})
			}
			for _, end := range []string{pair.From, pair.To} {
				if !met[end] {
					met[end], waiting = true, append(waiting, end)
				}
			}
		}
		if len(arrows) > mostArrowsDrawn {
			return
		}
		p.vertex(name)
		p.Arrows = arrows
		slices.SortStableFunc(waiting, busier)
		waiting = waiting[:min(len(waiting), mostVerticesDrawn)]
	}
}

func draw(w io.Writer, info db.Info, q query.Query, format string, all iter.Seq2[db.Cycle, error]) error {
	p := NewPicture(info)
	p.Chronological, p.OfPaths = q.Chronological, q.HasEnds()
	if err := each(all, p.Add); err != nil {
		return err
	}
	return p.write(w, format)
}

func (p *Picture) write(w io.Writer, format string) error {
	text := p.DOT
	if format == "svg" {
		text = p.SVG
	}
	_, err := w.Write(text())
	return err
}

// DOT returns the picture in the language of Graphviz. A vertex's id is its name where DOT can hold that.
func (p *Picture) DOT() []byte {
	escape := strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	id := func(v int) string {
		return `"` + strings.ReplaceAll(string(textual.AppendTSV(nil, p.Names[v])), `"`, `\"`) + `"`
	}
	text, arrow := []byte("digraph cycles {\n"), "->"
	if p.Undirected {
		text, arrow = []byte("graph cycles {\n"), "--"
	}
	if p.OfPaths {
		text = append(bytes.Replace(text, []byte("cycles"), []byte("paths"), 1), "\trankdir=LR;\n"...)
	}
	text = append(text, "\tnode [shape=box, style=rounded];\n"...)
	for v, name := range p.Names {
		if label := strings.ReplaceAll(textual.Name(name), "&", "&amp;"); label != name {
			text = fmt.Appendf(text, "\t%s [label=\"%s\"];\n", id(v), escape.Replace(label))
		}
	}
	for _, a := range p.Arrows {
		text = fmt.Appendf(text, "\t%s %s %s", id(a.From), arrow, id(a.To))
		var looks []string
		if a.Caption != nil {
			looks = append(looks, `label="`+escape.Replace(strings.Join(a.Caption, "\n"))+`"`)
		}
		if a.IsNew {
			looks = append(looks, `class="new", color="`+newColor+`", penwidth=2`)
		}
		if a.IsFirst {
			looks = append(looks, `taillabel="first"`)
		}
		if looks != nil {
			text = fmt.Appendf(text, " [%s]", strings.Join(looks, ", "))
		}
		text = append(text, ";\n"...)
	}
	return append(text, "}\n"...)
}

var errTooManyToDraw = message.New("%w: too many", query.ErrInvalid)
