// Package currency refuses work that would add up or compare amounts of different currencies.
package currency

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/text/expression"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/internal/text/vocabulary"
	"github.com/lcdb-go/lcdb/query"
)

// Mixing says which amounts some work adds up or compares with each other. A product does neither: its
// amounts are factors.
type Mixing int

// The kinds of mixing.
const (
	MixesNone   Mixing = iota
	MixesWithin        // those of one cycle, or of one value of Query.Same
	MixesAll
)

// mixingOf returns the mixing that a query's own rules do.
func mixingOf(view *store.View, q *query.Query) Mixing {
	byAmount := func(m query.Measure) bool { return m == query.Sum || m == query.MinAmount }
	switch {
	case byAmount(q.Highest) || byAmount(q.Lowest):
		return MixesAll
	case q.Ratio != nil || q.Sum != nil || sameNames(q.Same, "amount", view.Columns["amount"]):
		return MixesWithin
	}
	return MixesNone
}

// currencyColumn is where the edges of a graph have their currencies. Neither is set if they are not stored.
type currencyColumn struct {
	property string
	isLabel  bool
}

// currenciesOf returns what a graph knows of its currencies, and whether it may have several. Edges that came
// from no file have been watched by nobody, so they may if they have the usual property.
func currenciesOf(view *store.View) (known vocabulary.Values, column currencyColumn, mayDiffer bool) {
	known = vocabulary.CurrenciesOf(view.Vocabulary, view.Columns)
	if view.Columns["amount"] == "" && !view.Vocabulary.IgnoresCurrencies && slices.Contains(view.Properties, "currency") {
		return known, currencyColumn{property: "currency"}, true
	}
	if name := known.CurrencyColumn; slices.Contains(view.Properties, name) || slices.Contains(view.Kept, name) {
		column.property = name
	} else {
		column.isLabel = name != "" && view.Columns["label"] == name
	}
	return known, column, len(known.Currencies) > 1
}

func (c currencyColumn) of(d *store.Attributes) string {
	if c.isLabel {
		return strings.ToUpper(d.Label)
	}
	return strings.ToUpper(d.Properties[c.property])
}

// isIn reports whether a value of Query.Same names the column.
func (c currencyColumn) isIn(same string, view *store.View) bool {
	if c.isLabel {
		return sameNames(same, "label", view.Columns["label"])
	}
	return sameNames(same, c.property)
}

// sameNames reports whether a value of Query.Same names one of some columns.
func sameNames(same string, columns ...string) bool {
	return same != "" && slices.ContainsFunc(append(strings.Split(same, "+"), same), func(part string) bool {
		return expression.Find(columns, strings.TrimSpace(part)) != nil
	})
}

// Watch checks a graph that grows. It reads edges only in a
// graph that may have several. The zero value has seen none.
type Watch struct {
	filters string            // the rules under which it has seen the edges
	bySame  map[string]string // the currency of each value of Query.Same; empty if the edges do not say
}

// Check is the check of a whole graph, for a query and for what else the work mixes. It also reports whether
// the values of Query.Same stand for currencies, so that their amounts have no total.
func Check(ctx context.Context, view *store.View, q *query.Query, mixing Mixing) (keptApart bool, err error) {
	mixing = max(mixing, mixingOf(view, q))
	if mixing == MixesNone || q.MixCurrencies {
		return false, nil
	}
	_, column, mayDiffer := currenciesOf(view)
	if keptApart = mixing == MixesWithin && column.isIn(q.Same, view); keptApart || !mayDiffer {
		return keptApart, nil
	}
	check := func() (bool, error) {
		var c Watch
		err := c.see(ctx, view, q, mixing, view.ScanEdges)
		return c.hasSeveral(), err
	}
	if view.InTransaction() {
		return check()
	}
	return store.Memo(view, "currencies "+filtersOf(q, mixing), check)
}

