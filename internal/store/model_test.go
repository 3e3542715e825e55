package store

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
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
	t.Cleanup(func() { must(t, s.Close()) })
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
	e.Time = rng.Int64N(40) * 1e9
	e.Amount = strconv.Itoa(rng.IntN(1000))
	if rng.IntN(20) == 0 {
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
	must(h, s.Load(h.Context(), "g", false, memory, func(l *Loader) (err error) {
		l.Schema.Undirected = undirected
		for v := range h.vertices {
			l.Vertex(fmt.Sprint(v))
		}
		for range 4000 {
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
	var gone []cycles.Link
	var isGone func(modelEdge) bool
	switch v := h.rng.Uint32N(h.vertices); h.rng.IntN(8) {
	case 0:
		gone = t.Nearby().Touching(v)
		isGone = func(e modelEdge) bool { return e.from == v || e.to == v }
	case 1:
		var err error
		before := h.rng.Int64N(20) * 1e9
		gone, err = t.Expired(h.Context(), before)
		must(h, err)
		isGone = func(e modelEdge) bool { return e.Time != NoTime && e.Time < before }
	case 2, 3:
		e := modelEdge{v, h.rng.Uint32N(h.vertices), Attributes{Time: NoTime}}
		h.add(t, e)
		return
	default:
		for range pick(h.rng, 1, 1, 3, 600) {
			h.add(t, h.randomEdge())
		}
		return
	}
	must(h, t.RemoveEdges(h.Context(), gone))
	h.edges = slices.DeleteFunc(h.edges, isGone)
}

func (h *history) add(t *Txn, e modelEdge) {
	_, err := t.AddEdge(e.from, e.to, &e.Attributes)
	must(h, err)
	h.edges = append(h.edges, e)
}

func sameAttributes(a, b *Attributes) bool {
	return a.Time == b.Time && a.Amount == b.Amount && a.Label == b.Label && maps.Equal(a.Properties, b.Properties)
}

func sameLink(a, b cycles.Link) bool {
	return IDOf(a) == IDOf(b) && a.Label == b.Label && cmp.Compare(a.Amount, b.Amount) == 0
}

// compare holds every way of reading a view against the model.
func (h *history) compare(v *View) {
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
	nearby := v.Nearby()
	defer nearby.Close()
	for _, u := range []uint32{0, h.rng.Uint32N(h.vertices), h.rng.Uint32N(h.vertices)} {
		got := nearby.Touching(u)
		want := slices.DeleteFunc(slices.Clone(links), func(l cycles.Link) bool { return l.From != u && l.To != u })
		slices.SortFunc(got, compareByTime)
		slices.SortFunc(want, compareByTime)
		if !slices.EqualFunc(got, want, sameLink) {
			h.Fatalf("%d edges touch %d, want %d; %v", len(got), u, len(want), v.Err())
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

func (h *history) transact(s *Store) {
	before := slices.Clone(h.edges)
	t, err := s.Begin(h.Context(), "g")
	must(h, err)
	defer t.Close()
	for range 1 + h.rng.IntN(4) {
		h.change(t)
		if h.rng.IntN(6) == 0 {
			h.compare(t.View)
		}
	}
	if h.rng.IntN(5) == 0 {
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

func TestEditsAgreeWithAPlainModel(t *testing.T) {
	for seed := range uint64(12) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			rng := rand.New(rand.NewPCG(seed, 3))
			h := &history{T: t, rng: rng, vertices: pick[uint32](rng, 6, 60, 400), bareShare: []float64{0, 0.002, 0.3}[seed%3]}
			s := openForTest(t, Options{InMemory: true})
			h.load(s, seed%2 == 0, pick[int64](rng, 0, 32<<10))
			for range 14 {
				h.transact(s)
			}
		})
	}
}
