package flow

import (
	"context"
	"math"
	"slices"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
)

// scaling is Goldberg and Tarjan's cost scaling. Each node has a price, and an arc's *reduced* cost is its cost, plus
// the price of its tail, less that of its head. Round a cycle the prices cancel. So if no arc with room has a reduced cost
// below -epsilon, no cycle of n arcs saves more than n times epsilon. With all costs multiplied by more than n, an
// epsilon of 1 leaves no saving at all.
//
// Each round divides epsilon. It fills every arc of negative reduced cost, which leaves some nodes with an excess. That is
// pushed on along such arcs, and a node that has none gets a lower price until it has. Two heuristics from Király and
// Kovács (2012) matter most: pushing along a few arcs at once, and now and then setting all prices by their distance from the
// nodes that lack flow.
type scaling struct {
	*network
	epsilon       int64
	price, excess []int64
	current       []uint32 // no arc of the list before it is admissible
	active, later []uint32
	relabels      int
	overflowed    bool

	// For updatePrices.
	rank    []uint32
	buckets [][]uint32
}

const (
	// epsilonFall is what a round divides epsilon by.
	epsilonFall = 8
	// longestPush is the most arcs along which flow is pushed at once.
	longestPush = 4
)

func newScaling(n *network) *scaling {
	nodes := n.nodes()
	return &scaling{network: n, price: make([]int64, nodes), excess: make([]int64, nodes), current: make([]uint32, nodes), rank: make([]uint32, nodes)}
}

func (s *scaling) costFactor() int64 { return int64(s.nodes() + 1) }

// scaleCosts reports whether all sums are sure to fit.
func (s *scaling) scaleCosts() bool {
	factor := s.costFactor()
	for v := range uint32(s.nodes()) {
		var capacity uint64
		for i := s.start[v]; i < s.start[v+1]; i++ {
			a := &s.arcs[i]
			capacity += uint64(a.capacity)
			if capacity > mostTotal || a.cost > mostTotal/4/factor || a.cost < -mostTotal/4/factor {
				return false
			}
			a.cost *= factor
			s.epsilon = max(s.epsilon, a.cost)
		}
	}
	return true
}

func (s *scaling) run(ctx context.Context, progress func(done float64)) error {
	if !s.scaleCosts() {
		return flat.ErrTooLarge
	}
	s.tighten(ctx)
	for first := s.epsilon; s.epsilon > 1; {
		progress(1 - math.Log(float64(s.epsilon))/math.Log(float64(first)))
		s.epsilon = max(1, s.epsilon/epsilonFall)
		if err := s.refine(ctx); err != nil || s.isOptimal(ctx) {
			return err
		}
	}
	return context.Cause(ctx)
}

// isOptimal looks briefly for prices at which no arc with room has a negative reduced cost. The flow is often the best
// long before epsilon shows it. This is Bellman and Ford's search, from the present prices rounded to whole costs.
func (s *scaling) isOptimal(ctx context.Context) bool {
	const passes = 16
	factor := s.costFactor()
	prices, isWaiting, waiting := make([]int64, s.nodes()), make([]bool, s.nodes()), make([]uint32, s.nodes())
	for v, price := range s.price {
		prices[v], isWaiting[v], waiting[v] = price/factor*factor, true, uint32(v)
	}
	for workLeft := passes * len(s.arcs); len(waiting) > 0; waiting = waiting[1:] {
		v := waiting[0]
		list := s.of(v)
		isWaiting[v], workLeft = false, workLeft-len(list)
		if workLeft < 0 || prices[v] < -mostTotal || (v%1024 == 0 && ctx.Err() != nil) {
			return false
		}
		for i := range list {
			if a := &list[i]; a.room > 0 && prices[v]+a.cost < prices[a.head] {
				prices[a.head] = prices[v] + a.cost
				if !isWaiting[a.head] {
					isWaiting[a.head], waiting = true, append(waiting, a.head)
				}
			}
		}
	}
	return true
}

func (s *scaling) push(tail uint32, a *residual, amount int64) {
	a.room -= amount
	s.arcs[a.reverse].room += amount
	s.excess[tail] -= amount
	s.excess[a.head] += amount
}

// refine makes a circulation that suits the new epsilon.
func (s *scaling) refine(ctx context.Context) error {
	for v := range uint32(s.nodes()) {
		list := s.of(v)
		for i := range list {
			if a := &list[i]; a.room > 0 && a.cost+s.price[v] < s.price[a.head] {
				s.push(v, a, a.room)
			}
		}
	}
	s.active = s.active[:0]
	for v, excess := range s.excess {
		if excess > 0 {
			s.active = append(s.active, uint32(v))
		}
	}
	s.relabels = math.MaxInt / 2
	for len(s.active) > 0 {
		s.later = s.later[:0]
		for _, v := range s.active {
			for s.excess[v] > 0 && !s.overflowed {
				if s.relabels > 2*s.nodes() {
					s.updatePrices(ctx)
				}
				s.advance(v)
				if s.relabels%256 == 0 && ctx.Err() != nil {
					return context.Cause(ctx)
				}
			}
		}
		s.active, s.later = s.later, s.active
	}
	if s.overflowed {
		return flat.ErrTooLarge
	}
	return nil
}

