// Package netting clears as much of a graph's debts as can be, without changing what anyone is owed on balance.
package netting

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/engine"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// Netting is a circulation of the debts, with a cost of -1 for each unit that is cleared. Under Query.Same a vertex is a
// node of its own for each value, which is called a book. The edges are read twice, and held only as numbers in between.
type Netting struct {
	run   *engine.Run
	Books []Book // in the order in which they were met
	// Lacking is the number of edges that pass the filters and have no amount.
	Lacking int64
	// IsByCurrency says that the books stand for currencies, so that their amounts have no total.
	IsByCurrency bool

	bookOf map[uint32]int // by the lens's label
	nodeOf map[node]uint32
	nodes  []node // unless there is only one book
	debts  []debt
	arcs   []kernel.Arc
	flows  []int64
}

// Book is the debts that are netted together.
type Book struct {
	Same          string
	Owed, Cleared decimal.Exact
	// Scale is the number of digits after the point that clearing looks at. IsRounded says that amounts have more.
	Scale     int
	IsRounded bool
}

type node struct{ book, vertex uint32 }

type debt struct {
	cycles.Edge // of nodes
	time        int64
	units       int64 // what it has, and then what is cleared of it
}

// Debt is an admitted edge, with its own ends.
type Debt struct {
	From, To string
	*store.Attributes
	Cleared, Left string
}

// Net calls use with the netting of the debts that a query admits. It refuses the rules that are about cycles and not about edges.
func Net(ctx context.Context, request plan.Request, use func(*Netting) error) error {
	q, view := &request.Query, request.View
	for rule := range q.Given() {
		if !rule.IsForNetting() && (rule.Field != "MaxLength" || q.MaxLength != query.Unbounded) {
			return message.New("%w: netting clears debts round cycles of any length and shape, and takes no %v", query.ErrInvalid, message.Rule(rule.Field))
		}
	}
	q.MaxLength = query.Unbounded
	r, err := engine.Start(ctx, request, plan.ToNet)
	if err != nil {
		return err
	}
	defer r.Close()
	if view.Undirected {
		return fmt.Errorf("%w: netting needs to know who owes whom, and the graph is undirected; load it with directions", query.ErrInvalid)
	}
	if err := lens.CheckAmounts(view, "netting"); err != nil {
		return err
	}
	n := &Netting{run: r, bookOf: map[uint32]int{}, nodeOf: map[node]uint32{}}
	if n.IsByCurrency, err = currency.Check(ctx, view, q, currency.MixesWithin); err != nil {
		return err
	}
	if err := n.clear(ctx); err != nil {
		return err
	}
	return use(n)
}

func (n *Netting) clear(ctx context.Context) error {
	r := n.run
	if err := r.ReadWhole(func() error { return n.readDebts(ctx) }); err != nil {
		return err
	}
	debts := n.debts
	order, err := cancellable.Run(ctx, len(debts), func() []uint32 { return orderOfDebts(debts) })
	if err != nil {
		return err
	}
	n.joinParallelDebts(order)
	r.Report.Note("least-cost circulation on %d pairs, by cost scaling", len(n.arcs))
	n.flows, err = kernel.Circulate(ctx, n.nodeCount(), n.arcs, r.Report.Progress())
	if err != nil {
		return err
	}
	n.shareFlows(order)
	return r.Outcome(nil)
}

func (n *Netting) nodeCount() int { return max(len(n.nodes), int(n.run.View.IDs)) }

func (n *Netting) node(v uint32) node {
	if n.run.Query.Same == "" {
		return node{0, v}
	}
	return n.nodes[v]
}

