package multi

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
)

// linesInOrder returns a line of places for each choice that brute force finds, sorted.
func linesInOrder(s sample, search LinkSearch, places []uint32) string {
	var rings [][]uint32
	for _, r := range bruteForce(s, search) {
		if len(r.links) < search.MinLength || len(r.links) > search.MaxLength {
			continue
		}
		var ring []uint32
		for _, l := range r.links {
			ring = append(ring, places[l.From])
		}
		least := slices.Index(ring, slices.Min(ring))
		rings = append(rings, slices.Concat(ring[least:], ring[:least]))
	}
	slices.SortFunc(rings, func(a, b []uint32) int { return cmp.Or(cmp.Compare(len(a), len(b)), slices.Compare(a, b)) })
	var text strings.Builder
	for _, ring := range rings {
		fmt.Fprintln(&text, ring)
	}
	return text.String()
}

func encodeInOrder(t *testing.T, o *OrderedSearch, places []uint32) string {
	t.Helper()
	var text strings.Builder
	err := o.Encode(t.Context(), func(out *Output[byte]) OrderedVisitor {
		return func(ring []uint32, choices uint64) bool {
			var line []uint32
			for _, v := range ring {
				line = append(line, places[v])
			}
			for range choices {
				out.Items = fmt.Appendln(out.Items, line)
			}
			return out.HandOn()
		}
	}, func(chunk []byte) bool {
		text.Write(chunk)
		return true
	})
	if err != nil {
		t.Fatal(err)
	}
	return text.String()
}

func TestASearchInOrderMatchesBruteForceAtEveryK(t *testing.T) {
	rng := rand.New(rand.NewPCG(43, 7))
	var servedAt [longestMet + 2]int
	for round := range 400 {
		s := sample{vertices: 2 + rng.IntN(9)}
		for i := range 1 + rng.IntN(4*s.vertices) {
			from, to := rng.IntN(s.vertices), rng.IntN(s.vertices)
			s.links = append(s.links, Link{From: uint32(from), To: uint32(to), Time: rng.Int64N(5), Amount: float64(rng.IntN(12) - 1), Serial: int64(i)})
		}
		places := make([]uint32, s.vertices)
		for v, place := range rng.Perm(s.vertices) {
			places[v] = uint32(place)
		}
		var search LinkSearch
		if round%2 == 0 { // most of these rules must be refused
			search = randomQuestion(rng, s).search
		} else if round%3 == 0 {
			search.Avoid = []uint32{uint32(rng.IntN(s.vertices))}
		}
		search.Ratio = &Ratio{Low: oneOf(rng, 0, 0.2, 0.5), High: oneOf(rng, 1.5, 3, 10)}
		search.Force, search.Threads, search.WorkPerBatch = schedule.MeetInTheMiddle, 1+rng.IntN(3), oneOf(rng, 0, 1, 200)
		for k := 1; k <= longestMet+1; k++ {
			search.MaxLength, search.MinLength = k, rng.IntN(k+1)
			o, err := NewOrderedSearch(t.Context(), s.graph(), search, places, math.MaxInt64)
			if err != nil {
				t.Fatal(err)
			}
			if o == nil {
				continue
			}
			auditInOrder(t, question{sample: s, search: search}, o, places)
			got, want := encodeInOrder(t, o, places), linesInOrder(s, search, places)
			if got != want {
				t.Fatalf("%v\nin the order %v gives\n%swant\n%s", ask(s, search), places, got, want)
			}
			servedAt[k] += min(1, len(want))
		}
	}
	if slices.Min(servedAt[1:longestMet+1]) < 20 {
		t.Errorf("too few searches with cycles, by k: %v", servedAt)
	}
}

func TestWhereASearchGoesInOrder(t *testing.T) {
	const n = 64
	around := func(steps ...uint32) (links []Link) {
		for v := range uint32(n) {
			for _, step := range steps {
				links = append(links, Link{From: v, To: (v + step) % n, Amount: 1})
			}
		}
		return links
	}
	every := make([]uint32, longestOrderedList+1)
	for i := range every {
		every[i] = uint32(i)
	}
	even, hub, places := around(1, 2, 3, 60), around(1, 2, 3, 60), make([]uint32, n)
	for v := range uint32(n) {
		places[v] = v
	}
	for v := range uint32(50) {
		hub = append(hub, Link{To: 4 + v, Amount: 1})
	}
	for name, c := range map[string]struct {
		links  []Link
		memory int64
		want   bool
	}{
		"even degrees":  {even, 1 << 20, true},
		"little memory": {even, 1 << 10, false},
		"a hub":         {hub, 1 << 30, false},
		"a full word":   {around(every[:64]...), 1 << 30, true},
		"a longer list": {around(every...), 1 << 30, false},
		"few cycles":    {around(1, 60), 1 << 20, false},
		"a large pair":  {slices.Concat(even, slices.Repeat(even[:1], 4)), 1 << 20, false},
	} {
		search := LinkSearch{Rules: Rules{Ratio: &Ratio{Low: 0.5, High: 2}}}
		search.MaxLength, search.Threads = 7, 2
		o, err := NewOrderedSearch(t.Context(), NewMultigraph(n, c.links, false), search, places, c.memory)
		if err != nil || (o != nil) != c.want {
			t.Errorf("%s: in order = %v, %v", name, o != nil, err)
		}
	}
}

func TestASearchInOrderUsesEveryBitOfAWord(t *testing.T) {
	const n = longestOrderedList
	var links []Link
	places := make([]uint32, n)
	for v := range uint32(n) {
		places[v] = n - 1 - v
		for w := range uint32(n) {
			links = append(links, Link{From: v, To: w, Amount: 1})
		}
	}
	search := LinkSearch{Rules: Rules{Ratio: &Ratio{Low: 1, High: 1}}}
	search.MaxLength = 4
	o, err := NewOrderedSearch(t.Context(), NewMultigraph(n, links, false), search, places, math.MaxInt64)
	if o == nil {
		t.Fatal("not in order", err)
	}
	var counts [5]atomic.Uint64
	err = o.Encode(t.Context(), func(*Output[byte]) OrderedVisitor {
		return func(ring []uint32, choices uint64) bool { return counts[len(ring)].Add(choices) > 0 }
	}, func([]byte) bool { return true })
	for length, paths := 1, n; length <= 4; length, paths = length+1, paths*(n-length) {
		if got := counts[length].Load(); err != nil || got != uint64(paths/length) {
			t.Errorf("%d cycles of length %d, want %d: %v", got, length, paths/length, err)
		}
	}
}
