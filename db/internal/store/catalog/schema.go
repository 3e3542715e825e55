package catalog

import (
	"bytes"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/lcdb-go/lcdb/internal/base/codec"
	"github.com/lcdb-go/lcdb/internal/text/vocabulary"
)

// Schema is what a graph's source said about it.
type Schema struct {
	Undirected bool
	TimeUnit   time.Duration     // times were numbers of this unit; zero for dates
	TimeKind   string            // empty, TimesOpen or TimesAreDates
	Columns    map[string]string // for each role, the column that filled it
	Vocabulary vocabulary.Values
	Hints      map[string]string // only kept
	Kept       []string          // properties of edges that it had a column for
	Repeats    string            // what later sources do with a repeat

	isInHints bool // while a record is decoded: it has shown no vocabulary so far
}

// The kinds of times, which overrule what the columns imply.
const (
	TimesOpen     = "open"
	TimesAreDates = "dates"
)

// TimesAreUndecided reports whether the schema leaves open if times are dates or numbers.
func (s *Schema) TimesAreUndecided() bool {
	return s.TimeUnit == 0 && s.TimeKind != TimesAreDates && (s.Columns["time"] == "" || s.TimeKind == TimesOpen)
}

// Equal reports whether two schemas say the same.
func (s *Schema) Equal(other *Schema) bool {
	return s.Undirected == other.Undirected && s.TimeUnit == other.TimeUnit && s.TimeKind == other.TimeKind && s.Repeats == other.Repeats &&
		maps.Equal(s.Columns, other.Columns) && maps.Equal(s.Hints, other.Hints) && slices.Equal(s.Kept, other.Kept) &&
		bytes.Equal(s.vocabularyLayout().Encode(), other.vocabularyLayout().Encode())
}

func (s *Schema) vocabularyLayout() codec.Value {
	v := &s.Vocabulary
	layout := codec.Record(
		codec.Field{Name: "labels", Value: codec.TextList(&v.Labels)},
		codec.Field{Name: "currencies", Value: codec.TextList(&v.Currencies)},
		codec.Field{Name: "currency_column", Value: codec.Text(&v.CurrencyColumn)},
		codec.Field{Name: "ignored", Value: codec.Bool(&v.IgnoresCurrencies)},
		codec.Field{Name: "converted", Value: codec.Bool(&v.ConvertsCurrencies)},
		codec.Field{Name: "rates", Value: codec.Bool(&v.AmountsAreRates)},
	)
	return codec.Value{Write: layout.Write, Read: func(u *codec.Unpacker) {
		layout.Read(u)
		s.isInHints = false
	}}
}

// takeFromHints moves the kind of times and the vocabulary out of the hints, where formats 1 to 3 have them.
func (s *Schema) takeFromHints() {
	v := &s.Vocabulary
	for _, name := range slices.Sorted(maps.Keys(s.Hints)) {
		switch kind, seen, _ := strings.Cut(name, ":"); kind {
		case "time_kind":
			s.TimeKind = s.Hints[name]
		case "seen_label":
			v.Labels = append(v.Labels, seen)
		case "seen_currency":
			v.Currencies = append(v.Currencies, seen)
		case "seen_currency_column":
			v.CurrencyColumn = s.Hints[name]
		case "currencies_ignored":
			v.IgnoresCurrencies = true
		default:
			continue
		}
		delete(s.Hints, name)
	}
	v.ConvertsCurrencies, v.AmountsAreRates = s.Hints["currency"] != "", s.Hints["reverse"] != ""
	s.isInHints = false
}
