package plan

import (
	"strings"

	"github.com/lcdb-go/lcdb/query"
)

// Ability is the rules that a shortcut can do, by their fields in [query.Query], with spaces between. A rule that is
// added to the table is in none, so it takes the general search until someone has thought about it.
//
// Every ability includes the rules that the lens applies before any search, and those that choose no cycles.
type Ability string

const (
	lengths = "MaxLength MinLength "
	// onRings are the rules that leave a query one of rings, as long as [Plan.ByLinks] is false.
	onRings = "PerEdge Distinct Highest Lowest "
	// onLinks relate the links of a cycle to each other.
	onLinks = "Chronological AllowTies Window Ratio Sum Product Same "
	novelty = "Baseline FilterBaseline "
)

// What each shortcut can do. choose.go has the further conditions.
const (
	// Plain rings are all the cycles of some lengths in a graph.
	Plain Ability = lengths + onRings + "Avoid"
	// Growing is what a search of arrivals takes. They are pairs, and know nothing of their edges.
	Growing Ability = lengths + "Through ThroughEdge ThroughWhere Avoid Chordless"
	// Sampling is what an estimate takes.
	Sampling Ability = lengths + onRings + "Through ThroughEdge Avoid"

	// An index has counts by length, in all and through each one vertex. They cannot tell which cycles avoid a vertex or meet a set.
	storedCounts Ability = lengths + onRings + onLinks + "Chordless Through"
	// A ring is old just if it is one of the graph without the new pairs. But a new pair may be the chord of an old
	// ring, and the two graphs are cut into different shards.
	difference Ability = lengths + onRings + novelty + "Through ThroughWhere Avoid"
	// A count through a new pair can have no other edge of its own, and does not see the earlier pairs, which may be chords.
	countingAround Ability = difference + " Shard"
	// Where no rule looks along the path, a ring has as many choices as the product of the sizes of its pairs. Signed
	// sizes serve a bound on the product of the amounts, if those turn out to leave it only the sign to test.
	weights Ability = lengths + "PerEdge Highest Lowest ThroughWhere Avoid Product"
	// A slice has each cycle's links. It must look beyond itself for chords, and for a distinct ring's earlier choices.
	slicing Ability = lengths + onRings + onLinks + novelty + "ThroughWhere Avoid Chordless Limit Shard"
	// One slice of a whole period numbers the vertices otherwise, and so would have other shards.
	oneSlice Ability = lengths + onRings + onLinks + novelty + "ThroughWhere Avoid"
	// A search in order judges each step by the step before, and has no shards.
	searchingInOrder Ability = lengths + "PerEdge Distinct Lowest Ratio Avoid"
	// A shortest walk must stay one when a loop is left out. That could lose a required vertex, make it too short, or change its amounts.
	walking Ability = "MaxLength From To Avoid PerEdge Distinct Chronological AllowTies Window Same Lowest Limit"
)

// Lacks returns the first of a query's rules that is beyond the ability.
func (a Ability) Lacks(q *query.Query) (rule query.Rule, isLacking bool) {
	given := q.Only(^(query.KindEdge | query.KindMerge | query.KindWork))
	for rule := range given.Given() {
		if !strings.Contains(" "+string(a)+" ", " "+rule.Field+" ") {
			return rule, true
		}
	}
	return rule, false
}

// Suits reports whether all of the query's rules are within an ability.
func (p *Plan) Suits(a Ability) bool {
	_, isLacking := a.Lacks(&p.Query)
	return !isLacking
}
