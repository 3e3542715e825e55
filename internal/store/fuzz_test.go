package store

import (
	"errors"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/query"
)

func TestTheBytesOfAPage(t *testing.T) {
	page := []bundle{{makePair(1, 2), 1}, {makePair(1, 70), 3}, {makePair(4, 0), 1}}
	want := []byte{1, 2, 4, 0x89, 0x01, 3, 3, 1, 0}
	if got := encodePage(nil, page); !slices.Equal(got, want) {
		t.Errorf("encoded as %v", got)
	}
	if got, err := decodePage(nil, want, 71); err != nil || !slices.Equal(got, page) {
		t.Errorf("decoded as %v, %v", got, err)
	}
}

// FuzzDecoders requires of every decoder an error of the right kind, or a value that survives
// being encoded and decoded again.
func FuzzDecoders(f *testing.F) {
	rules := query.Query{MaxLength: 3, Window: new(time.Hour), Ratio: &query.Ratio{Low: 0.5, High: 1}, Labels: []string{"x"}}
	record := Record{Area: 1, IDs: 2, Indexes: []IndexRecord{{Name: "x", Area: 2, Query: rules, Counts: LengthCounts{{2, 5}}}}}
	var cyclesOfEdges block
	cyclesOfEdges.add(Cycle{[]uint32{1, 2}, []cycles.Link{{Time: NoTime}, {Time: 5, Serial: 9}}})
	f.Add(record.encode())
	f.Add(encodePage(nil, []bundle{{makePair(1, 2), 2}}))
	f.Add((&namePage{[]string{"a", "bc"}, []uint32{1, 0}}).encode())
	f.Add((&Details{Amount: "1", Properties: map[string]string{"a": "b"}}).encode(newPacker()))
	f.Add(cyclesOfEdges.encode(newPacker()))
	f.Add([]byte("\x93\xdb\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, data []byte) {
		roundTrip(t, data, func(data []byte) (*Record, error) { return decodeRecord("g", data) }, (*Record).encode)
		roundTrip(t, data, decodeNamePage, (*namePage).encode)
		roundTrip(t, data, func(data []byte) ([]bundle, error) { return decodePage(nil, data, 1000) }, func(page []bundle) []byte { return encodePage(nil, page) })
		roundTrip(t, data, func(data []byte) (Details, error) { return decodeDetails(new(unpacker), 0, data) }, func(d Details) []byte { return d.encode(newPacker()) })
		roundTrip(t, data, func(data []byte) (b block, err error) { err = b.decode(new(unpacker), data, 1000, true); return b, err },
			func(b block) []byte { return b.encode(newPacker()) })
	})
}

func roundTrip[T any](t *testing.T, data []byte, decode func([]byte) (T, error), encode func(T) []byte) {
	t.Helper()
	value, err := decode(data)
	if err != nil {
		if !errors.Is(err, ErrDamaged) {
			t.Errorf("%T: %v", value, err)
		}
		return
	}
	if again, err := decode(encode(value)); err != nil || !reflect.DeepEqual(encode(again), encode(value)) {
		t.Errorf("%+v came back as %+v, %v", value, again, err)
	}
}
