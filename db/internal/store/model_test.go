package store

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/cockroachdb/pebble/v2/vfs"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/resident"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func openForTest(t testing.TB, o Options) *Store {
	t.Helper()
	s, err := Open(t.TempDir(), o)
	must(t, err)
	t.Cleanup(func() { must(t, s.Close(context.Background())) })
	return s
}

// modelEdge is an edge of the plain model, which is a list in the order of arrival.
type modelEdge struct {
	from, to uint32
	Attributes
}

// history makes random changes to a graph and to its model.
type history struct {
	*testing.T
	rng       *rand.Rand
	vertices  uint32
	bareShare float64
	now       int64 // most new times lie within 40 seconds after it
	wildTimes bool
	edges     []modelEdge
}

func pick[T any](rng *rand.Rand, choices ...T) T { return choices[rng.IntN(len(choices))] }

func (h *history) randomEdge() modelEdge {
	rng := h.rng
	e := modelEdge{rng.Uint32N(h.vertices), rng.Uint32N(h.vertices), Attributes{Time: NoTime}}
	if rng.IntN(4) == 0 { // heavy pairs
		e.from, e.to = rng.Uint32N(2), rng.Uint32N(2)
	}
	if rng.Float64() < h.bareShare {
		return e
	}
	e.Time = h.now + rng.Int64N(40)*1e9
	e.Amount = strconv.Itoa(rng.IntN(1000))
	if h.wildTimes && rng.IntN(20) == 0 {
		e.Time = pick(rng, NoTime, NoTime+1, math.MaxInt64, -1, rng.Int64())
	}
	if rng.IntN(10) == 0 {
		e.Amount = pick(rng, "", "0", "-0", "0.00", "-12.50", "1e3", "+1", "007", ".5", "5.", "9007199254740993", "0.1234567890123")
	}
	if e.Bare() || rng.IntN(5) == 0 {
		e.Label = pick(rng, "wire", "cash", strconv.Itoa(rng.Int()))
	}
	if rng.IntN(10) == 0 {
		e.Properties = map[string]string{"note": strconv.Itoa(rng.Int()), pick(rng, "", "x"): ""}
	}
	return e
}

func (h *history) load(s *Store, undirected bool, memory int64) {
	must(h, s.Load(h.Context(), "g", nil, memory, func(l *Loader) (err error) {
		l.Schema.Undirected = undirected
		for v := range h.vertices {
			l.Vertex(fmt.Sprint(v))
		}
		for range pick(h.rng, 0, 200, 3000) {
			e := h.randomEdge()
			h.edges = append(h.edges, e)
			err = cmp.Or(err, l.Edge(e.from, e.to, &e.Attributes))
		}
		return err
	}))
	v, err := s.View("g")
	must(h, err)
	defer v.Close()
	final := func(provisional uint32) uint32 {
		id, _, err := v.ID(fmt.Sprint(provisional))
		must(h, err)
		return id
	}
	for i, e := range h.edges {
		h.edges[i].from, h.edges[i].to = final(e.from), final(e.to)
	}
	h.compare(v)
}

func (h *history) change(t *Txn) {
	var removed int
	var err error
	var isGone func(modelEdge) bool
	switch v := h.rng.Uint32N(h.vertices); h.rng.IntN(10) {
	case 0:
		name := t.Names().Name(v)
		removed, err = t.RemoveVertex(name, v)
		isGone = func(e modelEdge) bool { return e.from == v || e.to == v }
		if back, err := t.AddVertex(name); back != v || err != nil {
			h.Fatalf("vertex %d came back as %d, %v", v, back, err)
		}
	case 1, 2:
		before := h.now + h.rng.Int64N(20)*1e9
		removed, err = t.RemoveBefore(before)
		isGone = func(e modelEdge) bool { return e.Time != NoTime && e.Time < before }
	case 3:
		like := pick(h.rng, append(h.edges, h.randomEdge())...)
		like.Time = pick(h.rng, like.Time, NoTime)
		removed, err = t.RemoveBetween(like.from, like.to, &Attributes{Time: like.Time})
		isGone = func(e modelEdge) bool {
			joins := (e.from == like.from && e.to == like.to) || (t.Undirected && e.from == like.to && e.to == like.from)
			return joins && (like.Time == NoTime || e.Time == like.Time)
		}
	case 4, 5:
		h.add(t, modelEdge{v, h.rng.Uint32N(h.vertices), Attributes{Time: NoTime}})
		return
	default:
		h.now += h.rng.Int64N(4) * 1e9
		for range pick(h.rng, 1, 1, 3, 20, 300) {
			h.add(t, h.randomEdge())
		}
		return
	}
	must(h, err)
	before := len(h.edges)
	h.edges = slices.DeleteFunc(h.edges, isGone)
	if removed != before-len(h.edges) {
		h.Fatalf("%d edges were removed, want %d", removed, before-len(h.edges))
	}
}

