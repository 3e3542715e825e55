package trial

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

func vertexName(v uint32) string { return fmt.Sprintf("v%02d", v) }

// OneIn is true once in n times.
func (tr *Trial) OneIn(n int) bool { return tr.Rand.IntN(n) == 0 }

// SomeVertex returns a random one.
func (tr *Trial) SomeVertex() string { return tr.Vertices[tr.Rand.IntN(len(tr.Vertices))] }

// SomeEdge returns a random one.
func (tr *Trial) SomeEdge() Edge { return tr.Edges[tr.Rand.IntN(len(tr.Edges))] }

// SomeTime returns one up to the last.
func (tr *Trial) SomeTime() int64 { return tr.Rand.Int64N(tr.LastTime + 1) }

// SomeWindow is most often short, so that cycles just fit.
func (tr *Trial) SomeWindow() *time.Duration {
	return new(time.Duration(tr.Rand.Int64N(tr.SomeTime()+3)) * time.Second)
}

// NewEdge gives most edges amounts and labels that agree, so that long cycles obey the rules too.
func (tr *Trial) NewEdge(from, to string, time int64) Edge {
	tr.numbered++
	e := Edge{From: from, To: to, Time: time, Amount: 2 + tr.Rand.Int64N(3), Label: "wire", Number: tr.numbered}
	if tr.OneIn(10) {
		e.Amount = 7
	}
	if tr.OneIn(10) {
		e.Label = "fee"
	}
	return e
}

// MakeGraph makes a sparse graph, whose times mostly rise along its ears, or a small crowded one,
// whose cycles have edges at every boundary of a window.
func (tr *Trial) MakeGraph(isCrowded bool) {
	shape := smallgraphs.Sparse(tr.Rand)
	if tr.OneIn(2) || isCrowded {
		shape = smallgraphs.Graph{Vertices: 5}
		for range 14 {
			shape.Edges = append(shape.Edges, smallgraphs.Edge{From: tr.Rand.Uint32N(5), To: tr.Rand.Uint32N(5)})
		}
	}
	tr.Graph = &Graph{Undirected: tr.OneIn(3), Marked: map[string]bool{}}
	for v := range uint32(shape.Vertices) {
		tr.Vertices = append(tr.Vertices, vertexName(v))
	}
	perSecond := 1 + tr.Rand.IntN(3)
	for i, e := range shape.Edges {
		tr.LastTime = int64(i / perSecond)
		tr.Edges = append(tr.Edges, tr.NewEdge(vertexName(e.From), vertexName(e.To), tr.LastTime))
	}
	for range tr.Rand.IntN(4) {
		twin := tr.SomeEdge()
		tr.Edges = append(tr.Edges, tr.NewEdge(twin.From, twin.To, tr.SomeTime()))
	}
	for range 1 + tr.Rand.IntN(3) {
		tr.Marked[tr.SomeVertex()] = true
	}
	newOneIn := []int{2, 8}[tr.Rand.IntN(2)]
	tr.Baseline = slices.DeleteFunc(slices.Clone(tr.Edges), func(Edge) bool { return tr.OneIn(newOneIn) })
	tr.Load("old", tr.Baseline)
	tr.Load("g", tr.Edges)
}

// Attributes returns the edge as it is stored, with its number as the property id.
func (e Edge) Attributes() *store.Attributes {
	return &store.Attributes{Time: e.Time * int64(time.Second), Amount: strconv.FormatInt(e.Amount, 10), Label: e.Label, Properties: map[string]string{"id": strconv.Itoa(e.Number)}}
}

