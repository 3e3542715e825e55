package multi

import (
	"math"
	"math/rand/v2"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

func oneOf[T any](rng *rand.Rand, values ...T) T { return values[rng.IntN(len(values))] }

// withAttributes gives edges times, amounts and labels. They are often nearly all alike, or times nearly rise,
// so that long cycles obey the rules too.
func withAttributes(rng *rand.Rand, g smallgraphs.Graph, undirected bool) sample {
	s := sample{vertices: g.Vertices, undirected: undirected}
	rarely := oneOf(rng, 1, 1, 3, 10)
	slope, spread := oneOf[int64](rng, 0, 0, 1), 1+rng.Int64N(20)
	for i, e := range g.Edges {
		l := Link{From: e.From, To: e.To, Time: slope * int64(i), Amount: 1, Serial: int64(i)}
		if rng.IntN(rarely) == 0 {
			l.Time += rng.Int64N(spread) - 3
		}
		if rng.IntN(rarely) == 0 {
			l.Amount = oneOf[float64](rng, -1, 0, 1, 2, 2, 2, 2, 3, 4, 4)
		}
		if rng.IntN(rarely) == 0 {
			l.Label = rng.Uint32N(5) / 3
		}
		s.links = append(s.links, l)
	}
	return s
}

// withParallels repeats some edges.
func withParallels(rng *rand.Rand, g smallgraphs.Graph, n int) smallgraphs.Graph {
	for i := 0; i < n && len(g.Edges) > 0; i++ {
		g.Edges = append(g.Edges, oneOf(rng, g.Edges...))
	}
	return g
}

// denseSample has few vertices, with self-loops, mutual edges and often many parallel ones.
func denseSample(rng *rand.Rand) sample {
	g, undirected := smallgraphs.Graph{Vertices: 1 + rng.IntN(9)}, rng.IntN(4) == 0
	edges := min(g.Vertices+rng.IntN(3*g.Vertices), 22-7*flat.Bit(undirected))
	for mutual := rng.Float64() * rng.Float64(); len(g.Edges) < edges; {
		e := smallgraphs.Edge{From: rng.Uint32N(uint32(g.Vertices)), To: rng.Uint32N(uint32(g.Vertices))}
		g.Edges = append(g.Edges, e)
		if rng.Float64() < mutual {
			g.Edges = append(g.Edges, smallgraphs.Edge{From: e.To, To: e.From})
		}
	}
	return withAttributes(rng, withParallels(rng, g, oneOf(rng, 0, 2, 6)), undirected)
}

func (s sample) renumbered(rng *rand.Rand) sample {
	number, links := rng.Perm(s.vertices), s.links
	s.links = nil
	for _, l := range links {
		l.From, l.To = uint32(number[l.From]), uint32(number[l.To])
		s.links = append(s.links, l)
	}
	return s
}

// randomQuestion mixes all rules. Bounds on measures lie at those of some cycle, where a slip by one shows.
func randomQuestion(rng *rand.Rand, s sample) question {
	search := LinkSearch{Rules: Rules{Chronological: rng.IntN(5) < 2, AllowTies: rng.IntN(2) == 0, Same: rng.IntN(6) == 0}}
	search.MaxLength, search.Threads = s.vertices, 1
	search.tuning = tuning{longListsFrom: 8 * rng.Float64(), mostStored: rng.IntN(12), leastBundle: oneOf(rng, 0, 0, 1, 2)}
	if rng.IntN(3) == 0 {
		search.Ratio = &Ratio{oneOf(rng, 0, 0.25, 0.5, 0.5, 1), oneOf[float64](rng, 1, 2, 2, 4)}
	}
	addPlaces(rng, s, &search)
	if rng.IntN(8) == 0 || (search.Chordless && rng.IntN(2) == 0) {
		search.Admit = func(l *Link) bool { return l.Serial%5 != 4 }
	}
	q := ask(s, search)
	if len(q.answer) == 0 {
		return q
	}
	model := oneOf(rng, q.answer...).links
	if span := spanOf(model); rng.IntN(3) == 0 {
		search.Window = new(max(0, int64(min(span, math.MaxInt64))-rng.Int64N(2)))
	}
	around := func(m Measure) *Range {
		x := plainMeasure(m, model)
		if rng.IntN(7) > 0 || math.Abs(x) > 1<<40 {
			return nil
		}
		return &Range{x - oneOf(rng, 0, 2.5, math.Inf(1)), x + oneOf(rng, 0, 2.5, math.Inf(1))}
	}
	search.Sum, search.Product = around(Sum), around(Product)
	if m := oneOf(rng, Sum, Product, MinAmount, Span); rng.IntN(4) == 0 && math.Abs(plainMeasure(m, model)) < 1<<40 {
		search.Goal = &Goal{Measure: m, Lowest: rng.IntN(2) == 0}
		search.Goal.setBar(plainMeasure(m, oneOf(rng, model, oneOf(rng, q.answer...).links)), rng.IntN(2) == 0)
		if math.Abs(search.Goal.bar.Load().measure) > 1<<40 {
			search.Goal.bar.Store(nil)
		}
	}
	q.search, q.answer = search, bruteForce(s, search)
	return q
}

func addPlaces(rng *rand.Rand, s sample, search *LinkSearch) {
	vertex := func() uint32 { return rng.Uint32N(uint32(s.vertices)) }
	if rng.IntN(5) == 0 {
		search.MinLength = rng.IntN(s.vertices + 1)
	}
	for rng.IntN(5) == 0 {
		search.Through = append(search.Through, vertex())
	}
	for rng.IntN(10) == 0 {
		search.Avoid = append(search.Avoid, vertex())
	}
	for rng.IntN(7) == 0 {
		var set []uint32
		for v := range uint32(s.vertices) {
			if rng.IntN(3) == 0 {
				set = append(set, v)
			}
		}
		search.ThroughAny = append(search.ThroughAny, set)
	}
	if len(s.links) > 0 && rng.IntN(8) == 0 {
		l := oneOf(rng, s.links...)
		search.ThroughEdge = &flat.Edge{From: l.From, To: l.To}
	}
	switch ends := (Ends{oneOf(rng, vertex(), vertex(), Anywhere), oneOf(rng, vertex(), vertex(), Anywhere)}); {
	case rng.IntN(5) == 0 && ends.From != ends.To:
		search.Ends = &ends
	case rng.IntN(8) == 0 && len(s.links) > 0:
		search.ThroughLink = new(oneOf(rng, s.links...))
		fallthrough
	default:
		search.Chordless = rng.IntN(8) == 0
	}
}
