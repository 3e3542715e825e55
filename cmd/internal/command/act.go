package command

import (
	"cmp"
	"context"
	"errors"

	"github.com/lcdb-go/lcdb/cmd/internal/render"
	"github.com/lcdb-go/lcdb/db"
	"github.com/lcdb-go/lcdb/internal/text/message"
	"github.com/lcdb-go/lcdb/query"
)

// refusedUnless names the options of a query whose rules fail a test.
func refusedUnless(takes func(query.Rule) bool) (names []string) {
	for _, rule := range query.Rules() {
		if !takes(rule) {
			names = append(names, rule.Name)
		}
	}
	return names
}

func checkLargest(own Own) error {
	if own.Int("number") > 0 && !own.IsOn("rings") {
		return Misused("only rings can be limited to the largest; %v", message.Own("rings").Set())
	}
	return nil
}

func net(ctx context.Context, c *Call) error {
	info, err := c.Graph.Info()
	if err != nil {
		return err
	}
	return c.Graph.Net(ctx, c.Query, func(clearing *db.Clearing) error {
		c.Found, c.Outcome = clearing.ClearsAny(), cmp.Or(clearing.Cleared, "debts of each currency")+" to clear"
		if clearing.RoundedTo != "" {
			c.Notify(message.New("the sums have too many digits, so amounts are cleared in multiples of %s, rounded down; every balance is kept",
				clearing.RoundedTo))
		}
		if clearing.Lacking > 0 {
			c.Notify(message.New("left out for having no amount: %s", render.Plural(clearing.Lacking, "edge")))
		}
		result := render.Netting{Clearing: clearing, Style: c.Style, Info: info, Query: c.Query, ByRings: c.Own.IsOn("rings")}
		result.Largest = c.Own.Int("number")
		return result.Write(ctx, c.Out, c.Graph)
	})
}

func checkEffort(own Own) error {
	if own.Int("effort") == 0 {
		return Misused("%v must be a number, 1 or more", message.Own("effort"))
	}
	return nil
}

func pack(ctx context.Context, c *Call) error {
	info, err := c.Graph.Info()
	if err := cmp.Or(err, c.Style.Check(c.Query)); err != nil {
		return err
	}
	packing := query.Packing{ByEdge: c.Own.IsOn("by-edge"), ByAmount: c.Own.Text("weight") == "amount", Effort: c.Own.Int("effort")}
	packed, err := c.Graph.Pack(ctx, c.Query, packing)
	if err != nil && (!errors.Is(err, ErrTimeout) || packed.Value == "") {
		return err
	}
	c.Found, c.Outcome = len(packed.Cycles) > 0, "a packing of value "+packed.Value
	if c.Style.Format != "text" && c.Style.Format != "json" {
		c.Notify(message.New("%s", render.Worth(packed)))
	}
	if err != nil {
		c.Notify(message.New("the time ran out, so this is the best packing so far, and another run may give another"))
	}
	shown := c.Query
	shown.PerEdge, shown.Distinct = shown.IsPerEdge() || packing.ByEdge || packing.ByAmount, false
	if packing.ByAmount {
		shown.Highest = query.Sum // so that each cycle comes with its sum
	}
	errWriting := render.Packed(context.WithoutCancel(ctx), c.Out, c.Graph, info, shown, c.Style, packed)
	c.IsBestSoFar = err != nil && errWriting == nil
	return errors.Join(err, errWriting)
}