// advance finds a short path of admissible arcs from a node, and pushes along it.
func (s *scaling) advance(from uint32) {
	var path [longestPush]uint32
	length, tip := 0, from
	for length < longestPush && s.excess[tip] >= 0 && !s.overflowed {
		if at := s.admissibleArc(tip); at != flat.None {
			path[length], tip = at, s.arcs[at].head
			length++
		} else if length == 0 {
			s.relabel(tip, flat.None)
		} else {
			length--
			back := s.arcs[path[length]].reverse
			s.relabel(tip, back)
			tip = s.arcs[back].head
		}
	}
	for _, at := range path[:length] {
		a := &s.arcs[at]
		wasActive := s.excess[a.head] > 0
		s.push(from, a, min(a.room, s.excess[from]))
		if from = a.head; !wasActive && s.excess[from] > 0 {
			s.later = append(s.later, from)
		}
	}
}

// admissibleArc returns one with room and a negative reduced cost, or none.
func (s *scaling) admissibleArc(v uint32) uint32 {
	price, prices := s.price[v], s.price
	list := s.arcs[:s.start[v+1]]
	for at := s.current[v]; int(at) < len(list); at++ {
		if a := &list[at]; a.room > 0 && a.cost+price < prices[a.head] {
			s.current[v] = at
			return at
		}
	}
	return flat.None
}

// relabel lowers a price as far as epsilon allows. back, unless it is none, counts as having room.
func (s *scaling) relabel(v, back uint32) {
	highest, prices := int64(-mostTotal), s.price
	if back != flat.None {
		highest = prices[s.arcs[back].head] - s.arcs[back].cost
	}
	list := s.of(v)
	for i := range list {
		if a := &list[i]; a.room > 0 {
			highest = max(highest, prices[a.head]-a.cost)
		}
	}
	s.setPrice(v, highest-s.epsilon)
	s.relabels++
}

func (s *scaling) setPrice(v uint32, price int64) {
	s.price[v], s.current[v] = price, s.start[v]
	s.overflowed = s.overflowed || price < -mostTotal
}

// updatePrices lowers each price by as many epsilons as it takes to get a path of admissible arcs to a node that lacks
// flow. It is Dijkstra's search backward from those, with a bucket for each distance, and ends once it has met all excess.
func (s *scaling) updatePrices(ctx context.Context) {
	farthest := uint32(min(int64(s.nodes())*epsilonFall, mostTotal/4/s.epsilon))
	waiting := 0
	for v, excess := range s.excess {
		s.rank[v] = farthest
		if excess < 0 {
			s.file(uint32(v), 0)
		}
		waiting += flat.Bit(excess > 0)
	}
	reached := uint32(0)
	for rank := uint32(0); int(rank) < len(s.buckets); rank++ {
		for i := 0; i < len(s.buckets[rank]) && waiting > 0 && (i%1024 != 1023 || ctx.Err() == nil); i++ {
			if v := s.buckets[rank][i]; s.rank[v] == rank {
				reached, waiting = rank, waiting-flat.Bit(s.excess[v] > 0)
				s.fileTails(v)
			}
		}
		s.buckets[rank] = s.buckets[rank][:0]
	}
	s.buckets = s.buckets[:0]
	for v, rank := range s.rank {
		s.setPrice(uint32(v), s.price[v]-int64(min(rank, reached))*s.epsilon)
	}
	s.relabels = 0
}

func (s *scaling) fileTails(head uint32) {
	rank, price := s.rank[head], s.price[head]
	list := s.of(head)
	for i := range list {
		back := &list[i]
		tail := back.head
		if back.room == back.capacity || s.rank[tail] <= rank {
			continue
		}
		distance := int64(rank)
		if reduced := s.price[tail] - back.cost - price; reduced >= 0 {
			distance += reduced/s.epsilon + 1
		}
		if distance < int64(s.rank[tail]) {
			s.file(tail, uint32(distance))
		}
	}
}

func (s *scaling) file(v, rank uint32) {
	if more := int(rank) + 1 - len(s.buckets); more > 0 {
		s.buckets = slices.Grow(s.buckets, more)[:rank+1]
	}
	s.rank[v], s.buckets[rank] = rank, append(s.buckets[rank], v)
}
