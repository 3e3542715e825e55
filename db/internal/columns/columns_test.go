package columns

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/base/pairs"
	"github.com/lcdb-go/lcdb/internal/dev/memkv"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestADecimalKeepsItsTextAndValue(t *testing.T) {
	for _, text := range []string{"0", "0.00", "-12.50", "-0.05", "9007199254740991", "-0.0000000000000000000001"} {
		if got := ParseDecimal(text).String(); got != text {
			t.Errorf("%s came back as %q", text, got)
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 200_000 {
		const letters = "00001234567899.-"
		text := make([]byte, rng.IntN(26))
		for i := range text {
			text[i] = letters[rng.IntN(len(letters))]
		}
		d := ParseDecimal(string(text))
		if d == 0 {
			continue
		}
		want, err := strconv.ParseFloat(string(text), 64)
		if err != nil || d.String() != string(text) || math.Float64bits(d.Value()) != math.Float64bits(want) {
			t.Fatalf("%s came back as %s and %v", text, d, d.Value())
		}
	}
}

func TestPackedNumbersOfEveryWidth(t *testing.T) {
	if got := appendPacked(nil, []int64{100, 130, 110}); !slices.Equal(got, []byte{200, 1, 10, 2, 0b00_01_11_00}) {
		t.Errorf("the example is %v", got)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 3000 {
		numbers := make([]int64, 1+rng.IntN(perChunk))
		base, step := int64(rng.Uint64()), []int64{1, 6, 1e9, 1 << 40}[rng.IntN(4)]
		for i := range numbers {
			numbers[i] = base + step*int64(rng.Uint64()>>(trial%65))
		}
		r := &codec.Varints{Data: slices.Grow(appendPacked(nil, numbers), padding)}
		p := readPacked(r, len(numbers))
		for i, want := range numbers {
			if r.Bad || len(r.Data) > 0 || p.at(i) != want {
				t.Fatalf("trial %d: number %d is wrong", trial, i)
			}
		}
	}
}

// diagonal returns a store whose out-lists hold the pairs (v, v) below n.
func diagonal(t testing.TB, n uint32) (*memkv.Store, OutLists) {
	store, table := new(memkv.Store), pairs.Table{Prefix: 'o', Limit: n}
	w := pairs.NewWriter(table, store)
	for v := range n {
		must(t, w.Add([]uint64{uint64(pairs.Make(v, v))}))
	}
	must(t, w.Close())
	return store, OutLists{pairs.NewReader(table, store), n}
}

func TestATableThatMustForgetItsChunks(t *testing.T) {
	const n, perPair = 2 * mostHeld, 200
	store, out := diagonal(t, n)
	w := NewWriter(store)
	for i := range n * perPair {
		must(t, w.Add(&Row{ID: ID{pairs.Make(uint32(i/perPair), uint32(i/perPair)), int64(i), 1}}))
	}
	must(t, w.Close())
	table := NewTable(store, out)
	for _, v := range rand.New(rand.NewPCG(1, 3)).Perm(n) {
		rows, err := table.AppendRows(nil, FirstOf(pairs.Make(uint32(v), uint32(v))), LastOf(pairs.Make(uint32(v), uint32(v))))
		if err != nil || len(rows) != perPair || rows[0].Time != int64(v*perPair) || len(table.held) > mostHeld {
			t.Fatalf("vertex %d has %d rows, with %d chunks held; %v", v, len(rows), len(table.held), err)
		}
	}
}

// FuzzChunk requires damage, or rows that survive being encoded and decoded again.
func FuzzChunk(f *testing.F) {
	_, out := diagonal(f, 9)
	rows := []Row{
		{ID{pairs.Make(1, 1), NoTime, 1}, ParseDecimal("-12.50"), nil},
		{ID{pairs.Make(1, 1), 7e9, 3}, 0, &Extra{"1e3", "wire", true}},
		{ID{pairs.Make(2, 2), math.MaxInt64, 1}, ParseDecimal("3"), &Extra{Label: "cash"}},
	}
	f.Add(new(encoder).encode(rows, true))
	f.Add(new(encoder).encode(rows, false))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, byTime := range []bool{false, true} {
			c, again := Chunk{byTime: byTime}, Chunk{byTime: byTime}
			err := c.decode(data, out)
			if errors.Is(err, codec.ErrDamaged) || len(data) == 0 {
				continue
			}
			must(t, err)
			rows := c.appendRows(nil)
			for i := range rows {
				if rows[i] != c.row(i) || !rows[i].Amount.Valid() {
					t.Errorf("row %d is %v and %v", i, rows[i], c.row(i))
				}
			}
			must(t, again.decode(new(encoder).encode(rows, false), out))
			if !reflect.DeepEqual(rows, again.appendRows(nil)) {
				t.Errorf("%v came back as %v", rows, again.appendRows(nil))
			}
		}
	})
}
