package catalog

import (
	"bytes"
	"errors"
	"reflect"
	"testing"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/columns"
	"github.com/lcdb-go/lcdb/db/internal/layers"
	"github.com/lcdb-go/lcdb/index"
	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/query"
)

// FuzzDecoders requires of every decoder an error of the right kind, or a value that survives
// being encoded and decoded again.
func FuzzDecoders(f *testing.F) {
	rules := query.Query{MaxLength: 3, Window: new(time.Hour), Ratio: &query.Ratio{Low: 0.5, High: 1}, Labels: []string{"x"}}
	x := index.Index{Definition: rules, Counts: index.Counts{{Length: 2, Cycles: 5}}}
	record := Record{Area: 1, IDs: 2, Layers: []layers.Layer{{{Area: 3, Edges: 1}}}, Indexes: []IndexRecord{{Name: "x", Area: 2, Index: x}}}
	f.Add(record.Encode())
	f.Add((&Record{Area: 1, legacy: &legacyFields{true, 3}}).Encode())
	row := columns.NewRow(columns.ID{Pair: 1, Time: 5, Serial: 2}, "1e3", "wire", true)
	f.Add(layers.EncodeChanges([]layers.Change{{Row: row, Properties: []byte{1, 'a', 0}}, {Row: layers.Bare(2), Side: layers.Removed}}))
	f.Add(columns.AppendProperties(nil, map[string]string{"a": "xy"}))
	f.Add([]byte("\x93\xdb\xff\xff\xff\xff"))
	f.Fuzz(func(t *testing.T, data []byte) {
		roundTrip(t, data, func(data []byte) (*Record, error) { return Decode("g", data) }, func(r *Record) []byte { return r.Encode() })
		roundTrip(t, data, func(data []byte) (*columns.Attributes, error) {
			d := new(columns.Attributes)
			return d, d.Set(new(columns.NewRow(columns.ID{}, "", "", true)), data)
		}, func(d *columns.Attributes) []byte { return d.AppendSheeted(nil) })
		_ = columns.VisitKeyPage(data, "", func([]byte, columns.ID) {}) // it must not panic
		roundTrip(t, data, func(data []byte) ([]layers.Change, error) { return layers.DecodeChanges(nil, data, 9) }, layers.EncodeChanges)
	})
}

func roundTrip[T any](t *testing.T, data []byte, decode func([]byte) (T, error), encode func(T) []byte) {
	t.Helper()
	value, err := decode(data)
	if err != nil {
		if !errors.Is(err, codec.ErrDamaged) && !errors.Is(err, codec.ErrNewerFormat) {
			t.Errorf("%T: %v", value, err)
		}
		return
	}
	if again, err := decode(encode(value)); err != nil || !reflect.DeepEqual(encode(again), encode(value)) {
		t.Errorf("%+v came back as %+v, %v", value, again, err)
	}
}

func TestAnIndexWithAnUnknownRuleNeedsANewerVersion(t *testing.T) {
	x := index.Index{Definition: query.Query{MaxLength: 3, Chronological: true}}
	record := Record{Area: 1, Indexes: []IndexRecord{{Name: "x", Area: 2, Index: x}}}
	data := record.Encode()
	if got, err := Decode("", data); err != nil || !reflect.DeepEqual(*got, record) {
		t.Errorf("%+v, %v", got, err)
	}
	if _, err := Decode("", bytes.Replace(data, []byte("chronological"), []byte("never-thought"), 1)); !errors.Is(err, codec.ErrNewerFormat) {
		t.Error(err)
	}
}
