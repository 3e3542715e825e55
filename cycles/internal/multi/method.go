package multi

import (
	"context"

	"github.com/lcdb-go/lcdb/cycles/internal/flat"
	"github.com/lcdb-go/lcdb/cycles/internal/formula"
	"github.com/lcdb-go/lcdb/cycles/internal/schedule"
	"github.com/lcdb-go/lcdb/cycles/internal/simple"
	"github.com/lcdb-go/lcdb/internal/base/cancellable"
)

// There are three ways to find the rings of a search of links. All hand out the same [Ring].
//
//   - From pivots (pivot.go). It takes any search, and prunes by every rule.
//   - By meeting in the middle (ratio.go), for short cycles under a ratio alone, in a whole graph
//     with few parallel edges.
//   - By the plain search on the graph of pairs, where the rules would prune little.
//
// Only needsPivots and canMeet bear on the answer. All else weighs cost, among methods that are each exact.

// What the choice of a method weighs.
const (
	// mostRingsPerEdge is where listing plain rings comes to cost more than looking around each pivot.
	mostRingsPerEdge = 256
	// mostCrowding is the number of edges for each pair, beyond which meeting in the middle repeats too much.
	mostCrowding = 1.25
	// From leastCrowdingForRings on, a ring is worth solving once and not from each of its pivots, if the rings are few.
	leastCrowdingForRings = 16
	// workPerEdgeForRings is what finding that out may cost.
	workPerEdgeForRings = 16
)

// chooseMethod also returns the graph of pairs, if the method needs it. The choice depends only on the
// graph and on which cycles are asked for, so that all shards make the same.
func (p *linkPlan) chooseMethod(ctx context.Context) (method schedule.Method, pairs *flat.Graph, err error) {
	switch {
	case p.needsPivots() || p.Force == schedule.FromPivots:
		return schedule.FromPivots, nil, nil
	case p.canMeet() && p.meetingPays():
		return schedule.MeetInTheMiddle, nil, nil
	}
	isCertain := p.Force == schedule.AmongPlainRings || p.everyRingHasAChoice()
	mayHaveFewRings := !isCertain && p.whole.crowding >= leastCrowdingForRings && !p.hubsHaveManyRings(ctx)
	if !isCertain && !mayHaveFewRings && p.rulesPruneWell() {
		return schedule.FromPivots, nil, nil
	}
	edges := len(p.whole.out.arcs)
	graph, err := cancellable.Run(ctx, edges, p.whole.pairGraph)
	if err != nil {
		return 0, nil, err
	}
	switch {
	case isCertain, mayHaveFewRings && p.hasFewRings(ctx, graph):
	case p.rulesPruneWell(), p.MaxLength > 2 && formula.ClosedWalksExceed(ctx, graph, p.MaxLength, mostRingsPerEdge*float64(edges)):
		return schedule.FromPivots, nil, context.Cause(ctx)
	}
	return schedule.AmongPlainRings, graph, context.Cause(ctx)
}

// hasFewRings reports whether a brief search finds all rings, and they are no more than the pairs.
func (p *linkPlan) hasFewRings(ctx context.Context, pairs *flat.Graph) bool {
	rings, areAll := p.countBriefly(ctx, pairs, p.MaxLength)
	return areAll && rings <= uint64(len(pairs.OutLists.Items))
}

// hubsHaveManyRings reports whether the first vertices, which have the highest degrees, have more short rings among
// themselves than the graph has edges. Those are rings of the graph too, so hasFewRings would be false. Asking that takes
// the graph of pairs, which costs a third of a search under a narrow window.
func (p *linkPlan) hubsHaveManyRings(ctx context.Context) bool {
	const mostHubs, longest = 64, 4
	g := p.whole
	hubs := uint32(min(mostHubs, g.Vertices()))
	var isJoined [mostHubs][mostHubs]bool
	var pairs []flat.Edge
	for v := range hubs {
		for _, a := range g.out.of(v) {
			if a.other < hubs && !isJoined[v][a.other] && (!p.undirected || v < a.other) {
				isJoined[v][a.other] = true
				pairs = append(pairs, flat.Edge{From: v, To: a.other})
			}
		}
	}
	newGraph := flat.NewGraph
	if p.undirected {
		newGraph = flat.NewUndirected
	}
	rings, _ := p.countBriefly(ctx, newGraph(int(hubs), pairs), min(longest, p.MaxLength))
	return rings > uint64(len(g.out.arcs))
}

// countBriefly returns how many rings of up to some length a brief search finds.
func (p *linkPlan) countBriefly(ctx context.Context, pairs *flat.Graph, longest int) (rings uint64, areAll bool) {
	plain, err := simple.NewPlan(ctx, pairs, simple.Search{MaxLength: longest, Threads: 1})
	if err != nil {
		return 0, false
	}
	plain.Allowance = &simple.Allowance{WorkLeft: workPerEdgeForRings * len(p.whole.out.arcs)}
	counts := simple.Counts{ByLength: map[int]uint64{}}
	err = plain.CountBySearch(ctx, &counts)
	for _, n := range counts.ByLength {
		rings = plus(rings, n)
	}
	return rings, err == nil && !plain.Allowance.Exceeded
}

// needsPivots reports whether no other method can serve. Those search only the admitted links of a whole graph, and
// would miss a chord among the others.
func (p *linkPlan) needsPivots() bool {
	const solved = ruleChronological | ruleWindow | ruleRatio | ruleSame | ruleSum | ruleProduct | ruleGoal
	return p.whole == nil || !p.given.Within(wholeGraphRules|solved|simple.RuleChordless.If(p.Admit == nil))
}

// canMeet reports whether the search can meet in the middle, which knows no rule but the ratio.
func (p *linkPlan) canMeet() bool {
	return p.Ratio != nil && p.given.Within(wholeGraphRules|ruleRatio) && !p.undirected && p.MaxLength <= longestMet
}

func (p *linkPlan) meetingPays() bool {
	return p.Force == schedule.MeetInTheMiddle || (p.Force == schedule.ByCost && p.whole.crowding <= mostCrowding)
}

func (p *linkPlan) everyRingHasAChoice() bool {
	return p.given.Within(wholeGraphRules | simple.RuleChordless)
}

// rulesPruneWell reports whether most plain rings are likely to have no choice, or are too long to be judged.
func (p *linkPlan) rulesPruneWell() bool {
	return p.Goal != nil || p.Ratio != nil || p.Window != nil || p.MaxLength > formula.LongestChecked || (p.Same && p.whole.labelsVary())
}