// Added is the check of a graph that has just got an edge. It reads the other edges only the first time, and
// before a refusal, since those that it has seen may have gone.
func (c *Watch) Added(ctx context.Context, view *store.View, q *query.Query, l cycles.Link, d *store.Attributes) error {
	mixing := mixingOf(view, q)
	if mixing == MixesNone || q.MixCurrencies {
		return nil
	}
	if _, column, mayDiffer := currenciesOf(view); !mayDiffer || (mixing == MixesWithin && column.isIn(q.Same, view)) {
		return nil
	}
	filters := filtersOf(q, mixing)
	justThis := func(_ context.Context, visit func(cycles.Link, *store.Attributes) error) error { return visit(l, d) }
	if c.filters == filters && c.see(ctx, view, q, mixing, justThis) == nil {
		return nil
	}
	*c = Watch{}
	err := c.see(ctx, view, q, mixing, view.ScanEdges)
	if err == nil {
		c.filters = filters
	}
	return err
}

func admission(q *query.Query) query.Query {
	filters := q.Only(query.KindEdge | query.KindMerge)
	filters.MaxLength, filters.Avoid, filters.Same = 1, q.Avoid, q.Same
	return filters
}

func filtersOf(q *query.Query, mixing Mixing) string {
	filters := admission(q)
	return fmt.Sprint(mixing, filters.Text(0))
}

type edgeScan func(context.Context, func(cycles.Link, *store.Attributes) error) error

// see takes in the admitted edges of a scan. An edge whose currency is not stored may have any.
func (c *Watch) see(ctx context.Context, view *store.View, q *query.Query, mixing Mixing, scan edgeScan) error {
	r, err := plan.Bind(ctx, plan.Request{View: view, Query: admission(q)})
	if err != nil {
		return err
	}
	defer r.Lens.Close()
	if c.bySame == nil {
		c.bySame = map[string]string{}
		if err := r.Lens.PrepareForAll(); err != nil {
			return err
		}
	}
	known, column, _ := currenciesOf(view)
	var seen []cycles.Link
	err = scan(ctx, func(l cycles.Link, d *store.Attributes) error {
		seen = r.Lens.AppendSeen(seen[:0], []cycles.Link{l})
		if len(seen) == 0 || d.Amount == "" || r.Avoids(&seen[0]) {
			return nil
		}
		same, currency := "", column.of(d)
		if mixing == MixesWithin && q.Same != "" {
			same = r.Lens.SameOfLast(&seen[0])
		}
		switch earlier, has := c.bySame[same]; {
		case !has:
			c.bySame[strings.Clone(same)] = strings.Clone(currency)
		case currency != "" && earlier != "" && currency != earlier:
			return errCurrencies(min(earlier, currency), max(earlier, currency), known, column, mixing)
		case (currency == "" || earlier == "") && len(known.Currencies) > 1:
			return errCurrencies(known.Currencies[0], known.Currencies[1], known, column, mixing)
		case earlier == "":
			c.bySame[same] = strings.Clone(currency)
		}
		return nil
	})
	return cmp.Or(r.Lens.Err(), err)
}

func (c *Watch) hasSeveral() bool {
	distinct := map[string]bool{}
	for _, currency := range c.bySame {
		distinct[currency] = true
	}
	return len(distinct) > 1 || (distinct[""] && len(c.bySame) > 1)
}

func errCurrencies(one, other string, known vocabulary.Values, column currencyColumn, mixing Mixing) error {
	name := known.CurrencyColumn
	if column.property != "" {
		name = column.property
	}
	cure := message.New("give the currencies a column, and convert them with %v", message.OptionAfar("Rates"))
	if name != "" {
		apart, stored := message.New("keep to one with %v", message.Rule("Where")), message.New("")
		if mixing == MixesWithin {
			apart = message.New("keep them apart with %v, or to one with %v", message.Rule("Same").To(strconv.Quote(name)), message.Rule("Where"))
		}
		if column == (currencyColumn{}) {
			stored = message.New(" (a database must be loaded with %v for that)", message.OptionAfar("Keep").To(strconv.Quote(name)))
		}
		cure = message.New("convert them with %v when the file is read, or %v%v", message.OptionAfar("Rates"), apart, stored)
	}
	return message.New("%w: the amounts are in several currencies, such as %.40q and %.40q, which cannot be added or compared; %v; to take them as they stand, %v or %v",
		query.ErrInvalid, one, other, cure, message.OptionAfar("Currency").Set("none"), message.Rule("MixCurrencies"))
}
