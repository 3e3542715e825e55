package columns

import (
	"bytes"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
)

func TestSheetsGiveBackWhatWasWritten(t *testing.T) {
	rng, store := rand.New(rand.NewPCG(1, 2)), &memkv.Store{}
	w := NewSheetWriter(store)
	var ids []ID
	var written []map[string]string // nil for an edge that is in no sheet
	for i := range 3000 {
		id := ID{pairs.Make(uint32(i/50), uint32(i%50/2)), []int64{NoTime, 1e18}[i%2], 1 + rng.Int64N(9)}
		var properties map[string]string
		if rng.IntN(4) > 0 {
			name := []string{"", "a", "a=", "rare"}[rng.IntN(3+i/2900)]
			properties = map[string]string{name: strings.Repeat("x", rng.IntN(3)*rng.IntN(9000))}
			if err := w.Add(id, codec.AppendText(codec.AppendText(nil, name), properties[name])); err != nil {
				t.Fatal(err)
			}
		}
		ids, written = append(ids, id), append(written, properties)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	all, some := NewSheetReader(store, nil), NewSheetReader(store, []string{"rare", "a"})
	for step := range 2 * len(ids) {
		i := step
		if step >= len(ids) {
			i = rng.IntN(len(ids))
		}
		values := make([]string, 2)
		properties, err := all.Append(nil, ids[i])
		found, _ := some.Values(ids[i], values)
		if err != nil || !bytes.Equal(properties, AppendProperties(nil, written[i])) || found != (written[i] != nil) || values[0] != written[i]["rare"] || values[1] != written[i]["a"] {
			t.Fatalf("edge %d: %.40q, %.40q, %v", i, properties, values, err)
		}
	}
}

func FuzzASheetIsReadOrRefused(f *testing.F) {
	id := ID{Serial: 1}
	f.Add(encodeIDs([]ID{id}), []byte{2, 'x'})
	f.Fuzz(func(t *testing.T, ids, values []byte) {
		store := &memkv.Store{}
		_ = store.Set(sheetKey(nil, id), ids) // it cannot fail
		_ = store.Set(append(sheetKey(nil, id), nameMark), values)
		if properties, err := NewSheetReader(store, nil).Append(nil, id); err == nil && len(properties) > 1+len(values) {
			t.Error(properties)
		}
	})
}
