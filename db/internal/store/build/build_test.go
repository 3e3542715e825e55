package build

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/db/internal/store/vertices"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type oneRun struct{ memkv.Area }

func (r *oneRun) Open(uint32) layers.Storage      { return r }
func (*oneRun) Size(uint32, []byte, []byte) int64 { return 0 }

func TestAGraphHoldsTheLastEdgeOfEachKeyAndNumbersByDegree(t *testing.T) {
	for seed := range uint64(4) {
		rng, keyed := rand.New(rand.NewPCG(seed, 1)), seed%2 == 1
		named, edges, want := new(memkv.Area), new(oneRun), map[string]string{}
		var outcomes [Outcomes]int64
		var loader *Loader
		space := spill.Space{Memory: 32 << 10 << (seed / 2 * 10), Dir: t.TempDir()}
		record, run, err := Graph(t.Context(), named, edges, space, 1, func(l *Loader) error {
			loader = l
			for i := range 3000 {
				from, to := fmt.Sprint("v", rng.IntN(5)*rng.IntN(2)), fmt.Sprint(rng.IntN(3))
				d, slot := columns.Attributes{Time: []int64{columns.NoTime, rng.Int64N(3)}[rng.IntN(2)]}, fmt.Sprint(i)
				if keyed {
					slot = fmt.Sprint(rng.IntN(700))
					d.Key = slot
				}
				outcome, text := Replaced, fmt.Sprintln(from, to, d.Time, d.Key)
				switch want[slot] {
				case "":
					outcome = New
				case text:
					outcome = Unchanged
				}
				outcomes[outcome]++
				want[slot] = text
				u, _ := l.Vertex(from)
				v, _ := l.Vertex(to)
				must(t, l.Edge(u, v, &d))
			}
			return nil
		})
		must(t, err)
		run.Area = 1
		stack := &layers.Stack{Disk: edges, Layers: []layers.Layer{{run}}, Limit: record.IDs}
		must(t, stack.Check(t.Context()))
		names := vertices.NewReader(record, named, new(vertices.Cache), func(err error) { must(t, err) }).Names()
		properties, degrees := layers.NewPropertyReader(stack, nil), make([]int, record.IDs)
		var got []string
		must(t, stack.Scan(t.Context(), layers.Added, func(rows []columns.Row) error {
			for _, row := range rows {
				d, err := properties.Attributes(&row)
				must(t, err)
				got = append(got, fmt.Sprintln(names.Name(row.Pair.Vertex()), names.Name(row.Pair.Neighbor()), d.Time, d.Key))
				degrees[row.Pair.Vertex()]--
				degrees[row.Pair.Neighbor()]--
			}
			return nil
		}))
		slices.Sort(got)
		if !slices.Equal(got, slices.Sorted(maps.Values(want))) || record.Edges != int64(len(want)) || record.Keyed != keyed || !run.Timeline {
			t.Errorf("seed %d: %d edges, want %d; %+v", seed, len(got), len(want), record)
		}
		if loader.Outcomes() != outcomes || !slices.IsSorted(degrees) {
			t.Errorf("seed %d: the outcomes are %v, want %v; degrees %v", seed, loader.Outcomes(), outcomes, degrees)
		}
	}
}