// eachAdmitted visits the admitted edges, always in the same order: as stored, and as the lens shows them.
func (n *Netting) eachAdmitted(ctx context.Context, visit func(own, seen *cycles.Link, d *store.Attributes) error) error {
	r := n.run
	if err := r.Lens.PrepareForAll(); err != nil {
		return err
	}
	var own [1]cycles.Link
	var seen []cycles.Link
	n.Lacking = 0
	return r.Outcome(r.View.ScanEdges(ctx, func(l cycles.Link, d *store.Attributes) error {
		own[0] = l
		seen = r.Lens.AppendSeen(seen[:0], own[:])
		switch {
		case len(seen) == 0 || r.Avoids(&seen[0]):
			return nil
		case d.Amount == "":
			n.Lacking++
			return nil
		}
		return visit(&own[0], &seen[0], d)
	}))
}

func (n *Netting) readDebts(ctx context.Context) error {
	r := n.run
	n.debts = make([]debt, 0, r.EdgesRead())
	amounts := make([]decimal.Exact, 0, r.EdgesRead())
	if r.Query.Same == "" {
		n.Books = []Book{{}}
	}
	err := n.eachAdmitted(ctx, func(own, l *cycles.Link, d *store.Attributes) error {
		amount, err := r.ExactAmount(own.From, own.To, d.Amount)
		if err != nil {
			return err
		}
		if name := r.View.Names().Name; amount.Sign() < 0 {
			return message.New("%w: netting takes no negative amounts, and %q owes %q %s; turn such edges round, or leave them out with %v",
				query.ErrInvalid, name(own.From), name(own.To), d.Amount, message.Rule("MinAmount").To("0"))
		}
		ends := n.nodesOf(l)
		book := &n.Books[n.node(ends.From).book]
		book.Owed = book.Owed.Add(amount)
		if ends.From == ends.To { // it needs no solver, and so no rounding
			book.Cleared, amount = book.Cleared.Add(amount), decimal.Exact{}
		}
		book.Scale = max(book.Scale, amount.Scale())
		n.debts, amounts = append(n.debts, debt{Edge: ends, time: d.Time}), append(amounts, amount)
		return nil
	})
	for i := range n.Books {
		n.Books[i].fitScale()
	}
	for i := 0; i < len(amounts) && (i%1024 > 0 || ctx.Err() == nil); i++ {
		book := &n.Books[n.node(n.debts[i].From).book]
		n.debts[i].units, _ = amounts[i].Units(book.Scale)
	}
	return cmp.Or(err, context.Cause(ctx))
}

// fitScale drops digits until the sum of all debts fits the solver's numbers.
func (b *Book) fitScale() {
	for {
		if _, fits := b.Owed.Sub(b.Cleared).Units(b.Scale); fits {
			return
		}
		b.Scale, b.IsRounded = b.Scale-1, true
	}
}

func (n *Netting) nodesOf(l *cycles.Link) cycles.Edge {
	if n.run.Query.Same == "" {
		return cycles.Edge{From: l.From, To: l.To}
	}
	book, isKnown := n.bookOf[l.Label]
	if !isKnown {
		book = len(n.Books)
		n.bookOf[l.Label], n.Books = book, append(n.Books, Book{Same: n.run.Lens.SameOfLast(l)})
	}
	number := func(v uint32) uint32 {
		key := node{uint32(book), v}
		if _, isKnown := n.nodeOf[key]; !isKnown {
			n.nodeOf[key], n.nodes = uint32(len(n.nodes)), append(n.nodes, key)
		}
		return n.nodeOf[key]
	}
	return cycles.Edge{From: number(l.From), To: number(l.To)}
}

// orderOfDebts returns the debts in the order of their pairs, the oldest first.
func orderOfDebts(debts []debt) []uint32 {
	order := make([]uint32, len(debts))
	for i := range order {
		order[i] = uint32(i)
	}
	slices.SortFunc(order, func(i, j uint32) int {
		a, b := &debts[i], &debts[j]
		if a.Edge != b.Edge {
			return graphs.CompareEnds(a.Edge, b.Edge)
		}
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(i, j))
	})
	return order
}

