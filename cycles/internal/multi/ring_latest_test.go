package multi

import (
	"cmp"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

// inOrderOfArrival gives the links serials that rise with their times.
func inOrderOfArrival(rng *rand.Rand, lists [][]Link) {
	var links []*Link
	for _, list := range lists {
		for i := range list {
			links = append(links, &list[i])
		}
	}
	rng.Shuffle(len(links), func(i, j int) { links[i], links[j] = links[j], links[i] })
	slices.SortStableFunc(links, func(a, b *Link) int { return cmp.Compare(a.Time, b.Time) })
	for serial, l := range links {
		l.Serial = int64(serial)
	}
	for _, list := range lists {
		slices.SortFunc(list, func(a, b Link) int { return cmp.Compare(a.Serial, b.Serial) })
	}
}

// plainCredits tries each choice of a ring. One of two undirected steps takes any two links of the first list.
func plainCredits(lists [][]Link, rules Rules, undirected bool) map[int64]uint64 {
	isOfTwo, credits := undirected && len(lists) == 2, map[int64]uint64{}
	if isOfTwo {
		lists = [][]Link{lists[0], lists[0]}
	}
	eachChoice(lists, make([]Link, 0, len(lists)), func(choice []Link) {
		holds := obeys(choice, rules)
		if !holds && undirected {
			slices.Reverse(choice)
			holds = obeys(choice, rules)
			slices.Reverse(choice)
		}
		if holds && (!isOfTwo || choice[0].Serial < choice[1].Serial) {
			credits[slices.MaxFunc(choice, func(a, b Link) int { return cmp.Compare(a.Serial, b.Serial) }).Serial]++
		}
	})
	return credits
}

// This audits each way of sharing out a ring's choices, link by link. In a whole search, two wrong shares could cancel out.
func TestEachLinkIsCreditedWithTheChoicesThatItCloses(t *testing.T) {
	for seed := range uint64(realdata.Effort(500, 10_000)) {
		rng := rand.New(rand.NewPCG(seed, 27))
		lists, undirected := crowdedRing(rng, []float64{-1, 1, 2, 3, 4, 6}), rng.IntN(3) == 0
		inOrderOfArrival(rng, lists)
		rules := Rules{
			Chronological: rng.IntN(2) == 0, AllowTies: rng.IntN(3) == 0, Same: rng.IntN(8) == 0, Window: oneOf(rng, nil, new(rng.Int64N(30))),
			Ratio: oneOf(rng, nil, nil, &Ratio{0.5, 3}), Sum: oneOf(rng, nil, nil, nil, &Range{4, 12}),
		}
		ring := NewRing(rules, undirected, func(u, v uint32) (links []Link) {
			if lists[u][0].To == v && (u == 0 || len(lists) > 2 || !undirected) {
				return lists[u]
			}
			for _, l := range lists[v] {
				links = append(links, l.Reversed())
			}
			return links
		})
		ring.Vertices = []uint32{0, 1, 2, 3, 4}[:len(lists)]
		got := map[int64]uint64{}
		ring.Credit(func(serial int64, choices uint64) { got[serial] += choices })
		maps.DeleteFunc(got, func(_ int64, choices uint64) bool { return choices == 0 })
		if want := plainCredits(lists, rules, undirected); !maps.Equal(got, want) {
			t.Fatalf("seed %d: %+v, undirected %v\ngot  %v\nwant %v", seed, rules, undirected, got, want)
		}
	}
}
