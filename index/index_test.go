package index

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
	"github.com/lcdb-go/lcdb/query"
)

const testVertices = 40

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func randomCycles(rng *rand.Rand, n int, perEdge bool) (all []Cycle) {
	for range n {
		var c Cycle
		for _, v := range rng.Perm(testVertices)[:1+rng.IntN(5)] {
			c.Vertices = append(c.Vertices, uint32(v))
		}
		for i := 0; i < len(c.Vertices) && perEdge; i++ {
			to := c.Vertices[(i+1)%len(c.Vertices)]
			c.Links = append(c.Links, cycles.Link{From: c.Vertices[i], To: to, Time: int64(rng.Uint64()), Serial: rng.Int64N(9) - 3})
		}
		all = append(all, c)
	}
	return all
}

func searchOf(all []Cycle) Search {
	return func(visit func(Cycle) bool) error {
		slices.Values(all)(visit)
		return nil
	}
}

// scan returns the cycles through the vertices by their places.
func scan(t *testing.T, v *View, from Place, through ...uint32) map[Place]string {
	t.Helper()
	found := map[Place]string{}
	must(t, v.Scan(t.Context(), through, from, func(c Cycle, place Place) bool {
		if hasAll(c, through...) {
			found[place] = fmt.Sprint(c)
		}
		return true
	}))
	return found
}

func hasAll(c Cycle, vertices ...uint32) bool {
	return !slices.ContainsFunc(vertices, func(v uint32) bool { return !slices.Contains(c.Vertices, v) })
}

func TestAnEditedIndexMatchesAList(t *testing.T) {
	for seed := range uint64(realdata.Effort(2, 8)) {
		rng, storage, perEdge := rand.New(rand.NewPCG(seed, 1)), &memkv.Store{}, seed%2 == 1
		want := randomCycles(rng, int(seed/2)*400, perEdge)
		x, err := Build(t.Context(), storage, query.Query{MaxLength: 5, PerEdge: perEdge}, searchOf(want), BuildOptions{Memory: 4096, Scratch: t.TempDir()})
		must(t, err)
		view := x.View(storage, testVertices)
		for range 30 {
			u, v := rng.Uint32N(testVertices), rng.Uint32N(2)
			broken := func(c Cycle) bool { return hasAll(c, u, v) }
			fresh, before := randomCycles(rng, rng.IntN(4)*rng.IntN(100), perEdge), scan(t, view, 0)
			made, broke, err := x.Edit(t.Context(), storage, testVertices, Change{[]cycles.Edge{{From: u, To: v}}, broken, searchOf(fresh)})
			must(t, err)
			want = append(slices.DeleteFunc(want, broken), fresh...)
			if int(made) != len(fresh) || len(before)+int(made-broke) != len(want) {
				t.Fatalf("seed %d: %d came and %d went, of %d; %d should be left", seed, made, broke, len(before), len(want))
			}
			must(t, view.Check(t.Context(), false, searchOf(want)))
			for place, c := range scan(t, view, 0) {
				if was, known := before[place]; known && was != c {
					t.Fatalf("seed %d: place %d held %s and holds %s", seed, place, was, c)
				}
			}
			compareLookups(t, view, want, u, rng.Uint32N(testVertices))
		}
	}
}

func compareLookups(t *testing.T, view *View, all []Cycle, u, v uint32) {
	t.Helper()
	var want []string
	var wantCounts Counts
	for _, c := range all {
		if hasAll(c, u) {
			wantCounts.add(len(c.Vertices), 1)
		}
		if hasAll(c, u, v) {
			want = append(want, fmt.Sprint(c))
		}
	}
	found := scan(t, view, 0, u, v)
	places := slices.Sorted(maps.Keys(found))
	if !slices.EqualFunc(places, want, func(p Place, c string) bool { return found[p] == c }) {
		t.Fatalf("through %d and %d: %v, want %v", u, v, found, want)
	}
	if len(places) > 0 && len(scan(t, view, places[0]+1, u, v)) != len(places)-1 {
		t.Fatal("a scan from a place does not start there")
	}
	if counts, err := view.CountsAt(u); err != nil || !slices.Equal(counts, wantCounts) {
		t.Fatalf("counts at %d: %v, %v, want %v", u, counts, err, wantCounts)
	}
}

func TestCheckNoticesAnyMissingKeyAndAnyOtherCycle(t *testing.T) {
	all, storage := randomCycles(rand.New(rand.NewPCG(1, 1)), 2000, false), &memkv.Store{}
	x, err := Build(t.Context(), storage, query.Query{MaxLength: 5}, searchOf(all), BuildOptions{})
	must(t, err)
	if err := x.View(storage, testVertices).Check(t.Context(), false, searchOf(all[1:])); !errors.Is(err, ErrDamaged) {
		t.Errorf("with a cycle too many: %v", err)
	}
	for _, key := range slices.Clone(storage.Keys) {
		value, _ := storage.Get([]byte(key))
		must(t, storage.Delete([]byte(key)))
		if err := x.View(storage, testVertices).Check(t.Context(), false, searchOf(all)); !errors.Is(err, ErrDamaged) {
			t.Errorf("without %q: %v", key, err)
		}
		must(t, storage.Set([]byte(key), value))
	}
}

func TestABuildStopsAtItsSize(t *testing.T) {
	all := randomCycles(rand.New(rand.NewPCG(1, 1)), 2000, false)
	if _, err := Build(t.Context(), &memkv.Store{}, query.Query{MaxLength: 5}, searchOf(all), BuildOptions{MaxSize: 1000}); !errors.Is(err, ErrTooLarge) {
		t.Error(err)
	}
}

func TestDefineKeepsTheRulesAndRefusesTheRestByName(t *testing.T) {
	got, err := Define(query.Query{MaxLength: 4, Labels: []string{"b", "a"}, Threads: 2, Sort: true})
	if want := (query.Query{MaxLength: 4, Labels: []string{"a", "b"}}); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%+v, %v", got, err)
	}
	for field, q := range map[string]query.Query{
		"Query.Through": {Through: []string{"a"}}, "Query.Avoid": {Avoid: []string{"a"}},
		"Query.Limit": {Limit: 1}, "Query.Shard": {Shard: query.Shard{Number: 1, Count: 2}},
	} {
		q.MaxLength = 4
		if _, err := Define(q); !errors.Is(err, query.ErrInvalid) || !strings.Contains(err.Error(), field) {
			t.Errorf("%s: %v", field, err)
		}
	}
}

func FuzzBlock(f *testing.F) {
	var seed block
	seed.add(randomCycles(rand.New(rand.NewPCG(1, 1)), 1, true)[0])
	f.Add(seed.encode(new(codec.Packer)))
	f.Fuzz(func(t *testing.T, data []byte) {
		var b, again block
		if err := b.decode(new(codec.Unpacker), data, 1000, true); errors.Is(err, ErrDamaged) {
			return
		}
		if err := again.decode(new(codec.Unpacker), b.encode(new(codec.Packer)), 1000, true); err != nil || !reflect.DeepEqual(again, b) {
			t.Errorf("%+v came back as %+v, %v", b, again, err)
		}
	})
}