func (h *history) add(t *Txn, e modelEdge) {
	must(h, t.AddEdge(e.from, e.to, &e.Attributes))
	h.edges = append(h.edges, e)
}

func sameAttributes(a, b *Attributes) bool {
	return a.Time == b.Time && a.Amount == b.Amount && a.Label == b.Label && maps.Equal(a.Properties, b.Properties)
}

func sameLink(a, b cycles.Link) bool {
	return IDOf(a) == IDOf(b) && a.Label == b.Label && cmp.Compare(a.Amount, b.Amount) == 0
}

// compare holds every way of reading a view against the model, and returns its links.
func (h *history) compare(v *View) []cycles.Link {
	links := h.compareEdges(v)
	wanted := query.Attributes(h.rng.IntN(8))
	var scanned []cycles.Link
	must(h, v.ScanLinks(h.Context(), wanted, func(batch []cycles.Link) error {
		scanned = append(scanned, batch...)
		return nil
	}))
	if !slices.EqualFunc(links, scanned, func(a, b cycles.Link) bool { return sameLink(only(wanted, a), b) }) {
		h.Fatalf("ScanLinks of %b differs from ScanEdges", wanted)
	}
	h.compareLists(v, links)
	h.compareWhole(v, links)
	return links
}

// only returns the link with zero for the attributes that are not wanted.
func only(wanted query.Attributes, l cycles.Link) cycles.Link {
	if wanted&query.Time == 0 {
		l.Time = 0
	}
	if wanted&query.Amount == 0 {
		l.Amount = 0
	}
	if wanted&query.Label == 0 {
		l.Label = 0
	}
	return l
}

func (h *history) compareLists(v *View, links []cycles.Link) {
	nearby := v.Nearby()
	defer nearby.Close()
	for _, u := range []uint32{0, h.rng.Uint32N(h.vertices), h.rng.Uint32N(h.vertices)} {
		since := pick(h.rng, NoTime, h.now+10e9, h.now+20e9)
		var want [2][]cycles.Link
		var ends [2][]uint32
		for _, l := range links {
			resident.InLists(l, v.Undirected, func(side int, w uint32, l cycles.Link) {
				if w == u {
					want[side] = append(want[side], l)
					ends[side] = append(ends[side], l.From^l.To^u)
				}
			})
		}
		got := [2][]cycles.Link{nearby.Since(since).Leaving(u), nearby.Since(since).Entering(u)}
		for side, gotEnds := range [2][]uint32{nearby.Out(u), nearby.In(u)} {
			early := func(l cycles.Link) bool { return l.Time < since }
			slices.SortFunc(want[side], resident.CompareByTime)
			if !slices.EqualFunc(slices.DeleteFunc(slices.Clone(got[side]), early), slices.DeleteFunc(want[side], early), sameLink) {
				h.Fatalf("list %d of %d has the links %v, want %v; %v", side, u, got[side], want[side], v.Err())
			}
			others := slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(ends[side]))), func(w uint32) bool { return w == u })
			if !slices.Equal(gotEnds, others) {
				h.Fatalf("list %d of %d is %v, want %v; %v", side, u, gotEnds, others, v.Err())
			}
		}
		w := h.rng.Uint32N(2)
		parallel := int64(len(slices.DeleteFunc(ends[outward], func(end uint32) bool { return end != w })))
		if nearby.Count(u, w) != parallel || int64(len(nearby.Between(u, w))) != parallel {
			h.Fatalf("%d edges lead from %d to %d, want %d; %v", nearby.Count(u, w), u, w, parallel, v.Err())
		}
	}
}

func (h *history) compareWhole(v *View, links []cycles.Link) {
	var edges []cycles.Edge
	for _, l := range links {
		edges = append(edges, cycles.Edge{From: l.From, To: l.To})
	}
	want := cycles.NewGraph(int(h.vertices), edges)
	if v.Undirected {
		want = cycles.NewUndirected(int(h.vertices), edges)
	}
	got, err := v.Whole(h.Context())
	must(h, err)
	for u := range h.vertices {
		if !slices.Equal(got.Out(u), want.Out(u)) || !slices.Equal(got.Mutual(u), want.Mutual(u)) || got.Loop(u) != want.Loop(u) {
			h.Fatalf("in the whole graph %d leads to %v, want %v", u, got.Out(u), want.Out(u))
		}
	}
}

