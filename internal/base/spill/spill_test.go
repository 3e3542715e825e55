package spill

import (
	"bytes"
	"math/rand/v2"
	"os"
	"slices"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestEverythingComesBackAtAnyMemory(t *testing.T) {
	for _, memory := range []int64{40 << 10, 500 << 10, 1 << 30} {
		rng, space := rand.New(rand.NewPCG(1, uint64(memory))), Space{Memory: memory, Dir: t.TempDir()}
		numbers, tape, records := NewNumbers(space, 0), NewTape(space), NewRecords(space, true)
		var want, replayed, sorted []uint64
		var wantRecords, gotRecords [][]byte
		for range 70000 {
			x := rng.Uint64() >> rng.IntN(64)
			data := bytes.Repeat([]byte{byte(x % 3)}, rng.IntN(20))
			want, wantRecords = append(want, x), append(wantRecords, data)
			must(t, numbers.Add(x))
			must(t, tape.Add(x))
			must(t, records.Add(data))
		}
		must(t, tape.Replay(func(batch []uint64) error { replayed = append(replayed, batch...); return nil }))
		must(t, numbers.Drain(func(batch []uint64) error { sorted = append(sorted, batch...); return nil }))
		must(t, records.Drain(func(data []byte) error { gotRecords = append(gotRecords, bytes.Clone(data)); return nil }))
		if !slices.Equal(replayed, want) {
			t.Errorf("memory %d: the tape differs", memory)
		}
		if !slices.Equal(sorted, slices.Sorted(slices.Values(want))) {
			t.Errorf("memory %d: the numbers are not sorted", memory)
		}
		slices.SortFunc(wantRecords, bytes.Compare)
		if !slices.EqualFunc(gotRecords, wantRecords, bytes.Equal) {
			t.Errorf("memory %d: the records are not sorted", memory)
		}
		numbers.Close()
		tape.Close()
		records.Close()
		if left, _ := os.ReadDir(space.Dir); len(left) > 0 {
			t.Errorf("memory %d: %d scratch files are left", memory, len(left))
		}
	}
}
