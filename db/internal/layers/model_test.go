package layers

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/base/spill"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
	"github.com/lcdb-go/lcdb/internal/dev/realdata"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// areas is a disk in memory. Area 0 is no run.
type areas []*memkv.Area

func (a *areas) Open(area uint32) Storage        { return (*a)[area] }
func (*areas) Size(uint32, []byte, []byte) int64 { return 0 }

const ids, keyCount = 9, 500

// history changes a stack and a plain list of its edges alike.
type history struct {
	*testing.T
	rng     *rand.Rand
	disk    areas
	stack   Stack
	keyed   bool
	serial  int64
	edges   []Change
	filters Filters
}

func (h *history) add() {
	c := Change{Row: Bare(pairs.Make(h.rng.Uint32N(ids), h.rng.Uint32N(ids)))}
	if h.keyed || h.rng.IntN(3) > 0 {
		h.serial++
		d := columns.Attributes{Time: []int64{columns.NoTime, h.rng.Int64N(40), -h.serial}[h.rng.IntN(3)], Amount: []string{"1.5", "1e3"}[h.rng.IntN(2)]}
		if h.rng.IntN(3) == 0 {
			d.Label, d.Properties = "wire", map[string]string{"n": fmt.Sprint(h.serial)}
		}
		if h.keyed {
			d.Key = fmt.Sprint(h.rng.IntN(keyCount))
			h.remove(h.withKey(d.Key))
		}
		c.Row = columns.NewRow(columns.ID{Pair: c.Pair, Time: d.Time, Serial: h.serial}, d.Amount, d.Label, d.InSheets())
		c.Properties = d.AppendSheeted(nil)
	}
	h.stack.Log.Append(&c)
	h.edges = append(h.edges, c)
}

func (h *history) withKey(key string) int {
	return slices.IndexFunc(h.edges, func(c Change) bool { return string(columns.KeyOf(c.Properties)) == key })
}

func (h *history) remove(at int) {
	if at >= 0 {
		h.stack.Log.Append(&Change{Row: h.edges[at].Row, Side: Removed})
		h.edges = slices.Delete(h.edges, at, at+1)
	}
}

// merge makes one layer of the layers from a position on, and of some changes.
func (h *history) merge(from int, changes []Change) {
	part := Stack{Disk: &h.disk, Layers: h.stack.Layers[from:], Log: NewLog(changes), Limit: ids, Scratch: h.stack.Scratch, Partial: true}
	var layer Layer
	for side := range layer {
		h.disk = append(h.disk, new(memkv.Area))
		run, err := part.Write(h.Context(), Side(side), h.disk[len(h.disk)-1], h.rng.IntN(2) == 0)
		must(h.T, err)
		if run.Area = uint32(len(h.disk) - 1); run.Edges > 0 {
			layer[side] = run
		}
	}
	h.stack.Layers = With(h.stack.Layers[:from], layer)
}

func (h *history) step() {
	for range []int{1, 20, 400}[h.rng.IntN(3)] {
		if h.add(); h.rng.IntN(3) == 0 {
			h.remove(h.rng.IntN(len(h.edges)))
		}
	}
	logged, err := DecodeChanges(nil, EncodeChanges(h.stack.Log.Changes), ids)
	must(h.T, err)
	switch h.rng.IntN(4) {
	case 0: // as after opening
		h.stack.Log = NewLog(logged)
	case 1:
		h.merge(h.rng.IntN(len(h.stack.Layers)+1), nil)
	default:
		h.merge(len(h.stack.Layers), logged)
		h.stack.Log.TakeBack(0)
	}
}

// expect holds rows against the edges that pass a test, which it sorts by id, or first by time.
func (h *history) expect(what string, got []columns.Row, timeFirst bool, passes func(*columns.Row) bool) {
	var want []columns.Row
	for _, c := range h.edges {
		if passes(&c.Row) {
			want = append(want, c.Row)
		}
	}
	slices.SortFunc(want, func(a, b columns.Row) int { return a.Compare(b.ID) })
	if timeFirst {
		slices.SortStableFunc(want, func(a, b columns.Row) int { return cmp.Compare(a.Time, b.Time) })
	}
	same := func(a, b columns.Row) bool {
		return a.ID == b.ID && a.AmountText() == b.AmountText() && a.Label() == b.Label()
	}
	if !slices.EqualFunc(got, want, same) {
		h.Fatalf("%s gives %v, want %v", what, got, want)
	}
}