// joinParallelDebts makes an arc for each pair.
func (n *Netting) joinParallelDebts(order []uint32) {
	n.arcs = make([]kernel.Arc, 0, min(int(n.run.View.Pairs), len(order)))
	for at, i := range order {
		d := &n.debts[i]
		if at == 0 || d.Edge != n.debts[order[at-1]].Edge {
			n.arcs = append(n.arcs, kernel.Arc{From: d.From, To: d.To, Cost: -1})
		}
		n.arcs[len(n.arcs)-1].Capacity += d.units
	}
}

func (n *Netting) shareFlows(order []uint32) {
	cleared := make([]int64, len(n.Books))
	for i, a := range n.arcs {
		left := n.flows[i]
		cleared[n.node(a.From).book] += left
		for ; len(order) > 0 && n.debts[order[0]].Edge == (cycles.Edge{From: a.From, To: a.To}); order = order[1:] {
			d := &n.debts[order[0]]
			d.units = min(d.units, left)
			left -= d.units
		}
	}
	for i := range n.Books {
		b := &n.Books[i]
		b.Cleared = b.Cleared.Add(decimal.FromUnits(cleared[i], b.Scale))
	}
}

// eachCleared visits each debt with the part of it that is cleared.
func (n *Netting) eachCleared(ctx context.Context, visit func(own *cycles.Link, of *debt, d *store.Attributes, cleared decimal.Exact) error) error {
	next := 0
	return n.eachAdmitted(ctx, func(own, _ *cycles.Link, d *store.Attributes) error {
		of := &n.debts[next]
		next++
		if of.From == of.To {
			whole, _ := decimal.ParseExact(d.Amount) // readDebts has taken it
			return visit(own, of, d, whole)
		}
		return visit(own, of, d, decimal.FromUnits(of.units, n.Books[n.node(of.From).book].Scale))
	})
}

// EachDebt visits the admitted edges. A debt is valid only during the call.
func (n *Netting) EachDebt(ctx context.Context, visit func(Debt) error) error {
	names := n.run.View.Names()
	return n.eachCleared(ctx, func(own *cycles.Link, _ *debt, d *store.Attributes, cleared decimal.Exact) error {
		left := d.Amount
		if cleared.Sign() > 0 {
			whole, _ := decimal.ParseExact(d.Amount) // readDebts has taken it
			left = whole.Sub(cleared).String()
		}
		return visit(Debt{names.Name(own.From), names.Name(own.To), d, cleared.String(), left})
	})
}

// EachRing visits rings whose amounts add up to what is cleared of each pair.
func (n *Netting) EachRing(ctx context.Context, visit func(query.Flow) error) error {
	r := n.run
	visitNodes := func(nodes []uint32, amount decimal.Exact) error {
		book := &n.Books[n.node(nodes[0]).book]
		for i, v := range nodes {
			nodes[i] = n.node(v).vertex
		}
		flow := query.Flow{Vertices: r.Naming.NamesOf(r.Naming.Arrange(nodes)), Amount: amount.String(), Same: book.Same}
		if err := cmp.Or(context.Cause(ctx), r.View.Err()); err != nil {
			return err
		}
		return visit(flow)
	}
	var nodes []uint32
	for ring, units := range kernel.RingsOf(n.nodeCount(), n.arcs, n.flows) {
		nodes = nodes[:0]
		for _, arc := range ring {
			nodes = append(nodes, n.arcs[arc].From)
		}
		if err := visitNodes(nodes, decimal.FromUnits(units, n.Books[n.node(nodes[0]).book].Scale)); err != nil {
			return err
		}
	}
	if !slices.ContainsFunc(n.arcs, func(a kernel.Arc) bool { return a.From == a.To }) {
		return nil
	}
	return n.eachCleared(ctx, func(_ *cycles.Link, of *debt, _ *store.Attributes, cleared decimal.Exact) error {
		if of.From != of.To || cleared.Sign() == 0 {
			return nil
		}
		return visitNodes([]uint32{of.From}, cleared)
	})
}
