package db

import (
	"encoding/json"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/listing"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/internal/text/textual"
	"github.com/lcdb-go/lcdb/query"
)

// Cycle is one answer to a query. It is a small value that looks up its names only when asked.
// It may be kept, and stays valid after the query has ended and the database is closed.
type Cycle struct {
	// Four fields at most, so that the compiler keeps a Cycle in registers.
	page   *page
	at     uint32 // where the vertices before the last two are in the page
	length uint32 // in vertices
	ending uint64 // the last two vertices
}

// page holds the prefixes of many cycles, or the edges of one. What it holds is never written again.
type page struct {
	naming   *naming.Naming
	prefixes []uint32
	edges    []naming.Edge
	choices  uint64
	isPath   bool
	// These are set only on a page of one cycle.
	names      []string // of one from a log, unless it has edges
	properties []map[string]string
	sortKey    []byte
	newSteps   []int
}

// IsPath reports whether the last vertex is an end, and does not lead back to the first. So it is in the answer
// to a query with [query.Query.From] or To.
func (c Cycle) IsPath() bool { return c.page != nil && c.page.isPath }

// Len returns the number of edges. A cycle has as many vertices, and a path one more.
func (c Cycle) Len() int {
	if c.IsPath() {
		return int(c.length) - 1
	}
	return int(c.length)
}

// Vertices returns the names along the cycle, each once.
func (c Cycle) Vertices() []string { return c.AppendVertices(make([]string, 0, c.length)) }

// AppendVertices appends what Vertices returns, so that a loop need not allocate.
func (c Cycle) AppendVertices(dst []string) []string {
	if c.page == nil {
		return dst
	}
	if c.page.edges != nil {
		for i := range c.page.edges {
			dst = append(dst, c.page.edges[i].Vertex)
		}
		if c.page.isPath {
			dst = append(dst, c.page.edges[len(c.page.edges)-1].Next)
		}
		return dst
	}
	if c.page.names != nil {
		return append(dst, c.page.names...)
	}
	var room [16]uint32
	for _, id := range c.ids(room[:0]) {
		dst = append(dst, c.page.naming.Names.Name(id))
	}
	return dst
}

// ids returns the vertices of a cycle without edges, in the given room.
func (c Cycle) ids(room []uint32) []uint32 {
	if c.length > 1 {
		room = append(append(room, c.page.prefixes[c.at:][:c.length-2]...), uint32(c.ending>>32))
	}
	return c.page.naming.Arrange(append(room, uint32(c.ending)))
}

// NewSteps returns the steps whose pairs the query's baseline lacks, or nil if it has none. Step i leads from
// vertex i of [Cycle.Vertices] to the next.
func (c Cycle) NewSteps() []int {
	if c.page == nil {
		return nil
	}
	return slices.Clone(c.page.newSteps)
}

func (c Cycle) findNewSteps(l *listing.Listing) (steps []int) {
	var ids []uint32
	if c.page.edges == nil {
		ids = c.ids(nil)
	}
	for i := range c.Len() {
		if (ids == nil && c.page.edges[i].IsNew) || (ids != nil && l.IsNew(ids[i], ids[(i+1)%len(ids)])) {
			steps = append(steps, i)
		}
	}
	return steps
}

// Edges returns the edges along the cycle, each in the direction in which the cycle travels it.
// It returns nil unless the query was per-edge. Between merged vertices they have their own ends.
func (c Cycle) Edges() (edges []Edge) {
	for i := 0; c.page != nil && i < len(c.page.edges); i++ {
		e := &c.page.edges[i]
		edges = append(edges, newEdge(e.From, e.To, &e.Attributes))
		edges[i].Properties = maps.Clone(e.Properties)
	}
	return edges
}

// Properties returns what [query.Query.Show] asks for, of each of [Cycle.Vertices], or else nil.
func (c Cycle) Properties() (properties []map[string]string) {
	for i := 0; c.page != nil && i < len(c.page.properties); i++ {
		properties = append(properties, maps.Clone(c.page.properties[i]))
	}
	return properties
}

// SortKey returns bytes that order a cycle among those of all shards of its query, if that has a
// [query.Query.Highest] or a Lowest. Otherwise it returns nil. Equal keys are one cycle: under a limit, a
// distinct ring can come from several shards.
func (c Cycle) SortKey() []byte {
	if c.page == nil {
		return nil
	}
	return slices.Clone(c.page.sortKey)
}

// Choices returns how many choices of edges the cycle stands for. For a distinct query those are all of
// the ring's that obey the rules, and for another per-edge query one. It returns zero if the query was
// not per-edge, or if there are 2^64 or more.
func (c Cycle) Choices() uint64 {
	if c.page == nil {
		return 0
	}
	return c.page.choices
}