func (h *history) compareScans() {
	var all, timed, byEnds []columns.Row
	into := func(dst *[]columns.Row) func([]columns.Row) error {
		return func(rows []columns.Row) error { *dst = append(*dst, rows...); return nil }
	}
	s, ctx, p := &h.stack, h.Context(), Period{h.rng.Int64N(60) - 40, h.rng.Int64N(40)}
	must(h.T, errors.Join(s.Check(ctx), s.Scan(ctx, Added, into(&all)), s.ScanPeriod(ctx, Added, p, into(&timed)), s.ScanPeriodByPair(ctx, p, into(&byEnds))))
	inPeriod := func(r *columns.Row) bool { return p.Has(r.Time) }
	h.expect("Scan", all, false, func(*columns.Row) bool { return true })
	h.expect("ScanPeriod", timed, true, inPeriod)
	h.expect("ScanPeriodByPair", byEnds, false, inPeriod)
	got, want := map[pairs.Pair]int64{}, map[pairs.Pair]int64{}
	for _, c := range h.edges {
		want[c.Pair.Reversed()]++
	}
	must(h.T, s.ScanPairs(ctx, In, func(page []pairs.Entry) error {
		for _, e := range page {
			got[e.Pair] = e.Count
		}
		return nil
	}))
	if !maps.Equal(got, want) {
		h.Fatalf("the in-lists are %v, want %v", got, want)
	}
}

func (h *history) compareLookups() {
	reader, properties := NewReader(&h.stack), NewPropertyReader(&h.stack, nil)
	for v := range uint32(ids) {
		out, errOut := reader.Edges(nil, ListOf(Out, v))
		in, errIn := reader.Edges(nil, ListOf(In, v))
		untimed, errAt := reader.EdgesAt(nil, pairs.Make(v, 0), columns.NoTime)
		must(h.T, errors.Join(errOut, errIn, errAt))
		h.expect("an out-list", out, false, func(r *columns.Row) bool { return r.Pair.Vertex() == v })
		h.expect("an in-list", in, false, func(r *columns.Row) bool { return r.Pair.Neighbor() == v })
		h.expect("EdgesAt", untimed, false, func(r *columns.Row) bool { return r.Pair == pairs.Make(v, 0) && r.Time == columns.NoTime })
	}
	for _, c := range h.edges {
		if d, err := properties.Attributes(&c.Row); err != nil || !bytes.Equal(d.AppendSheeted(nil), c.Properties) {
			h.Fatalf("%v has %+v, %v", c, d, err)
		}
	}
	for i := 0; i < keyCount && h.keyed; i += 3 {
		row, found, err := reader.FindKey(fmt.Sprint(i), &h.filters)
		if at := h.withKey(fmt.Sprint(i)); err != nil || found != (at >= 0) || (found && row.ID != h.edges[at].ID) {
			h.Fatalf("the key %d gives %v, %v, %v", i, row, found, err)
		}
	}
}

func newHistory(t *testing.T, seed uint64) *history {
	h := &history{T: t, rng: rand.New(rand.NewPCG(seed, 1)), disk: areas{nil}, keyed: seed%2 == 1, filters: Filters{Room: int64(seed / 2 % 2 << 20)}}
	h.stack = Stack{Disk: &h.disk, Log: NewLog(nil), Limit: ids, Scratch: spill.Space{Memory: 1 << 20}}
	return h
}

func TestAStackIsTheSumOfItsRunsAndItsLog(t *testing.T) {
	for seed := range uint64(realdata.Effort(8, 200)) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			h := newHistory(t, seed)
			for range 10 {
				h.step()
				h.compareScans()
				h.compareLookups()
			}
		})
	}
}

func TestCheckMissesNoLostKeyOfARun(t *testing.T) {
	h := newHistory(t, 1)
	for range 900 {
		h.add()
	}
	h.merge(0, h.stack.Log.Changes)
	h.stack.Log.TakeBack(0)
	run := h.disk[1]
	for _, key := range slices.Clone(run.Keys) {
		if strings.HasSuffix(key, "=n") { // a property is stored only once
			continue
		}
		value, _ := run.Get([]byte(key))
		must(t, run.Delete([]byte(key)))
		if err := h.stack.Check(t.Context()); !errors.Is(err, codec.ErrDamaged) {
			t.Errorf("without %q: %v", key, err)
		}
		must(t, run.Set([]byte(key), value))
	}
}

func TestLayersAreDueOnceTheSmallerReachAnEighthOfALarger(t *testing.T) {
	for _, c := range []struct {
		sizes []int64
		due   int
	}{{[]int64{800}, 0}, {[]int64{800, 99}, 0}, {[]int64{800, 100}, 2}, {[]int64{5, 800, 5}, 2}, {[]int64{60, 800, 40}, 3}} {
		var all []Layer
		for _, size := range c.sizes {
			all = append(all, Layer{{Edges: size}})
		}
		if due := DueForMerge(all); len(due) != c.due {
			t.Errorf("of %v, %d are due, want %d", c.sizes, len(due), c.due)
		}
	}
}
