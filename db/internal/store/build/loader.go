// Package build writes a whole graph at once, as one run and its vertices. It numbers the vertices by falling
// degree, keeps one edge for each key, and sorts within a bound on memory.
package build

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/cespare/xxhash/v2"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/parallel"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/text/intern"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

// Loader gathers a new graph. Only the vertices' names and properties are held in memory whatever their number.
type Loader struct {
	Schema *catalog.Schema // may be set until the load's callback returns

	record   catalog.Record
	space    spill.Space
	interner intern.Names
	listed   []string // what Names returned last
	values   vertices.Columns
	// The edges, in provisional ids: those without attributes, and in one bin those with.
	bare   *spill.Tape
	drafts *spill.Bins
	buf    []byte
	run    layers.Run
	times  timeSurvey
	sheets bool // some edge needs them
	// In a graph with keys, their hashes, and what has become of the edges.
	hashes   *spill.Bins
	outcomes [Outcomes]int64
	losers   bitSet // the drafts that a key has taken out
	// If the order is kept, the pair and the time of each edge as they came.
	arrivals *spill.Bins
	order    []uint32
	// The row of the last draft.
	row   columns.Row
	extra columns.Extra
}

// Graph writes what fill gives the loader: the vertices to one output, and the edges to another. They get a timeline
// if at least so many have a time. The caller fills in the names and areas of the record and the run, and joins them.
func Graph(ctx context.Context, named, edges layers.Output, space spill.Space, timeline int64, fill func(*Loader) error) (*catalog.Record, layers.Run, error) {
	space.Context = ctx
	l := &Loader{
		record: catalog.Record{Earliest: columns.NoTime, Stamp: catalog.NewStamp()}, space: space, values: vertices.Columns{},
		bare: spill.NewTape(space.Part(2)), drafts: spill.NewBins(draftSpace(space), 1),
	}
	l.Schema = &l.record.Schema
	defer l.bare.Close()
	defer func() { l.drafts.Close() }()
	l.hashes = spill.NewBins(draftSpace(space), 1<<hashBinBits)
	defer l.hashes.Close()
	defer func() {
		if l.arrivals != nil {
			l.arrivals.Close()
		}
	}()
	if err := fill(l); err != nil {
		return nil, l.run, err
	}
	if err := l.dropReplaced(ctx); err != nil {
		return nil, l.run, err
	}
	l.outcomes[New] = l.record.Edges
	l.run.Edges, l.run.Rows, l.run.Sheets = l.record.Edges, l.record.Attributed, l.sheets
	l.run.Timeline = l.run.Timed >= timeline
	err := l.write(ctx, named, edges)
	return new(l.record), l.run, err
}

// Inherit begins the copy of a graph with what its record says beyond the vertices and edges that it has now.
func (l *Loader) Inherit(r *catalog.Record) {
	l.record.Schema, l.record.Keyed, l.record.VertexProperties = r.Schema, r.Keyed, r.VertexProperties
}

// VertexValue gives a vertex, by its provisional id, a property. It returns the value that it had.
func (l *Loader) VertexValue(id uint32, property, value string) (earlier string) {
	l.record.VertexProperties = catalog.WithName(l.record.VertexProperties, property)
	if value == "" {
		return ""
	}
	return l.values.Set(id, property, value)
}

// Vertex returns the provisional id of a name, and whether the name is new.
func (l *Loader) Vertex(name string) (id uint32, fresh bool) { return l.interner.ID(name) }

// Names returns the names so far, each once.
func (l *Loader) Names() []string {
	if len(l.listed) != l.interner.Len() {
		l.listed = l.interner.All()
	}
	return l.listed
}

// Known is a quick way to look up many names. It appends the provisional id plus one of each,
// or zero where Vertex must be asked.
func (l *Loader) Known(dst []uint32, names []string) []uint32 { return l.interner.Known(dst, names) }

// Edge adds an edge between provisional ids. attributes may be nil, and nothing of them is kept. Either all
// edges have a key, or none.
func (l *Loader) Edge(from, to uint32, attributes *columns.Attributes) error {
	if l.record.Edges >= layers.MaxEdges || l.interner.Len() > catalog.MaxVertices {
		return fmt.Errorf("a graph holds at most %d edges and %d vertices", layers.MaxEdges, catalog.MaxVertices)
	}
	l.record.Edges++
	p := uint64(pairs.Make(from, to))
	if l.arrivals != nil {
		if err := l.noteArrival(p, attributes); err != nil {
			return err
		}
	}
	if attributes == nil || attributes.Bare() {
		return l.bare.Add(p)
	}
	if attributes.Key != "" {
		l.record.Keyed = true
		hash := xxhash.Sum64String(attributes.Key)
		if err := l.hashes.Add(int(hash>>(64-hashBinBits)), hash, nil); err != nil {
			return err
		}
	}
	return l.keepDraft(p, l.draft(attributes))
}