// String returns the cycle in the form a -> b -> c -> a, and a path in the form a -> b -> c.
func (c Cycle) String() string {
	names := c.Vertices()
	if c.IsPath() {
		return strings.Join(names, " -> ")
	}
	return strings.Join(append(names, names[:min(1, len(names))]...), " -> ")
}

// MarshalJSON writes an object with the member vertices, and edges, vertex_properties and choices where
// the cycle has them.
// Each edge has from and to, and time (in RFC 3339), amount, label, key and properties where it has them.
func (c Cycle) MarshalJSON() ([]byte, error) {
	type edge struct {
		From       string            `json:"from"`
		To         string            `json:"to"`
		Time       time.Time         `json:"time,omitzero"`
		Amount     json.RawMessage   `json:"amount,omitempty"`
		Label      string            `json:"label,omitempty"`
		Key        string            `json:"key,omitempty"`
		Properties map[string]string `json:"properties,omitempty"`
	}
	var edges []edge
	for _, e := range c.Edges() {
		edges = append(edges, edge{e.From, e.To, e.Time, nil, e.Label, e.Key, e.Properties})
		if e.Amount != "" {
			edges[len(edges)-1].Amount = textual.AppendJSONNumber(nil, e.Amount)
		}
	}
	return json.Marshal(struct {
		Vertices   []string            `json:"vertices"`
		Edges      []edge              `json:"edges,omitempty"`
		Properties []map[string]string `json:"vertex_properties,omitempty"`
		Choices    uint64              `json:"choices,omitempty"`
	}{c.Vertices(), edges, c.Properties(), c.Choices()})
}

// Batch is some of a query's cycles. It is valid only during the call that receives it, but the
// cycles taken from it may be kept.
type Batch struct {
	stem       Cycle // lacks the last two vertices
	next, last []uint32
}

// Len returns the number of cycles.
func (b *Batch) Len() int { return len(b.last) }

// At returns cycle i.
func (b *Batch) At(i int) Cycle {
	return Cycle{b.stem.page, b.stem.at, b.stem.length, uint64(b.next[i])<<32 | uint64(b.last[i])}
}

func batchOfEdges(edges []naming.Edge, choices uint64, isPath bool) *Batch {
	stem := Cycle{page: &page{edges: slices.Clone(edges), choices: choices, isPath: isPath}, length: uint32(len(edges))}
	if isPath {
		stem.length++
	}
	unused := []uint32{0}
	return &Batch{stem, unused, unused}
}

// annotated reports whether the cycles of a query come with more than their vertices and edges.
func annotated(q *query.Query) bool {
	return q.Show != nil || q.Highest != "" || q.Lowest != "" || q.Baseline != ""
}

// annotating returns a visitor that hands on each cycle in a batch of its own, with its sort key, its
// new steps and its vertices' properties.
func annotating(l *listing.Listing, visit func(*Batch) bool) func(*Batch) bool {
	q := &l.Query
	return func(b *Batch) bool {
		for i := range b.Len() {
			own, one := *b.stem.page, Batch{b.stem, b.next[i : i+1], b.last[i : i+1]}
			if q.Highest != "" || q.Lowest != "" {
				own.sortKey = l.SortKey()
			}
			if q.Baseline != "" {
				own.newSteps = b.At(i).findNewSteps(l)
			}
			if q.Show != nil {
				for _, name := range b.At(i).Vertices() {
					own.properties = append(own.properties, l.Speller.Shown(name))
				}
			}
			one.stem.page = &own
			if !visit(&one) {
				return false
			}
		}
		return true
	}
}

// batching returns a visitor that turns blocks into batches.
func batching(names *naming.Naming, visit func(*Batch) bool) cycles.Visitor {
	a := &arena{batch: Batch{stem: Cycle{page: &page{naming: names, isPath: names.IsOfPaths()}}}, visit: visit}
	return a.pass
}

// arena fills pages for one goroutine.
type arena struct {
	_     [64]byte // keeps the arenas of different goroutines off each other's cache lines
	visit func(*Batch) bool
	batch Batch
	used  int
	_     [64]byte
}

// pass copies a block's prefix to where the cycles that refer to it can outlive the block.
func (a *arena) pass(b *cycles.Block) bool {
	stem := &a.batch.stem
	if size := len(stem.page.prefixes); a.used+len(b.Prefix) > size {
		prefixes := make([]uint32, max(len(b.Prefix), min(2*size+64, 8192)))
		stem.page, a.used = &page{naming: stem.page.naming, isPath: stem.page.isPath, prefixes: prefixes}, 0
	}
	kept := stem.page.prefixes[a.used:][:len(b.Prefix)]
	for i, v := range b.Prefix { //nolint:staticcheck // for so few, a loop beats the call that copy makes
		kept[i] = v
	}
	stem.at, stem.length, a.batch.next, a.batch.last = uint32(a.used), uint32(b.Length), b.Next, b.Last
	a.used += len(kept)
	return a.visit(&a.batch)
}