// Load has the loader number the vertices by degree, or a transaction number them at random.
func (tr *Trial) Load(name string, edges []Edge) {
	byLoader := name == "old" || tr.OneIn(2)
	tr.Must(tr.Store.Load(tr.Context(), name, func(*store.Txn) error { return nil }, 0, func(l *store.Loader) (err error) {
		l.Schema.Undirected = tr.Undirected
		for i := 0; i < len(edges) && byLoader; i++ {
			from, _ := l.Vertex(edges[i].From)
			to, _ := l.Vertex(edges[i].To)
			err = errors.Join(err, l.Edge(from, to, edges[i].Attributes()))
		}
		return err
	}))
	if name == "old" {
		return
	}
	txn := tr.Begin()
	defer txn.Close()
	for _, i := range tr.Rand.Perm(len(tr.Vertices)) {
		tr.Mark(txn, tr.Vertices[i], tr.Marked[tr.Vertices[i]])
	}
	for i := range 32 * tr.Rand.IntN(2) { // a set this large is sought in the whole graph
		tr.Must(txn.SetVertexValue(tr.ID(txn, fmt.Sprint("lone", i)), "mark", "yes"))
	}
	for i := 0; i < len(edges) && !byLoader; i++ {
		tr.Must(txn.AddEdge(tr.ID(txn, edges[i].From), tr.ID(txn, edges[i].To), edges[i].Attributes()))
	}
	tr.Must(txn.Commit())
}

// Begin starts a transaction on the graph g.
func (tr *Trial) Begin() *store.Txn {
	txn, err := tr.Store.Begin(tr.Context(), "g")
	tr.Must(err)
	return txn
}

// ID adds a vertex unless it is there, and returns its id.
func (tr *Trial) ID(txn *store.Txn, name string) uint32 {
	id, err := txn.AddVertex(name)
	tr.Must(err)
	return id
}

// Mark sets whether a vertex passes [IsMarked].
func (tr *Trial) Mark(txn *store.Txn, name string, marked bool) {
	tr.Marked[name] = marked
	tr.Must(txn.SetVertexValue(tr.ID(txn, name), "mark", map[bool]string{true: "yes", false: "no"}[marked]))
}

// SetEdges replaces the graph by a directed one. "ab1" leads from a to b at time 1, and "ab1+" is not in the baseline.
func (tr *Trial) SetEdges(text string) {
	tr.Graph = &Graph{Vertices: []string{"a", "b", "c", "z"}, Marked: map[string]bool{}}
	for _, word := range strings.Fields(text) {
		e := tr.NewEdge(word[:1], word[1:2], int64(word[2]-'0'))
		tr.Edges = append(tr.Edges, e)
		if !strings.HasSuffix(word, "+") {
			tr.Baseline = append(tr.Baseline, e)
		}
	}
	tr.Load("old", tr.Baseline)
	tr.Load("g", tr.Edges)
}

// AddEdge adds a parallel edge, its reverse, or one between any vertices.
func (tr *Trial) AddEdge(txn *store.Txn) (Edge, cycles.Link) {
	e := tr.SomeEdge()
	switch tr.Rand.IntN(4) {
	case 0:
	case 1:
		e.From, e.To = e.To, e.From
	default:
		e.From, e.To = tr.SomeVertex(), tr.SomeVertex()
	}
	e = tr.NewEdge(e.From, e.To, tr.SomeTime())
	tr.Edges = append(tr.Edges, e)
	l, err := txn.AddLink(tr.ID(txn, e.From), tr.ID(txn, e.To), e.Attributes())
	tr.Must(err)
	return e, l
}

// Change adds and removes a few edges, and may change a vertex.
func (tr *Trial) Change(txn *store.Txn) {
	for range tr.Rand.IntN(3) {
		gone := tr.SomeEdge()
		tr.Edges = slices.DeleteFunc(tr.Edges, func(e Edge) bool { return e.Time == gone.Time && tr.Joins([]Edge{e}, gone.From, gone.To) })
		_, err := txn.RemoveBetween(tr.ID(txn, gone.From), tr.ID(txn, gone.To), &store.Attributes{Time: gone.Attributes().Time})
		tr.Must(err)
		if tr.OneIn(2) { // the pair stays, with another edge
			tr.LastTime++
			e := tr.NewEdge(gone.From, gone.To, tr.LastTime)
			tr.Edges = append(tr.Edges, e)
			tr.Must(txn.AddEdge(tr.ID(txn, e.From), tr.ID(txn, e.To), e.Attributes()))
		}
	}
	for range 1 + tr.Rand.IntN(4) {
		tr.AddEdge(txn)
	}
	if v := tr.SomeVertex(); tr.OneIn(2) {
		tr.Mark(txn, v, !tr.Marked[v])
	}
}
