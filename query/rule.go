package query

import (
	"iter"
	"slices"

	"github.com/lcdb-go/lcdb/internal/text/message"
)

// Rule describes one field of a [Query], for programs that take queries from people.
type Rule struct {
	Field string // in Query
	Name  string // in text, such as min-length
	Short string // a letter that may stand for Name; mostly empty
	Value string // what Help calls the value; empty for a switch
	Help  string
	Kind  Kind
	// Choices lists the values of a rule that takes one of a few words. The caller must not change it.
	Choices []string
	// Repeats says that the rule may be given several times.
	Repeats bool
	// Reads is the attribute of edges that the rule looks at, if any. Where that depends on its value, only
	// [Query.Given] sets it.
	Reads Attributes

	form form
	// check says what is wrong with a rule that is given, after the field's name, or returns nil.
	check func(q *Query) error
	// admits is the test of a rule of KindEdge, unless that is an expression. An edge that lacks what a rule reads fails it anyway,
	// unless the rule is lenient.
	admits  func(q *Query, e Edge) bool
	lenient bool
	// reads, if set, stands in for Reads.
	reads func(q *Query) Attributes
	// columns, for a rule that can name properties of edges, returns the names that it may mean.
	columns func(q *Query) []string
	// covers reports whether the cycles that one query's rule selects include those of another's.
	// Without it the two must be equal.
	covers func(wide, narrow *Query) bool
	// canonical, if set, picks one among the values that mean the same.
	canonical func(q *Query)
}

// IsForNetting reports whether netting takes the rule.
func (r Rule) IsForNetting() bool {
	return r.Kind&(KindEdge|KindMerge) != 0 || slices.Contains([]string{"Avoid", "Same", "MixCurrencies", "Threads", "Memory"}, r.Field)
}

// IsForPacking reports whether a packing takes the rule.
func (r Rule) IsForPacking() bool {
	return r.Kind&(KindOrder|KindPart|KindEnds) == 0 && r.Field != "Sort"
}

// IsForFeatures reports whether the rule applies to the cycles that each edge closes.
func (r Rule) IsForFeatures() bool {
	return r.Kind&(KindOrder|KindPart|KindEnds|KindNovelty) == 0 && r.Field != "Sort" && r.Field != "Show"
}

// Kind says what a rule is about. Kinds can be joined with |.
type Kind uint

// The kinds of rule.
const (
	KindLength  Kind = 1 << iota // bounds the number of edges
	KindVertex                   // names vertices that a cycle must have or lack
	KindEdge                     // judges each edge by itself
	KindPath                     // judges a cycle's edges together, and so makes the query per-edge
	KindMerge                    // changes which vertices there are
	KindShape                    // judges a ring by the other edges among its vertices
	KindNovelty                  // judges a ring by another graph
	KindOrder                    // puts the best first; by a measure of the edges it makes the query per-edge
	KindPart                     // keeps only a part of the result
	KindWork                     // says how to work or in which order, but not which cycles
	KindEnds                     // asks for paths in place of cycles
)

// Attributes is a set of the attributes that an edge can have.
type Attributes uint

// The attributes of edges.
const (
	Time Attributes = 1 << iota
	Amount
	Label
)

// Rules returns every rule, in the order in which help lists them.
func Rules() []Rule { return slices.Clone(table) }

// Given yields the rules whose fields are set in the query.
func (q *Query) Given() iter.Seq[Rule] {
	return func(yield func(Rule) bool) {
		for i := range table {
			if !table[i].form.given(q) {
				continue
			}
			rule := table[i]
			if rule.reads != nil {
				rule.Reads = rule.reads(q)
			}
			if !yield(rule) {
				return
			}
		}
	}
}

// IsPerEdge reports whether PerEdge is set or implied.
func (q *Query) IsPerEdge() bool {
	for i := range table {
		rule := &table[i]
		if rule.Kind&(KindPath|KindOrder) != 0 && rule.form.given(q) && (rule.reads == nil || rule.reads(q) != 0) {
			return true
		}
	}
	return false
}

// HasEnds reports whether the query asks for paths.
func (q *Query) HasEnds() bool { return q.From != "" || q.To != "" }

// Validate reports what is wrong with the query, whatever the graph. The error names the field as
// Query.MinLength does.
func (q *Query) Validate() error {
	if q.MaxLength == 0 {
		return message.New("%w: say how long a cycle may be with %v", ErrInvalid, message.Rule("MaxLength"))
	}
	for i := range table {
		rule := &table[i]
		if rule.check == nil || !rule.form.given(q) {
			continue
		}
		if fault := rule.check(q); fault != nil {
			return message.New("%w: %v %v", ErrInvalid, message.Rule(rule.Field), fault)
		}
	}
	return nil
}

// Only returns the query's rules of some kinds, in memory of their own and in a canonical form:
// lists are sorted, times are in UTC, and whatever goes without saying is left out. Queries that
// differ only in such ways give equal results, and so equal text.
func (q *Query) Only(kinds Kind) Query {
	var part Query
	for i := range table {
		rule := &table[i]
		if rule.Kind&kinds == 0 || !rule.form.given(q) {
			continue
		}
		rule.form.copy(&part, q)
		if rule.canonical != nil {
			rule.canonical(&part)
		}
	}
	if part.PerEdge {
		part.PerEdge = false
		part.PerEdge = !part.IsPerEdge()
	}
	return part
}

// Columns returns the names by which the query may mean properties of edges, so that a reader of a file
// can keep those columns.
func (q *Query) Columns() (names []string) {
	for rule := range q.Given() {
		if rule.columns != nil {
			names = append(names, rule.columns(q)...)
		}
	}
	return names
}

// Covers reports whether the other query's cycles are just those of q's that have the lengths and
// the vertices which the other asks for. Stored cycles of q can then answer it.
func (q *Query) Covers(other *Query) bool {
	wide, narrow := q.Only(^KindWork), other.Only(^KindWork)
	for i := range table {
		switch rule := &table[i]; {
		case rule.covers != nil:
			if !rule.covers(&wide, &narrow) {
				return false
			}
		case rule.Kind&(KindVertex|KindPart) != 0 && !rule.form.given(&wide):
		case !slices.Equal(rule.form.print(&wide, 0), rule.form.print(&narrow, 0)):
			return false
		}
	}
	return true
}

// EdgeFilters returns the rules that judge each edge by itself, and whether there are any. A rule that avoids
// vertices is none of them.
func (q *Query) EdgeFilters() (filters Query, hasAny bool) {
	filters = q.Only(KindEdge)
	filters.AvoidWhere = nil
	for range filters.Given() {
		return filters, true
	}
	return filters, false
}
