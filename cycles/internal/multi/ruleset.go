package multi

import "github.com/lcdb-go/lcdb/cycles/internal/simple"

// The rules that a [LinkSearch] adds to a [simple.RuleSet].
const (
	ruleChronological = simple.FirstLinkRule << iota
	ruleAllowTies
	ruleWindow
	ruleRatio
	ruleSame
	ruleSum
	ruleProduct
	ruleEnds
	ruleThroughLink
	ruleAdmit
	ruleGoal
	ruleDistinct
)

const (
	// wholeGraphRules are those that every method for a whole graph can do.
	wholeGraphRules = simple.RuleAvoid | simple.RuleShard | ruleAdmit | ruleDistinct | ruleAllowTies
	// symmetricRules are those that a cycle obeys just if its mirror image does.
	symmetricRules = wholeGraphRules | simple.RuleThrough | simple.RuleThroughEdge | simple.RuleThroughAny | simple.RuleChordless |
		ruleWindow | ruleSame | ruleSum | ruleProduct | ruleEnds | ruleThroughLink | ruleGoal
)

func (r *Rules) ruleSet() simple.RuleSet {
	return ruleChronological.If(r.Chronological) | ruleAllowTies.If(r.AllowTies) | ruleWindow.If(r.Window != nil) |
		ruleRatio.If(r.Ratio != nil) | ruleSame.If(r.Same) | ruleSum.If(r.Sum != nil) | ruleProduct.If(r.Product != nil) |
		ruleEnds.If(r.Ends != nil)
}

func (s *LinkSearch) ruleSet() simple.RuleSet {
	return simple.RulesOf(&s.Search) | s.Rules.ruleSet() | ruleThroughLink.If(s.ThroughLink != nil) |
		ruleAdmit.If(s.Admit != nil) | ruleGoal.If(s.Goal != nil) | ruleDistinct.If(s.Distinct)
}

func (p *linkPlan) symmetric() bool { return p.given.Within(symmetricRules) }
func (s *solver) symmetric() bool   { return s.given.Within(symmetricRules) }
