// Package flow finds circulations of least cost, and takes them apart into rings.
package flow

import (
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// Arc can carry up to Capacity units of flow, each at a Cost that may be negative.
type Arc struct {
	From, To       uint32
	Capacity, Cost int64
}

// mostTotal bounds sums of capacities and prices, so that adding two never overflows.
const mostTotal = 1 << 62

// LeastCost returns the flow on each arc.
func LeastCost(ctx context.Context, vertices int, arcs []Arc, progress func(done float64)) ([]int64, error) {
	for _, a := range arcs {
		if int(max(a.From, a.To)) >= vertices || a.Capacity < 0 {
			return nil, fmt.Errorf("%w: an arc has a negative capacity, or an end that the graph lacks", simple.ErrInvalid)
		}
	}
	n, err := newNetwork(ctx, vertices, arcs)
	if err != nil {
		return nil, err
	}
	if err := newScaling(n).run(ctx, progress); err != nil {
		return nil, err
	}
	flows := make([]int64, len(arcs))
	for i, a := range arcs {
		if at := n.placeOf[i]; at != flat.None {
			flows[i] = n.arcs[at].capacity - n.arcs[at].room
		} else if a.From == a.To && a.Cost < 0 {
			flows[i] = a.Capacity
		}
	}
	return flows, nil
}

// network is the residual graph of the arcs that lie on a cycle of two or more. Each is in the list of its tail, and
// its reverse in that of its head.
type network struct {
	start   []uint32
	arcs    []residual
	placeOf []uint32 // of each given arc, or none
}

type residual struct {
	head, reverse uint32
	room, cost    int64
	capacity      int64 // which is the room of this and its reverse together
}

func newNetwork(ctx context.Context, vertices int, arcs []Arc) (*network, error) {
	edges := make([]flat.Edge, 0, len(arcs))
	for _, a := range arcs {
		if a.Capacity > 0 {
			edges = append(edges, flat.Edge{From: a.From, To: a.To})
		}
	}
	component, err := cancellable.Run(ctx, len(edges), func() []uint32 { return flat.StrongComponents(flat.NewGraph(vertices, edges)) })
	if err != nil {
		return nil, err
	}
	isOnCycle := func(a *Arc) bool { return a.Capacity > 0 && a.From != a.To && component[a.From] == component[a.To] }
	next := make([]uint32, vertices) // first the degree, and then the next free place
	for i := range arcs {
		if a := &arcs[i]; isOnCycle(a) {
			next[a.From]++
			next[a.To]++
		}
	}
	n, node := &network{start: []uint32{0}, placeOf: make([]uint32, len(arcs))}, make([]uint32, vertices)
	for v, degree := range next {
		if last := len(n.start) - 1; degree > 0 {
			node[v], next[v] = uint32(last), n.start[last]
			n.start = append(n.start, n.start[last]+degree)
		}
	}
	n.arcs = make([]residual, n.start[len(n.start)-1])
	for i := 0; i < len(arcs) && (i%1024 > 0 || ctx.Err() == nil); i++ {
		n.placeOf[i] = flat.None
		if a := &arcs[i]; isOnCycle(a) {
			forward, backward := next[a.From], next[a.To]
			n.arcs[forward] = residual{node[a.To], backward, a.Capacity, a.Cost, a.Capacity}
			n.arcs[backward] = residual{node[a.From], forward, 0, -a.Cost, a.Capacity}
			n.placeOf[i], next[a.From], next[a.To] = forward, forward+1, backward+1
		}
	}
	return n, context.Cause(ctx)
}

func (n *network) nodes() int { return len(n.start) - 1 }

func (n *network) of(v uint32) []residual { return n.arcs[n.start[v]:n.start[v+1]] }

// tighten lowers the capacity of each arc to what can enter its tail and leave its head. The first round of scaling fills
// the arcs, and then has that much less to send back.
func (n *network) tighten(ctx context.Context) {
	const passes = 2
	for range passes {
		for v := uint32(0); int(v) < n.nodes() && (v%1024 > 0 || ctx.Err() == nil); v++ {
			list := n.of(v)
			var in, out int64
			for i := range list {
				in, out = in+list[i].capacity-list[i].room, out+list[i].room
			}
			most := min(in, out)
			for i := range list {
				if a := &list[i]; a.capacity > most {
					back := &n.arcs[a.reverse]
					a.capacity, back.capacity, a.room, back.room = most, most, min(a.room, most), min(back.room, most)
				}
			}
		}
	}
}
