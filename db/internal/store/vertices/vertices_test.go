package vertices

import (
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/db/internal/store/catalog"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
	"github.com/lcdb-go/lcdb/internal/text/nameorder"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// model is what each id should have.
type model struct {
	names, notes []string
	live         map[string]uint32
}

func (m *model) compare(t *testing.T, r *Reader) {
	names, err := r.Names().All()
	must(t, err)
	ranks, err := r.Names().Ranks()
	must(t, err)
	notes, err := r.VertexValues(t.Context(), "note")
	must(t, err)
	live := map[string]uint32{}
	must(t, r.ScanVertices("", func(name string, id uint32) bool { live[name] = id; return true }))
	if !slices.Equal(names, m.names) || !slices.Equal(notes, m.notes) || !maps.Equal(live, m.live) {
		t.Fatalf("%q\n%q\n%v\nwant %+v", names, notes, live, m)
	}
	inOrder := slices.SortedFunc(slices.Values(names), nameorder.Compare)
	for id, rank := range ranks {
		if inOrder[rank] != names[id] || r.VertexValue(uint32(id), "note") != notes[id] {
			t.Fatalf("%q has the rank %d, or a wrong note", names[id], rank)
		}
	}
	_, err = r.CheckNames(t.Context())
	must(t, err)
}

func TestChangesAgreeWithAPlainModel(t *testing.T) {
	for seed, leastReads := range []int64{0, 30, 1 << 20} {
		rng, m, area := rand.New(rand.NewPCG(uint64(seed), 1)), model{live: map[string]uint32{}}, new(memkv.Area)
		random := func() string { return fmt.Sprintf([]string{"%d", "v%d"}[rng.IntN(2)], rng.IntN(1000)) }
		values, n := Columns{}, Numbering{}
		for id := range uint32(seed * 380) {
			m.names, m.notes, n.Final = append(m.names, fmt.Sprint(id*7%1000)), append(m.notes, random()), append(n.Final, id)
			m.live[m.names[id]] = id
			values.Set(id, "note", m.notes[id])
		}
		n.ByName = nameorder.Sorted(m.names)
		for _, id := range n.Final {
			n.Ranks = append(n.Ranks, uint32(slices.Index(n.ByName, id)))
		}
		must(t, Create(t.Context(), area, m.names, values, n))
		record := &catalog.Record{IDs: uint32(len(m.names)), Ranked: uint32(len(m.names)), Vertices: int64(len(m.names)), VertexProperties: []string{"note"}}
		cache, ids, fail := new(Cache), new(Dictionary), func(err error) { must(t, err) }
		for range 6 {
			w := NewWriter(t.Context(), NewReader(record, area, cache, fail), ids, leastReads)
			retired := map[string]bool{}
			for range 50 {
				name := random()
				if len(m.names) > 0 && rng.IntN(2) == 0 {
					name = m.names[len(m.names)-1-rng.IntN(min(9, len(m.names)))]
				}
				want, known := m.live[name]
				if !known && !retired[name] && slices.Contains(m.names, name) { // two ids would have the name, and either rank
					continue
				}
				if !known && !retired[name] {
					m.names, m.notes = append(m.names, name), append(m.notes, "")
				}
				if !known {
					want = uint32(slices.Index(m.names, name))
				}
				if id, added, err := w.Add(name); id != want || added == known || err != nil || w.Names().Name(id) != name {
					t.Fatalf("%q has the id %d, want %d; %v, %v", name, id, want, added, err)
				}
				m.live[name], m.notes[want] = want, []string{"", random()}[rng.IntN(2)]
				w.SetValue(want, "note", m.notes[want])
				if rng.IntN(4) == 0 {
					must(t, w.Remove(name, want))
					delete(m.live, name)
					m.notes[want], retired[name] = "", true
				}
			}
			if rng.IntN(2) == 0 {
				m.compare(t, w.Reader)
			}
			must(t, w.Flush())
			m.compare(t, NewReader(record, area, cache, fail))
		}
	}
}

func FuzzNamePage(f *testing.F) {
	f.Add((&namePage{[]string{"a", "bc"}, []uint32{1, 0}}).encode())
	f.Add([]byte{2, 0, 9})
	f.Fuzz(func(t *testing.T, data []byte) {
		page, err := decodeNamePage(data)
		if errors.Is(err, codec.ErrDamaged) {
			return
		}
		must(t, err)
		if again, err := decodeNamePage(page.encode()); err != nil || !reflect.DeepEqual(again, page) {
			t.Errorf("%+v came back as %+v, %v", page, again, err)
		}
	})
}
