// Package engine starts a query: it makes the plan, and opens the source of cycles that the plan names.
// The packages that list, sum up or choose among cycles all work on a [Run].
package engine

import (
	"context"
	"fmt"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/db/internal/currency"
	"github.com/lcdb-go/lcdb/db/internal/delta"
	"github.com/lcdb-go/lcdb/db/internal/graphs"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/naming"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/report"
	"github.com/lcdb-go/lcdb/db/internal/rings"
	"github.com/lcdb-go/lcdb/db/internal/slicing"
	"github.com/lcdb-go/lcdb/internal/text/decimal"
	"github.com/lcdb-go/lcdb/query"
)

// Run is one execution of a plan. It must be closed before its view.
type Run struct {
	*graphs.Reader
	Source   rings.Source
	Speller  *naming.Speller
	Baseline *delta.Baseline // nil without one
}

// Start checks a query against its graph, and plans it for a task. ctx must last as long as the run.
func Start(ctx context.Context, request plan.Request, task plan.Task) (*Run, error) {
	if err := request.Query.Validate(); err != nil {
		return nil, err
	}
	if err := lens.CheckAttributes(request.View, &request.Query); err != nil {
		return nil, err
	}
	if _, err := currency.Check(ctx, request.View, &request.Query, currency.MixesNone); err != nil {
		return nil, err
	}
	return StartChecked(ctx, request, task)
}

// StartChecked is [Start] for a query that has passed the checks once, such as that of an index.
func StartChecked(ctx context.Context, request plan.Request, task plan.Task) (*Run, error) {
	recorder := report.New(&request.Query)
	p, err := plan.New(ctx, request, task)
	if err != nil {
		return nil, err
	}
	r := graphs.New(ctx, p, recorder)
	if p.Query.Baseline == "" {
		return open(r, nil), nil
	}
	baseline, completed, err := delta.ReadBaseline(ctx, r)
	if err != nil {
		r.Close()
		return nil, err
	}
	return open(completed, baseline), nil
}

// StartChange is [StartChecked] for listing the cycles that the view has, and another state lacks. A name
// that the view lacks is on no cycle. The difference is the run's source.
func StartChange(ctx context.Context, request plan.Request, change delta.Change) (*Run, delta.Difference, error) {
	request.Query.Shard = query.Shard{}
	recorder := report.New(&request.Query)
	p, err := plan.Bind(ctx, request)
	if err != nil {
		return nil, nil, err
	}
	r := graphs.New(ctx, p, recorder)
	difference, narrowed, err := delta.Of(ctx, r, change)
	if err != nil {
		r.Close()
		return nil, nil, err
	}
	return &Run{Reader: narrowed, Source: difference, Speller: naming.NewSpeller(p, r.Naming)}, difference, nil
}

func open(r *graphs.Reader, baseline *delta.Baseline) *Run {
	run := &Run{Reader: r, Speller: naming.NewSpeller(r.Plan, r.Naming), Baseline: baseline}
	switch {
	case r.Scope == plan.AroundEdges:
		run.Source = baseline.Around(r)
	case r.Slices != nil:
		run.Source = slicing.Source(r)
	default:
		run.Source = rings.Open(r)
	}
	if r.Scope == plan.Sifted {
		run.Source = baseline.Sift(run.Source)
	}
	return run
}

// On returns a run from [Start] with a reader that is derived from its own. It is closed with the first.
func (r *Run) On(derived *graphs.Reader) *Run { return open(derived, r.Baseline) }

// All returns the search for all of the plan's cycles.
func (r *Run) All() rings.Search { return rings.Search{Search: r.Monitored()} }

// IsNew reports whether the run has a baseline, and that lacks a pair of one of its cycles.
func (r *Run) IsNew(u, v uint32) bool { return r.Baseline != nil && !r.Baseline.Has(u, v) }

// AppendEdges appends the edges of some links of the run's cycles.
func (r *Run) AppendEdges(dst []naming.Edge, links []cycles.Link) []naming.Edge {
	dst = r.Speller.AppendEdges(dst, links)
	for i := 0; i < len(links) && r.Baseline != nil; i++ {
		dst[len(dst)-len(links)+i].IsNew = r.IsNew(links[i].From, links[i].To)
	}
	return dst
}

// ExactAmount reads the amount of an edge between two vertices for an exact sum.
func (r *Run) ExactAmount(from, to uint32, text string) (decimal.Exact, error) {
	amount, err := decimal.ParseExact(text)
	if err != nil {
		names := r.View.Names()
		return amount, fmt.Errorf("%w: on the edge from %q to %q, %w", query.ErrInvalid, names.Name(from), names.Name(to), err)
	}
	return amount, nil
}
