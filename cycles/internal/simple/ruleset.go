package simple

import "github.com/lcdb-go/lcdb/cycles/internal/flat"

// RuleSet has a bit for each field of a search, lengths aside, that bears on its answer. A shortcut names the rules
// that it can do, and is taken only if the search stays [RuleSet.Within] them. So a new rule turns every shortcut off
// until that has learnt it. A test in package multi fails for a field that has no bit.
type RuleSet uint32

// The rules of a [Search].
const (
	RuleThrough RuleSet = 1 << iota
	RuleThroughEdge
	RuleThroughAny
	RuleAvoid
	RuleChordless
	RuleShard
	// FirstLinkRule is the first bit that is left for the rules of a search of links.
	FirstLinkRule
)

// RulesOf returns the rules that a search has.
func RulesOf(s *Search) RuleSet {
	return RuleThrough.If(len(s.Through) > 0) | RuleThroughEdge.If(s.ThroughEdge != nil) | RuleThroughAny.If(len(s.ThroughAny) > 0) |
		RuleAvoid.If(len(s.Avoid) > 0) | RuleChordless.If(s.Chordless) | RuleShard.If(s.Shard.Count > 1)
}

// If returns the set if a condition holds, and otherwise the empty one.
func (r RuleSet) If(holds bool) RuleSet { return r * RuleSet(flat.Bit(holds)) }

// Within reports whether the set has only rules that are known.
func (r RuleSet) Within(known RuleSet) bool { return r&^known == 0 }
