package multi

import (
	"slices"
	"sync/atomic"
	"testing"
)

// orderedAudit checks what a search in order prunes by, whether or not a ring ever meets it. It knows only the links
// of the sample, and numbers vertices by their places.
//
//   - A pair must be marked to follow another just if some link of it may follow one of the other's.
//   - The stored ways must be all the ways home, and those that begin at one vertex must be in order.
//   - The bits by which all ways of a vertex are sifted together must be those of its ways.
type orderedAudit struct {
	*orderedSearcher
	t       *testing.T
	q       question
	between map[[2]uint32][]Link
}

func auditInOrder(t *testing.T, q question, o *OrderedSearch, places []uint32) {
	t.Helper()
	a := &orderedAudit{t: t, q: q, between: map[[2]uint32][]Link{}}
	for _, l := range q.links {
		if (q.search.Admit == nil || q.search.Admit(&l)) && l.Amount > 0 && !slices.Contains(q.search.Avoid, l.To) {
			pair := [2]uint32{places[l.From], places[l.To]}
			a.between[pair] = append(a.between[pair], l)
		}
	}
	worker := &linkWorker{linkPlan: o.plan, stop: new(atomic.Bool)}
	a.orderedSearcher = &orderedSearcher{linkWorker: worker, orderedLists: o.lists, groups: make([]wayGroup, q.vertices)}
	a.checkFollowers()
	for a.length = 2; a.length <= q.search.MaxLength; a.length++ {
		for a.root = range uint32(q.vertices) {
			a.walked = a.length - a.length/2
			a.storeWays()
			a.checkWays()
		}
	}
}

func (a *orderedAudit) mayPass(u, v, w uint32) bool {
	return slices.ContainsFunc(a.between[[2]uint32{u, v}], func(l Link) bool {
		return slices.ContainsFunc(a.between[[2]uint32{v, w}], func(next Link) bool { return plainlyFollows(l, next, a.q.search.Rules) })
	})
}

func (a *orderedAudit) checkFollowers() {
	for v := range uint32(a.q.vertices) {
		for place, in := range a.entering[a.enteringStart[v]:a.enteringStart[v+1]] {
			for out := a.start[v]; out < a.start[v+1]; out++ {
				want := a.mayPass(in.tail, v, a.pairs[out].head)
				if follows, precedes := a.pairs[in.pair].followers>>a.pairs[out].bit&1 == 1, a.preceders[out]>>place&1 == 1; follows != want || precedes != want {
					a.t.Fatalf("the places %d, %d, %d: follows %v, precedes %v, want %v\n%v", in.tail, v, a.pairs[out].head, follows, precedes, want, a.q)
				}
			}
		}
	}
}

// plainWays returns in order the ways that complete a beginning with so many more pairs, without the root at their end.
func (a *orderedAudit) plainWays(way []uint32, pairs int) (ways [][]uint32) {
	last := way[len(way)-1]
	for next := a.root; next < uint32(a.q.vertices); next++ {
		switch {
		case (next == a.root) != (pairs == 1) || slices.Contains(way, next) || a.between[[2]uint32{last, next}] == nil:
		case len(way) > 1 && !a.mayPass(way[len(way)-2], last, next):
		case next == a.root:
			ways = append(ways, slices.Clone(way))
		default:
			ways = append(ways, a.plainWays(append(way, next), pairs-1)...)
		}
	}
	return ways
}

func (a *orderedAudit) checkWays() {
	stored := a.length - a.walked
	for begin, group := range a.groups {
		var got, want [][]uint32
		var firsts, closings uint64
		for _, way := range a.ways[group.lo:group.hi] {
			if vertices := way.vertices[:stored]; a.between[[2]uint32{vertices[stored-1], a.root}] != nil { // one of no amount is never joined
				got = append(got, vertices)
			}
			firsts |= 1 << a.pairs[way.pairs[0]].bit
			closings |= a.pairs[way.pairs[stored-1]].followers
		}
		if uint32(begin) > a.root {
			want = a.plainWays([]uint32{uint32(begin)}, stored)
		}
		if !slices.EqualFunc(got, want, slices.Equal) || group.firsts != firsts || group.closings != closings {
			a.t.Fatalf("the ways from the place %d to %d: %v with %+v, want %v\n%v", begin, a.root, got, group, want, a.q)
		}
	}
}
