package delta

import (
	"context"
	"encoding/binary"
	"sync"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/query"
)

// Added is a row that a transaction has taken.
type Added struct {
	Link     cycles.Link
	IsStored bool // otherwise the row has changed nothing, and has no link
	MayClose bool
}

// Grows reports whether a [Growth] can answer a query: one for all of the rings of pairs, as they are found.
func Grows(q *query.Query) bool {
	_, isLacking := plan.Growing.Lacks(q)
	return !isLacking && !q.IsPerEdge() && !q.Sort && q.Limit == 0 && q.Explain == nil && q.Progress == nil
}

// Growth finds the cycles that each of the latest rows of a transaction has closed, in one search. Since the first of
// them, the graph must have changed by nothing else. It must be closed before its view.
type Growth struct {
	*graphs.Reader
	growth kernel.Growth

	reading  sync.Mutex     // a transaction is for one goroutine at a time
	ranked   *naming.Naming // under that lock, once ranks pay
	unranked int            // and the lines before then
}

// OpenGrowth returns that of a checked query which [Grows].
func OpenGrowth(ctx context.Context, request plan.Request, rows []Added) (*Growth, error) {
	request.Query.Shard = query.Shard{}
	p, err := plan.Bind(ctx, request)
	if err != nil {
		return nil, err
	}
	g := &Growth{Reader: graphs.New(ctx, p.ForGainedEdges(), report.New(&request.Query))}
	if g.growth.Graph, err = g.Pairs(ctx); err != nil {
		g.Close()
		return nil, err
	}
	g.growth.Reading = &g.reading
	if !p.LacksName {
		g.growth.Arrivals = g.arrivalsOf(rows)
	}
	return g, nil
}

// arrivalsOf goes back from the last row, and takes each edge off the number that its pair has now.
func (g *Growth) arrivalsOf(rows []Added) []kernel.Arrival {
	d, arrivals := delta{Reader: g.Reader}, make([]kernel.Arrival, len(rows))
	edges := make(map[store.EdgeID]int64, len(rows))
	var link, seen [1]cycles.Link
	for i := len(rows) - 1; i >= 0; i-- {
		if link[0] = rows[i].Link; !rows[i].IsStored {
			continue
		}
		for _, l := range g.Lens.AppendSeen(seen[:0], link[:]) {
			key := d.pairKey(l.From, l.To)
			now, known := edges[key]
			if !known {
				now = d.edgesBetween(l.From, l.To)
			}
			edges[key] = now - 1
			arrivals[i] = d.arrivalOf(l, now-1, now)
			arrivals[i].Unasked = !rows[i].MayClose
		}
	}
	return arrivals
}

// Count is [kernel.CountClosed], with a row for each arrival.
func (g *Growth) Count(ctx context.Context, visit func(row int, byLength []uint64) bool) error {
	return g.Outcome(kernel.CountClosed(ctx, g.growth, g.Search, visit))
}

// verticesPerLine is how many vertices can be ranked in the time of a line that is written without ranks.
const verticesPerLine = 16

// Encode delivers the text of the cycles in the order of the rows, and returns how many it has delivered.
func (g *Growth) Encode(ctx context.Context, newEncoder func(*naming.Naming) kernel.Encoder[byte], deliver func([]byte) bool) (delivered uint64, err error) {
	const header = 8 // a chunk begins with the number of its cycles, since one that is made may never be delivered
	counting := func() kernel.Encoder[byte] {
		encode := g.anchoring(g.takingTurns(newEncoder))
		return func(dst []byte, b *cycles.Block) []byte {
			if len(dst) == 0 {
				dst = append(dst, make([]byte, header)...)
			}
			binary.LittleEndian.PutUint64(dst, binary.LittleEndian.Uint64(dst)+uint64(b.Len()))
			return encode(dst, b)
		}
	}
	err = kernel.EncodeClosed(ctx, g.growth, g.Search, counting, func(chunk []byte) bool {
		delivered += binary.LittleEndian.Uint64(chunk)
		return g.View.Err() == nil && deliver(chunk[header:])
	})
	return delivered, g.Outcome(err)
}

// takingTurns returns one goroutine's encoder. Until ranking all names pays, it waits for its turn, since it may have to read a name.
func (g *Growth) takingTurns(newEncoder func(*naming.Naming) kernel.Encoder[byte]) kernel.Encoder[byte] {
	var inTurn, alone kernel.Encoder[byte]
	return func(dst []byte, b *cycles.Block) []byte {
		if alone != nil {
			return alone(dst, b)
		}
		g.reading.Lock()
		defer g.reading.Unlock()
		if g.unranked += b.Len(); g.ranked == nil && g.unranked > g.Naming.Vertices/verticesPerLine {
			g.ranked = g.rankedNaming()
		}
		if g.ranked != nil {
			alone = newEncoder(g.ranked)
			return alone(dst, b)
		}
		if inTurn == nil {
			inTurn = newEncoder(g.Naming)
		}
		return inTurn(dst, b)
	}
}

// rankedNaming reads and ranks all names. If that fails, it tells the view and returns nil.
func (g *Growth) rankedNaming() *naming.Naming {
	ranked, err := *g.Naming, g.View.Err()
	if err == nil {
		ranked.Ranks, err = ranked.Names.Ranks()
	}
	if g.View.Fail(err); err != nil {
		return nil
	}
	return &ranked
}

// anchoring turns each cycle to start at the place that the query names, if it names one.
func (g *Growth) anchoring(encode kernel.Encoder[byte]) kernel.Encoder[byte] {
	if !g.IsAnchored() {
		return encode
	}
	search := rings.Search{Search: g.Search}
	var cycle []uint32
	var single cycles.Block
	return func(dst []byte, b *cycles.Block) []byte {
		for i := range b.Len() {
			cycle = b.AppendCycle(cycle[:0], i)
			search.Refit(g.Plan, cycle)
			single.Set(cycle)
			dst = encode(dst, &single)
		}
		return dst
	}
}
