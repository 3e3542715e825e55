package pairs

import (
	"errors"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
)

func TestTheBytesOfAPage(t *testing.T) {
	page := []Entry{{Make(1, 2), 1}, {Make(1, 70), 3}, {Make(4, 0), 1}}
	want := []byte{1, 2, 4, 0x89, 0x01, 3, 3, 1, 0}
	if got := encode(nil, page); !slices.Equal(got, want) {
		t.Errorf("encoded as %v", got)
	}
	if got, err := Decode(nil, want, 71); err != nil || !slices.Equal(got, page) {
		t.Errorf("decoded as %v, %v", got, err)
	}
}

func TestAnEditedTableMatchesAMap(t *testing.T) {
	rng, table, store := rand.New(rand.NewPCG(1, 2)), Table{'o', 60}, &memkv.Store{}
	if err := NewWriter(table, store).Close(); err != nil {
		t.Fatal(err)
	}
	editor, want := NewEditor(table, store), map[Pair]int64{}
	for step := range 60_000 {
		x, by := Make(rng.Uint32N(60), rng.Uint32N(60)), int64(1)
		if shrinking := step/15_000%2 == 1; shrinking {
			by = -want[x]
		}
		want[x] += by
		if count, err := editor.Add(x, by); err != nil || count != want[x] {
			t.Fatalf("step %d: %d, %v, want %d", step, count, err, want[x])
		}
		if rng.IntN(500) > 0 {
			continue
		}
		got := map[Pair]int64{}
		err := errors.Join(editor.Flush(), Visit(NewReader(table, store), 0, Last-1, func(part []Entry) bool {
			for _, e := range part {
				got[e.Pair] = e.Count
			}
			return true
		}))
		maps.DeleteFunc(want, func(_ Pair, count int64) bool { return count == 0 })
		if err != nil || !maps.Equal(got, want) {
			t.Fatalf("step %d: %d pairs, %v, want %d", step, len(got), err, len(want))
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add(encode(nil, []Entry{{Make(1, 2), 2}}))
	f.Fuzz(func(t *testing.T, data []byte) {
		page, err := Decode(nil, data, 1000)
		if errors.Is(err, codec.ErrDamaged) {
			return
		}
		if again, err := Decode(nil, encode(nil, page), 1000); err != nil || !slices.Equal(again, page) {
			t.Errorf("%v came back as %v, %v", page, again, err)
		}
	})
}
