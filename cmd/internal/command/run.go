package command

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// ErrTimeout is wrapped by the cause with which a front end ends a command that has used its time.
// A count then writes what it has.
var ErrTimeout = errors.New("cut short")

// Misuse marks a request that is wrong whatever the graph.
type Misuse struct{ error }

func (m Misuse) Unwrap() error { return m.error }

// Misused returns a [Misuse].
func Misused(format string, args ...any) error { return Misuse{message.New(format, args...)} }

// AsMisuse marks an invalid query as a [Misuse].
func AsMisuse(err error) error {
	if errors.Is(err, query.ErrInvalid) {
		return Misuse{err}
	}
	return err
}

func list(ctx context.Context, c *Call) error {
	info, err := c.Graph.Info()
	if err != nil {
		return err
	}
	c.Style.FromFirst = c.Own.IsOn("from-first")
	q := c.Query
	q.Explain = func(r query.Report) {
		c.Found = r.Cycles > 0
		if c.Query.Explain != nil {
			c.Query.Explain(r)
		}
	}
	return render.Cycles(ctx, c.Out, c.Graph, info, q, c.Style)
}

func checkSampling(own Own) error {
	if !own.IsOn("estimate") && slices.ContainsFunc([]string{"budget", "samples", "seed"}, own.Has) {
		return Misused("%v, %v and %v need %v", message.Own("budget"), message.Own("samples"), message.Own("seed"), message.Own("estimate"))
	}
	return nil
}

func count(ctx context.Context, c *Call) error {
	if c.Own.IsOn("estimate") {
		return estimate(ctx, c)
	}
	counts, err := c.Graph.Count(ctx, c.Query)
	if err != nil && !errors.Is(err, ErrTimeout) {
		return err
	}
	return errors.Join(err, render.Counts(c.Out, c.Style.Format, counts, c.Query.HasEnds()))
}

func estimate(ctx context.Context, c *Call) error {
	sampling := query.Sampling{
		Budget: valueOf[time.Duration](c.Own, "budget"), Samples: c.Own.Int("samples"), Seed: valueOf[uint64](c.Own, "seed"),
	}
	e, err := c.Graph.Estimate(ctx, c.Query, sampling)
	if err != nil {
		return AsMisuse(err)
	}
	return render.Estimate(c.Out, c.Style.Format, e, sampling.Seed)
}

func checkRanking(own Own) error {
	if own.Has("number") && own.Has("limit") {
		return Misused("%v and %v mean the same; give one", message.Own("number"), message.Own("limit"))
	}
	return nil
}

// Ranking returns what the own options of top ask for.
func Ranking(own Own) query.Ranking {
	ranking := query.Ranking{N: own.Int("number"), Edges: own.IsOn("edges")}
	if own.Has("limit") {
		ranking.N = own.Int("limit")
	}
	return ranking
}

func rank(ctx context.Context, c *Call) error {
	ranking := Ranking(c.Own)
	scores, err := c.Graph.Top(ctx, c.Query, ranking)
	if err != nil {
		return err
	}
	return render.Scores(c.Out, c.Style, scores, c.Query, ranking.Edges)
}

// answerRanking has the ranking put on one line.
func answerRanking(ctx context.Context, c *Call) (any, error) {
	var text bytes.Buffer
	c.Out = &text
	err := rank(ctx, c)
	return json.RawMessage(text.Bytes()), err
}

func features(ctx context.Context, c *Call) error {
	info, err := c.Graph.Info()
	if err != nil {
		return err
	}
	return render.Features(ctx, c.Out, c.Graph, c.Order, info, c.Query, c.Style)
}

func group(ctx context.Context, c *Call) error {
	info, err := c.Graph.Info()
	if err != nil {
		return err
	}
	groups, err := render.Groups(ctx, c.Out, c.Graph, info, c.Query, c.Style)
	c.Found, c.Outcome = groups > 0, render.Plural(groups, "group")
	return err
}

type object = map[string]any

func answerGroups(ctx context.Context, c *Call) (any, error) {
	groups, err := c.Graph.Groups(ctx, c.Query, query.Grouping{Examples: true})
	shown := []object{}
	for _, g := range first(groups, c.Own.Int("n")) {
		shown = append(shown, object{"size": len(g.Vertices), "vertices": first(g.Vertices, c.Own.Int("names")), "example": g.Example})
	}
	return object{"total": len(groups), "groups": shown}, err
}

// first returns all items if n is zero.
func first[T any](items []T, n int) []T { return items[:min(len(items), cmp.Or(n, len(items)))] }

func findCut(ctx context.Context, c *Call) (query.Cut, error) {
	found, err := c.Graph.Cut(ctx, c.Query, query.Cutting{ByVertex: c.Own.IsOn("by-vertex")})
	c.Found, c.Outcome = len(found.Parts) > 0, fmt.Sprint("a cut of ", len(found.Parts))
	if c.Query.Chordless {
		return found, AsMisuse(err)
	}
	return found, err
}

func cut(ctx context.Context, c *Call) error {
	found, err := findCut(ctx, c)
	if err != nil {
		return err
	}
	return render.Cut(c.Out, c.Style, found, c.Own.IsOn("by-vertex"))
}

func answerCut(ctx context.Context, c *Call) (any, error) {
	found, err := findCut(ctx, c)
	return render.NewCutJSON(found), err
}
