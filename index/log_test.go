package index

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/internal/dev/memkv"
	"github.com/lcdb-go/lcdb/query"
)

func stateOf(all []Cycle) State {
	return State{searchOf(all), func(c Cycle, _ bool) (named Named, _ error) {
		first := slices.Index(c.Vertices, slices.Min(c.Vertices))
		for i := range c.Vertices {
			i = (first + i) % len(c.Vertices)
			named.Steps = append(named.Steps, Step{Vertex: fmt.Sprint(c.Vertices[i]), Attributes: fmt.Append(nil, c.Links[i].Time)})
		}
		return named, nil
	}}
}

func tally(all []Cycle) map[string]int {
	counts := map[string]int{}
	for _, c := range all {
		named, _ := stateOf(nil).Name(c, true)
		counts[fmt.Sprint(named)]++
	}
	return counts
}

func TestARebuildLogsJustItsDifference(t *testing.T) {
	rng, storage := rand.New(rand.NewPCG(1, 2)), &memkv.Store{}
	had := randomCycles(rng, 2000, true)
	log, err := NewLog(&query.Query{PerEdge: true}, false, time.Hour, stateOf(had))
	must(t, err)
	for round := range 4 {
		has := slices.Concat(had[round*600:], had[:30], had[:30], randomCycles(rng, 1500, true))
		want, after, fresh := tally(has), log.Last, &memkv.Store{}
		for c, n := range tally(had) {
			want[c] -= n
		}
		must(t, log.Carry(t.Context(), storage, fresh, Rebuild{Before: stateOf(had), After: stateOf(has), At: time.Unix(1, 0), Memory: 1 << 16, Scratch: t.TempDir()}))
		must(t, log.Check(t.Context(), fresh, stateOf(has)))
		must(t, log.Read(t.Context(), fresh, after, func(e Entry) bool {
			c, by := fmt.Sprint(e.Named), int(e.Event.sign())
			if after++; e.Seq != after || want[c]*by <= 0 {
				t.Fatalf("entry %d is %+v, and %d such are left", after, e, want[c])
			}
			want[c] -= by
			return true
		}))
		for c, n := range want {
			if n != 0 {
				t.Fatalf("%d entries are missing for %s", n, c)
			}
		}
		if err := log.Check(t.Context(), fresh, stateOf(had)); !errors.Is(err, ErrDamaged) {
			t.Errorf("the old cycles pass the check: %v", err)
		}
		from := 1 + rng.Int64N(log.Last)
		must(t, log.Read(t.Context(), fresh, from-1, func(e Entry) bool {
			if e.Seq != from {
				t.Errorf("%d came first, want %d", e.Seq, from)
			}
			return false
		}))
		had, storage = has, fresh
	}
}

func TestADifferenceThatCannotBeToldIsAGap(t *testing.T) {
	all := randomCycles(rand.New(rand.NewPCG(1, 3)), 9, true)
	log, err := NewLog(&query.Query{PerEdge: true}, false, time.Hour, stateOf(all))
	must(t, err)
	storage, rebuild := &memkv.Store{}, Rebuild{Before: stateOf(all[1:]), After: stateOf(all[2:])}
	if err := log.Carry(t.Context(), storage, storage, rebuild); !errors.Is(err, ErrDamaged) {
		t.Errorf("without salvaging: %v", err)
	}
	rebuild.Salvages = true
	must(t, log.Carry(t.Context(), storage, storage, rebuild))
	must(t, log.Check(t.Context(), storage, rebuild.After))
	if err := log.Read(t.Context(), storage, 0, nil); !errors.Is(err, ErrLogGap) {
		t.Errorf("reading on: %v", err)
	}
}

func FuzzLogPage(f *testing.F) {
	f.Add([]byte("\x01a\x00\x01b\x01t\x00\x00"), []byte{4, 1, 0, 1})
	f.Fuzz(func(t *testing.T, steps, cycles []byte) {
		entries, err := (&logPage{first: 1, last: 1, steps: steps, cycles: cycles}).entries(nil)
		if !errors.Is(err, ErrDamaged) && (len(entries) != 1 || len(entries[0].Steps) == 0) {
			t.Errorf("%+v, %v", entries, err)
		}
	})
}

func TestExpiryDeletesThePagesOfTheLog(t *testing.T) {
	log, storage := Log{Keep: time.Minute, First: 1}, &memkv.Store{}
	for second := range int64(300) {
		now := time.Unix(second, 0)
		w := log.NewWriter(storage, now)
		if err := errors.Join(log.Expire(t.Context(), storage, now), w.Add(Came, Named{Steps: []Step{{Vertex: "a"}}}), w.Flush()); err != nil {
			t.Fatal(err)
		}
	}
	if len(storage.Keys) != 61 || log.First != 240 || log.Last != 300 {
		t.Errorf("%d pages for %+v", len(storage.Keys), log)
	}
}

// A merged vertex may have the name of one that stayed itself.
func TestALoggedCycleOnNamesakesIsItsMirror(t *testing.T) {
	one, other, same := []byte{1}, []byte{2}, Sameness{IsUndirected: true, IsByEdges: true}
	cycle := Named{Steps: []Step{{Vertex: "b", From: "m", Attributes: one}, {Vertex: "b", To: "n", Attributes: other}}}
	mirror := Named{Steps: []Step{{Vertex: "b", From: "n", Attributes: other}, {Vertex: "b", To: "m", Attributes: one}}}
	if same.digest(cycle) != same.digest(mirror) || same.fingerprint(cycle) != same.fingerprint(mirror) {
		t.Error("they are told apart")
	}
}
