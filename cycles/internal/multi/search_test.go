package multi

import (
	"cmp"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/internal/dev/smallgraphs"
)

func byTime(a, b Link) int { return cmp.Compare(a.Time, b.Time) }

// lazy hides that a multigraph is in memory.
type lazy struct{ LinkSource }

// eachRing searches on one thread.
func eachRing(t *testing.T, source LinkSource, search LinkSearch, visit RingVisitor) {
	t.Helper()
	search.Threads = 1
	if err := Run(t.Context(), source, search, func() RingOutput { return RingOutput{Visit: visit} }, nil); err != nil {
		t.Fatal(err)
	}
}

// checkResult compares the choices that a search lists with the answer, and their count for each ring with their number.
func checkResult(t *testing.T, q question) {
	t.Helper()
	missing, met := map[linkSet]bool{}, map[linkSet]bool{}
	for _, r := range q.answer {
		missing[setOf(r.links)] = true
	}
	eachRing(t, q.source, q.search, func(r *Ring) bool {
		var listed uint64
		visit := func(choice []Link) bool {
			if listed == 0 && q.search.Distinct {
				if met[q.ringOf(choice)] {
					t.Fatalf("the ring %v came twice\n%v", r.Vertices, q)
				}
				met[q.ringOf(choice)] = true
			}
			listed++
			if !obeys(choice, q.search.Rules) || missing[setOf(choice)] != reachesBar(choice, q.search.Goal) {
				t.Fatalf("%v is wrong, or came twice\n%v", choice, q)
			}
			delete(missing, setOf(choice))
			return true
		}
		if q.search.Goal != nil {
			return r.Contenders(q.search.Goal, new(math.NaN()), visit)
		}
		r.Choices(visit)
		if n, err := r.Count(); n != listed || n == 0 || err != nil {
			t.Fatalf("the ring %v has %d choices, and counts %d, %v\n%v", r.Vertices, listed, n, err, q)
		}
		return true
	})
	if len(missing) > 0 {
		t.Fatalf("lost the sets of serials %b\n%v", slices.Sorted(maps.Keys(missing)), q)
	}
}

// checkEveryMethod audits the search from pivots, and checks the result of each method that can serve.
func checkEveryMethod(t *testing.T, rng *rand.Rand, q question) {
	t.Helper()
	runAudit(t, q)
	methods := []schedule.Method{schedule.FromPivots}
	if s := &q.search; s.Local() || s.Ends != nil || s.ThroughLink != nil {
		if p, _ := s.Checked(q.vertices); p.Local() && rng.IntN(2) == 0 {
			q.source = lazy{q.source}
		}
	} else {
		methods = append(methods, oneOf(rng, schedule.AmongPlainRings, schedule.AmongPlainRings, schedule.ByCost))
		if s.Ratio != nil {
			methods = append(methods, schedule.MeetInTheMiddle)
		}
	}
	for _, q.search.Force = range methods {
		q.search.Distinct = q.search.Goal == nil && rng.IntN(3) == 0
		checkResult(t, q)
	}
}

func TestAllSmallGraphs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	for n := 1; n <= 4; n++ {
		for g := range smallgraphs.AllDirected(n) {
			q := randomQuestion(rng, withAttributes(rng, g, rng.IntN(8) == 0))
			for k := 1; k <= n; k++ {
				checkEveryMethod(t, rng, q.upTo(k))
			}
		}
	}
}

func TestAllGraphsOfFiveVertices(t *testing.T) {
	rng, oneIn := rand.New(rand.NewPCG(2, 7)), realdata.Effort(500, 1)
	for g := range smallgraphs.AllDirected(5) {
		if rng.IntN(oneIn) > 0 {
			continue
		}
		search := LinkSearch{Rules: Rules{Chronological: rng.IntN(2) == 0, AllowTies: true, Ratio: oneOf(rng, nil, nil, &Ratio{0.5, 2})}}
		search.Force = schedule.FromPivots
		runAudit(t, ask(withAttributes(rng, g, false), search).upTo(4+rng.IntN(2)))
	}
}

func TestSparseGraphsAtEveryLength(t *testing.T) {
	for seed := range uint64(realdata.Effort(80, 4000)) {
		rng := rand.New(rand.NewPCG(seed, 8))
		s := withAttributes(rng, withParallels(rng, smallgraphs.Sparse(rng), rng.IntN(3)), rng.IntN(4) == 0)
		for range 3 {
			q := randomQuestion(rng, s.renumbered(rng))
			for k := 1; k <= s.vertices+1; k++ {
				checkEveryMethod(t, rng, q.upTo(k))
			}
		}
	}
}

// Barriers are at their most daring where the rules on single steps are all there is.
func TestBarriersOfSparseGraphsAtEveryLength(t *testing.T) {
	for seed := range uint64(realdata.Effort(600, 10_000)) {
		rng := rand.New(rand.NewPCG(seed, 9))
		s := withAttributes(rng, smallgraphs.Sparse(rng), rng.IntN(8) == 0)
		search := LinkSearch{Rules: Rules{Chronological: rng.IntN(3) == 0, AllowTies: true, Ratio: oneOf(rng, nil, &Ratio{0.5, 2})}}
		search.Through = []uint32{rng.Uint32N(uint32(s.vertices))}
		q := ask(s, search)
		for k := 3; k <= s.vertices+1; k++ {
			runAudit(t, q.upTo(k))
		}
	}
}