// keepDraft takes an edge whose attributes are those of the loader's row.
func (l *Loader) keepDraft(pair uint64, draft []byte) error {
	l.record.Tally(&l.row, 1)
	if time := l.row.Time; time != columns.NoTime {
		l.times.add(time)
		l.run.CountTime(time)
	}
	return l.drafts.Add(0, pair, draft)
}

// Outcomes returns what has become of the edges, once the load has ended.
func (l *Loader) Outcomes() [Outcomes]int64 { return l.outcomes }

// replayPairs visits the pair of every edge, in provisional ids.
func (l *Loader) replayPairs(visit func(batch []uint64) error) error {
	if err := l.bare.Replay(visit); err != nil {
		return err
	}
	var batch []uint64
	return l.drafts.Replay(0, func(items spill.Items) error {
		batch = appendKeys(batch[:0], items)
		return visit(batch)
	})
}

// renumber appends pairs with their final ids.
func renumber(dst, provisional []uint64, final []uint32) []uint64 {
	for _, p := range provisional {
		dst = append(dst, uint64(pairs.Make(final[pairs.Pair(p).Vertex()], final[pairs.Pair(p).Neighbor()])))
	}
	return dst
}

// write writes the vertices to one area and the edges to another.
func (l *Loader) write(ctx context.Context, named, edges layers.Output) error {
	names := l.Names()
	l.interner, l.listed = intern.Names{}, nil
	r := &l.record
	r.IDs, r.Ranked, r.Vertices = uint32(len(names)), uint32(len(names)), int64(len(names))

	var byName []uint32
	degree := make([]uint32, len(names))
	err := parallel.All(
		func() (err error) {
			byName, err = cancellable.Run(ctx, len(names), func() []uint32 { return nameorder.Sorted(names) })
			return err
		},
		func() error {
			return l.replayPairs(func(batch []uint64) error {
				for _, p := range batch {
					degree[pairs.Pair(p).Vertex()]++
					degree[pairs.Pair(p).Neighbor()]++
				}
				return context.Cause(ctx)
			})
		})
	if err != nil {
		return err
	}
	ranks := rankByDegree(byName, degree)
	final := make([]uint32, len(names))
	finalDegree := make([]uint32, len(names))
	for id, rank := range ranks {
		finalDegree[id] = degree[byName[rank]]
		final[byName[rank]] = uint32(id)
	}

	numbering := vertices.Numbering{ByName: byName, Ranks: ranks, Final: final}
	parts := []func() error{func() error { return vertices.Create(ctx, named, names, l.values, numbering) }}
	switch {
	case r.Attributed > 0:
		binOf := assignBins(finalDegree, r.Edges)
		parts = append(parts, func() error { return l.writeRows(ctx, edges, final, binOf) })
	case r.Edges > 0:
		for _, d := range [...]layers.Direction{layers.Out, layers.In} {
			parts = append(parts, func() error { return l.writePairs(ctx, edges, d, final) })
		}
	}
	if l.arrivals != nil && r.Edges > 0 {
		parts = append(parts, func() error { return l.findOrder(ctx, final, assignBins(finalDegree, r.Edges)) })
	}
	return parallel.All(parts...)
}

// rankByDegree returns, for each final id, the vertex's position in name order. It sorts by counting
// the low degrees, which nearly all are.
func rankByDegree(byName, degree []uint32) []uint32 {
	const high = 1 << 12
	var next [high + 1]uint32 // first the count of each degree, then the id of its next vertex
	for _, d := range degree {
		next[min(d, high)]++
	}
	hubs := next[high]
	var id uint32
	for d := high; d >= 0; d-- {
		count := next[d]
		next[d] = id
		id += count
	}
	ranks := make([]uint32, len(byName))
	for rank, v := range byName {
		d := min(degree[v], high)
		ranks[next[d]] = uint32(rank)
		next[d]++
	}
	slices.SortFunc(ranks[:hubs], func(a, b uint32) int {
		return cmp.Or(cmp.Compare(degree[byName[b]], degree[byName[a]]), cmp.Compare(a, b))
	})
	return ranks
}

func (l *Loader) writePairs(ctx context.Context, out layers.Output, d layers.Direction, final []uint32) error {
	var renumbered []uint64
	sorted := spill.NewNumbers(l.space.Part(8), l.record.Edges)
	defer sorted.Close()
	err := l.replayPairs(func(batch []uint64) error {
		renumbered = renumber(renumbered[:0], batch, final)
		if d == layers.In {
			reverse(renumbered)
		}
		return cmp.Or(sorted.Add(renumbered...), context.Cause(ctx))
	})
	if err != nil {
		return err
	}
	distinct, err := layers.WriteLists(ctx, out, d, sorted)
	if d == layers.Out {
		l.run.Pairs = distinct
	}
	return err
}

// reverse swaps the ends of each pair.
func reverse(batch []uint64) {
	for i, p := range batch {
		batch[i] = uint64(pairs.Pair(p).Reversed())
	}
}