func (h *history) compareEdges(v *View) (links []cycles.Link) {
	want := slices.Clone(h.edges)
	slices.SortStableFunc(want, func(a, b modelEdge) int {
		if a.from == b.from && a.to == b.to && a.Bare() != b.Bare() {
			return map[bool]int{true: 1, false: -1}[a.Bare()]
		}
		return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to), cmp.Compare(a.Time, b.Time))
	})
	seen := map[EdgeID]bool{}
	must(h, v.ScanEdges(h.Context(), func(l cycles.Link, d *Attributes) error {
		e := want[len(links)]
		links = append(links, l)
		right := l.From == e.from && l.To == e.to && l.Time == e.Time && sameAttributes(d, &e.Attributes) &&
			cmp.Compare(l.Amount, e.Value()) == 0 && v.Label(l.Label) == e.Label && (l.Serial <= 0) == e.Bare()
		if !right || seen[IDOf(l)] || seen[IDOf(l.Reversed())] {
			return fmt.Errorf("got %v %v, want %v", l, d, e)
		}
		seen[IDOf(l)] = true
		return nil
	}))
	if len(links) != len(want) {
		h.Fatalf("%d edges, want %d", len(links), len(want))
	}
	for i := h.rng.IntN(7); i < len(links); i += 7 {
		l := links[i]
		if v.Undirected && i%2 == 0 {
			l = l.Reversed()
		}
		d, err := v.Attributes(l)
		if err != nil || !sameAttributes(&d, &want[i].Attributes) {
			h.Fatalf("%v has %v, want %v; %v", l, d, want[i], err)
		}
	}
	return links
}

// compareDelta holds a transaction's account of itself against the edges before it and now.
func (h *history) compareDelta(t *Txn, before []cycles.Link) {
	now := h.compare(t.View)
	lacking := func(links, other []cycles.Link) []cycles.Link {
		known := map[EdgeID]bool{}
		for _, l := range other {
			known[IDOf(l)] = true
		}
		return slices.SortedFunc(slices.Values(slices.DeleteFunc(slices.Clone(links), func(l cycles.Link) bool { return known[IDOf(l)] })), resident.CompareByTime)
	}
	delta, err := t.Delta()
	must(h, err)
	added, removed, err := t.CountEdges()
	must(h, err)
	if !slices.EqualFunc(delta.Added, lacking(now, before), sameLink) || !slices.EqualFunc(delta.Removed, lacking(before, now), sameLink) ||
		added != int64(len(delta.Added)) || removed != int64(len(delta.Removed)) {
		h.Fatalf("the delta has %d and %d edges, and counts %d and %d", len(delta.Added), len(delta.Removed), added, removed)
	}
}

func (h *history) transact(s *Store) {
	before := slices.Clone(h.edges)
	t, err := s.Begin(h.Context(), "g")
	must(h, err)
	defer t.Close()
	links := h.compareEdges(t.Base)
	for range 1 + h.rng.IntN(4) {
		h.change(t)
		if h.rng.IntN(3) == 0 {
			h.compareDelta(t, links)
		}
	}
	if h.rng.IntN(6) == 0 {
		h.edges = before
		return
	}
	must(h, t.Commit())
	v, err := s.View("g")
	must(h, err)
	defer v.Close()
	h.compare(v)
	if faults := v.Check(h.Context()); faults != nil {
		h.Fatal(faults)
	}
}

// live makes some transactions, while a reader keeps the graph as it was before them.
func (h *history) live(s *Store) {
	v, err := s.View("g")
	must(h, err)
	defer v.Close()
	then := *h
	then.edges = slices.Clone(h.edges)
	for range 5 {
		h.transact(s)
	}
	s.upkeep.done.Wait()
	then.compare(v)
}

func TestChangesAgreeWithAPlainModel(t *testing.T) {
	for seed := range uint64(realdata.Effort(6, 240)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 3))
			h := &history{T: t, rng: rng, vertices: pick[uint32](rng, 6, 60, 400), bareShare: pick(rng, 0, 0.002, 0.3, 1), wildTimes: seed%3 == 0}
			options := Options{Files: vfs.NewMem(), Thresholds: pick(rng, &TinyThresholds, &TinyThresholds, &defaultThresholds)}
			for opening := range 2 {
				s, err := Open("/db", options)
				must(t, err)
				if opening == 0 {
					h.load(s, seed%2 == 0, pick[int64](rng, 0, 32<<10))
				}
				h.live(s)
				h.live(s)
				must(t, s.Close(t.Context()))
				if due := layers.DueForMerge(s.graphs["g"].record.Layers); due != nil {
					t.Errorf("%d layers are left unmerged", len(due))
				}
			}
		})
	}
}
