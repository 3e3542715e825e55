package db

import (
	"cmp"
	"maps"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/vocabulary"
)

// Schema is what a graph's source says about it, beyond its edges.
type Schema struct {
	Undirected bool
	// TimeUnit is zero if times are dates. Otherwise they were numbers of this unit since 1970,
	// such as epoch seconds or the steps of a simulation, and are shown as such.
	TimeUnit time.Duration
	TimeKind TimeKind
	// Columns maps the roles source, target, time, amount, label and key to the columns that filled them.
	Columns    map[string]string
	Vocabulary Vocabulary
	// Hints is whatever else a source or a program wants to remember with the graph, such as how its files are
	// written. The database only keeps it.
	Hints map[string]string
	// Kept names the properties of edges that the source has a column for. A query may name them even
	// while no edge has a value.
	Kept []string
	// Repeats is what a later [Delivery] does with a repeat, unless it says otherwise.
	Repeats Repeats
}

// TimeKind overrules what a schema without a TimeUnit implies of its times. If it is empty, a column of times means
// dates, and no column means no times yet.
type TimeKind string

// The kinds of times.
const (
	TimesOpen     TimeKind = store.TimesOpen     // there is a column of times, but it has had no value
	TimesAreDates TimeKind = store.TimesAreDates // even if no column held them
)

// Vocabulary is what a source has seen of labels and currencies. By it, a query that would add up or compare amounts of
// different currencies is refused.
type Vocabulary struct {
	// Labels are the first 32 that were read, and Currencies the first two of amounts that were not converted, each
	// in order. The graph may have others, and may have lost these.
	Labels, Currencies []string
	// CurrencyColumn is empty if the currencies were written with the amounts.
	CurrencyColumn string
	// IgnoresCurrencies says that amounts are to be taken as they stand.
	IgnoresCurrencies bool
	// ConvertsCurrencies says that the source converts all amounts to one currency.
	ConvertsCurrencies bool
	// AmountsAreRates says that they are the rates of a market, which have no currency.
	AmountsAreRates bool
}

// TimesAreUndecided reports whether the schema leaves open if times are dates or numbers.
func (s Schema) TimesAreUndecided() bool {
	return (&store.Schema{TimeUnit: s.TimeUnit, TimeKind: string(s.TimeKind), Columns: s.Columns}).TimesAreUndecided()
}

// Currencies returns those of the vocabulary that the amounts are in, and their column by its name as a property.
// There are none if they are ignored, or if the amounts are rates.
func (s Schema) Currencies() (currencies []string, column string) {
	v := vocabulary.CurrenciesOf(vocabulary.Values(s.Vocabulary), s.Columns)
	return v.Currencies, v.CurrencyColumn
}

func (s Schema) stored() store.Schema {
	stored := store.Schema{
		Undirected: s.Undirected, TimeUnit: s.TimeUnit, TimeKind: string(s.TimeKind), Columns: maps.Clone(s.Columns),
		Hints: maps.Clone(s.Hints), Kept: slices.Clone(s.Kept), Repeats: string(s.Repeats),
	}
	stored.Vocabulary.Add(vocabulary.Values(s.Vocabulary))
	return stored
}

func schemaOf(s *store.Schema) Schema {
	return Schema{
		Undirected: s.Undirected, TimeUnit: s.TimeUnit, TimeKind: TimeKind(s.TimeKind), Columns: maps.Clone(s.Columns),
		Vocabulary: Vocabulary(s.Vocabulary.Clone()), Hints: maps.Clone(s.Hints), Kept: slices.Clone(s.Kept), Repeats: Repeats(s.Repeats),
	}
}

// Describe records where added edges came from, as far as the graph does not know yet: new columns, vocabulary
// and hints, and the unit of times if these are its first. It ignores s.Undirected. s.Repeats, unless it is empty,
// takes the place of what the graph remembers.
func (tx *Tx) Describe(s Schema) error {
	return tx.write(func() error {
		t := tx.txn
		if err := cmp.Or(s.Repeats.check(), checkKeyColumn(t.Record, s.Columns["key"])); err != nil {
			return err
		}
		schema := t.Schema
		schema.Columns = withDefaults(t.Columns, s.Columns)
		schema.Vocabulary.Add(vocabulary.Values(s.Vocabulary))
		schema.Hints = withDefaults(t.Hints, s.Hints)
		schema.Kept = slices.Compact(slices.Sorted(slices.Values(slices.Concat(t.Kept, s.Kept))))
		schema.Repeats = cmp.Or(string(s.Repeats), t.Repeats)
		schema.TimeKind = ""
		if t.Base.Timed == 0 && t.TimesAreUndecided() {
			schema.TimeUnit = s.TimeUnit
			if schema.Columns["time"] != "" && s.TimesAreUndecided() {
				schema.TimeKind = store.TimesOpen
			}
		}
		if !schema.Equal(&t.Schema) {
			t.Describe(schema)
		}
		return nil
	})
}

// SetHint sets one of the Hints of the graph's schema, whether or not it has that hint. They are written
// with every commit, so it should be short.
func (tx *Tx) SetHint(name, value string) error {
	return tx.write(func() error {
		if schema := tx.txn.Schema; schema.Hints[name] != value {
			schema.Hints = withDefaults(map[string]string{name: value}, schema.Hints)
			tx.txn.Describe(schema)
		}
		return nil
	})
}

// withDefaults returns a new map with the entries of known, and those of defaults for other keys.
func withDefaults(known, defaults map[string]string) map[string]string {
	all := map[string]string{}
	maps.Copy(all, defaults)
	maps.Copy(all, known)
	return all
}

// settleTimeKind ends the doubt about the kind of a graph's times once it has one. Times that came
// without a unit are dates.
func settleTimeKind(t *store.Txn) {
	if schema := t.Schema; t.Timed > 0 && t.TimeKind != "" {
		schema.TimeKind = ""
		t.Describe(schema)
	}
}