// A walk may have to go round a loop to reach an amount with which it can leave a vertex for home.
func TestBarriersUnderARatio(t *testing.T) {
	for seed := range uint64(realdata.Effort(1500, 30_000)) {
		rng := rand.New(rand.NewPCG(seed, 15))
		s := sample{vertices: 7 + rng.IntN(6)}
		for i := range 3 * s.vertices {
			from, to := rng.Uint32N(uint32(s.vertices)), rng.Uint32N(uint32(s.vertices))
			s.links = append(s.links, Link{From: from, To: to, Amount: oneOf[float64](rng, 1, 2, 4, 8), Serial: int64(i)})
		}
		search := LinkSearch{Search: simple.Search{Through: []uint32{0}}, Rules: Rules{Ratio: &Ratio{0.5, 2}}}
		runAudit(t, ask(s, search).upTo(oneOf(rng, 6+rng.IntN(5), simple.Unbounded)))
	}
}

// Under rising times a longer walk can reach a vertex earlier, and a vertex can be far from home though its
// neighbors are near. With a product of ones, the passes over the totals have no other reason to go on.
func TestRegionsUnderRisingTimes(t *testing.T) {
	for seed := range uint64(realdata.Effort(1500, 30_000)) {
		rng := rand.New(rand.NewPCG(seed, 16))
		s := sample{vertices: 8 + rng.IntN(7)}
		for i := range 3*s.vertices + rng.IntN(10) {
			from, to := rng.Uint32N(uint32(s.vertices)), rng.Uint32N(uint32(s.vertices))
			s.links = append(s.links, Link{From: from, To: to, Time: rng.Int64N(5), Amount: 1, Serial: int64(i)})
		}
		search := LinkSearch{Rules: Rules{Chronological: true, AllowTies: true, Product: &Range{1, 1}}}
		search.Through = []uint32{0}
		runAudit(t, ask(s, search).upTo(5+rng.IntN(6)))
	}
}

func TestDenseGraphs(t *testing.T) {
	for seed := range uint64(realdata.Effort(8000, 150_000)) {
		rng := rand.New(rand.NewPCG(seed, 10))
		s := denseSample(rng)
		checkEveryMethod(t, rng, randomQuestion(rng, s).upTo(oneOf(rng, 1+rng.IntN(9), 3+rng.IntN(4), simple.Unbounded)))
	}
}

func TestMeetingInTheMiddle(t *testing.T) {
	for seed := range uint64(realdata.Effort(1500, 30_000)) {
		rng := rand.New(rand.NewPCG(seed, 11))
		s := denseSample(rng)
		s.undirected = false
		search := LinkSearch{Rules: Rules{Ratio: &Ratio{oneOf(rng, 0, 0.5, 1), oneOf[float64](rng, 1, 2, 4)}}, Distinct: rng.IntN(2) == 0}
		search.Force, search.tuning.mostStored, search.MinLength = schedule.MeetInTheMiddle, rng.IntN(2)*rng.IntN(8), rng.IntN(4)
		search.Avoid = oneOf(rng, nil, nil, []uint32{rng.Uint32N(uint32(s.vertices))})
		checkResult(t, ask(s, search).upTo(1+rng.IntN(longestMet)))
	}
}

func TestTimesAtTheEndsOfTheScale(t *testing.T) {
	for seed := range uint64(realdata.Effort(2000, 30_000)) {
		rng := rand.New(rand.NewPCG(seed, 12))
		s := denseSample(rng)
		for i := range s.links {
			s.links[i].Time = oneOf[int64](rng, math.MinInt64, math.MinInt64+1, 0, math.MaxInt64-1, math.MaxInt64)
		}
		checkEveryMethod(t, rng, randomQuestion(rng, s).upTo(2+rng.IntN(6)))
	}
}

// listInOrder returns the choices as they are delivered.
func listInOrder(t *testing.T, source LinkSource, search LinkSearch) (all []linkSet) {
	t.Helper()
	newOutput := func() RingOutput {
		var own []linkSet
		add := func(choice []Link) bool { own = append(own, setOf(choice)); return true }
		take := func() any { taken := own; own = nil; return taken }
		return RingOutput{Visit: func(r *Ring) bool { return r.Choices(add) }, TakeResult: take}
	}
	if err := Run(t.Context(), source, search, newOutput, func(result any) bool { all = append(all, result.([]linkSet)...); return true }); err != nil {
		t.Fatal(err)
	}
	return all
}

func TestShardsAndThreadsKeepTheOrder(t *testing.T) {
	for seed := range uint64(realdata.Effort(2000, 40_000)) {
		rng := rand.New(rand.NewPCG(seed, 13))
		q := randomQuestion(rng, denseSample(rng)).upTo(2 + rng.IntN(8))
		q.search.Force = oneOf(rng, schedule.ByCost, schedule.FromPivots, schedule.MeetInTheMiddle, schedule.AmongPlainRings)
		q.search.WorkPerBatch = math.MaxInt32
		whole := listInOrder(t, q.source, q.search)
		q.search.WorkPerBatch, q.search.Threads, q.search.Shard.Count = 1+rng.IntN(400), 3, 1+rng.IntN(oneOf(rng, 3, 3, 40))
		var divided []linkSet
		for q.search.Shard.Index = range q.search.Shard.Count {
			divided = append(divided, listInOrder(t, q.source, q.search)...)
		}
		if !slices.Equal(divided, whole) {
			t.Fatalf("divided %b\nwhole %b\n%v", divided, whole, q)
		}
	}
}
