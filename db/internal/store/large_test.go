package store

import (
	"context"
	"crypto/sha256"
	"errors"
	"math/rand/v2"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/disk"
	"github.com/lcdb-go/lcdb/db/internal/store/keyspace"
	"github.com/lcdb-go/lcdb/query"
)

// loadSections loads a graph of several sections, with hubs and parallel edges, and returns its view.
func loadSections(t *testing.T, someBare bool) *View {
	t.Helper()
	const vertices, edges = 20_000, 5 << 17 // enough for a build to cut them in two
	s := openForTest(t, Options{})
	rng := rand.New(rand.NewPCG(1, 2))
	must(t, s.Load(t.Context(), "g", nil, 0, func(l *Loader) (err error) {
		for v := range vertices {
			l.Vertex(strconv.Itoa(v))
		}
		for i := 0; i < edges && err == nil; i++ {
			d := &Attributes{Time: rng.Int64N(4), Amount: strconv.Itoa(i)}
			if i%100 == 0 {
				d.Label, d.Properties = "wire", map[string]string{"n": d.Amount}
			}
			if someBare && i%1000 == 1 {
				d = nil
			}
			err = l.Edge(rng.Uint32N(vertices)>>rng.IntN(8), rng.Uint32N(vertices), d)
		}
		return err
	}))
	v, err := s.View("g")
	must(t, err)
	t.Cleanup(v.Close)
	return v
}

func TestALoadStoresTheSameOnAnyCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	var sums [][]byte
	for _, cores := range []int{1, 5} {
		runtime.GOMAXPROCS(cores)
		v := loadSections(t, true)
		sum := sha256.New()
		must(t, disk.ScanPrefix(v.reader, keyspace.Area(v.Layers[0][layers.Added].Area).Key(nil), func(key, value []byte) error {
			sum.Write(key)
			sum.Write(value)
			return nil
		}))
		if faults := v.Check(t.Context()); faults != nil {
			t.Fatal(faults)
		}
		sums = append(sums, sum.Sum(nil))
	}
	if !slices.Equal(sums[0], sums[1]) {
		t.Error("the keys and values differ")
	}
}

func TestAScanThatReadsAhead(t *testing.T) {
	for _, someBare := range []bool{false, true} {
		v := loadSections(t, someBare)
		var got []cycles.Link
		must(t, v.ScanLinks(t.Context(), query.Time|query.Label, func(links []cycles.Link) error {
			got = append(got, links...)
			return nil
		}))
		var want []cycles.Link
		must(t, v.ScanEdges(t.Context(), func(l cycles.Link, _ *Attributes) error {
			want = append(want, only(query.Time|query.Label, l))
			return nil
		}))
		if !slices.Equal(got, want) || int64(len(got)) != v.Edges {
			t.Errorf("some bare %v: the links differ from the edges", someBare)
		}

		ctx, cancel := context.WithCancel(t.Context())
		err := v.ScanLinks(ctx, 0, func([]cycles.Link) error {
			cancel()
			return nil
		})
		cancel()
		if !errors.Is(err, context.Canceled) {
			t.Errorf("a cancelled scan gives %v", err)
		}
		stacks := make([]byte, 1<<20)
		if strings.Contains(string(stacks[:runtime.Stack(stacks, true)]), "drainAhead") {
			t.Error("the reader outlives the scan")
		}
	}
}
