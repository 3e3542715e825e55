package naming

import (
	"cmp"
	"maps"
	"slices"

	"github.com/lcdb-go/lcdb/cycles"
	"github.com/lcdb-go/lcdb/cycles/kernel"
	"github.com/lcdb-go/lcdb/db/internal/lens"
	"github.com/lcdb-go/lcdb/db/internal/plan"
	"github.com/lcdb-go/lcdb/db/internal/store"
)

// Edge is an edge of a cycle, in the direction in which the cycle travels it.
type Edge struct {
	// Vertex is the cycle's vertex that the edge leaves. It differs from From only if it is a merged one.
	Vertex string
	// Next is the one that it enters.
	Next     string
	From, To string
	store.Attributes
	// IsNew says that the baseline lacks its pair.
	IsNew bool
}

// Speller writes the choices of a plan, and looks up what is shown with them. It reads the store, so it is for one goroutine.
type Speller struct {
	plan   *plan.Plan
	naming *Naming
	// What it has read. Cycles that follow each other share most of their edges and vertices.
	ownNames     *store.Names // of the stored vertices
	attributesOf map[store.EdgeID]store.Attributes
	shown        map[string]map[string]string
}

// NewSpeller returns one that goes by a naming.
func NewSpeller(p *plan.Plan, n *Naming) *Speller { return &Speller{plan: p, naming: n} }

// AppendEdges appends the edges of some links, without IsNew.
func (s *Speller) AppendEdges(dst []Edge, links []cycles.Link) []Edge {
	if s.ownNames == nil {
		s.ownNames = s.plan.View.Names()
	}
	name, ownName := s.naming.Names.Name, s.ownNames.Name
	for _, l := range links {
		own := s.plan.Lens.Original(l)
		dst = append(dst, Edge{Vertex: name(l.From), Next: name(l.To), From: ownName(own.From), To: ownName(own.To), Attributes: s.attributes(l)})
	}
	return dst
}

func (s *Speller) attributes(l cycles.Link) store.Attributes {
	l = s.plan.Lens.Original(l)
	if v := s.plan.View; l.Serial <= 0 || (v.Valued == 0 && v.Labeled == 0 && len(v.Properties) == 0 && !v.Keyed) {
		return store.Attributes{Time: l.Time}
	}
	d, known := s.attributesOf[store.IDOf(l)]
	if !known {
		var err error
		d, err = s.plan.View.Attributes(l)
		s.plan.View.Fail(err)
		if s.plan.Query.MaxLength == 1 { // no edge comes twice
			return d
		}
		if s.attributesOf == nil || len(s.attributesOf) > 1<<17 {
			s.attributesOf = map[store.EdgeID]store.Attributes{}
		}
		s.attributesOf[store.IDOf(l)] = d
	}
	return d
}

// ArrangeLinks turns a cycle, in place, to how it is written. An undirected one that obeys the rules
// both ways round follows the edge that the query names, or else starts with the smaller names.
func (s *Speller) ArrangeLinks(cycle []cycles.Link) []cycles.Link {
	if s.plan.IsPath() {
		return cycle
	}
	// An index or a sort keeps no amounts, which may decide where a cycle starts and which way it goes.
	for i := 0; i < len(cycle) && s.plan.Rules.Ratio != nil && (s.plan.Rules.AllowTies || s.plan.View.Undirected); i++ {
		attributes := s.attributes(cycle[i])
		cycle[i].Amount = attributes.Value()
	}
	s.RotateLinks(cycle)
	if !s.plan.View.Undirected {
		return cycle
	}
	mirror := slices.Clone(cycle)
	kernel.Mirror(mirror)
	rules := s.plan.Rules
	rules.Sum, rules.Product = nil, nil // they hold both ways
	if hasDirection := rules.Chronological || rules.Ratio != nil; hasDirection && !rules.Hold(mirror) {
		return cycle
	}
	s.RotateLinks(mirror)
	strays := func(c []cycles.Link) int {
		if e := s.plan.Search.ThroughEdge; e == nil || slices.ContainsFunc(c, func(l cycles.Link) bool { return l.From == e.From && l.To == e.To }) {
			return 0
		}
		return 1
	}
	byNames := slices.CompareFunc(mirror, cycle, func(a, b cycles.Link) int { return s.naming.Compare(a.From, b.From) })
	if cmp.Or(strays(mirror)-strays(cycle), byNames, cmp.Compare(mirror[0].Time, cycle[0].Time), cmp.Compare(mirror[0].Serial, cycle[0].Serial)) < 0 {
		copy(cycle, mirror)
	}
	return cycle
}

// RotateLinks turns a cycle, in place, to start with the link that is written first. It reads nothing but names.
func (s *Speller) RotateLinks(cycle []cycles.Link) {
	rules := s.plan.Rules
	if !rules.AllowTies {
		rules.Ratio = nil // the times decide alone
	}
	first, fixed := rules.First(cycle)
	for i := 0; i < len(cycle) && !fixed; i++ {
		l := &cycle[i]
		var better bool
		switch {
		case s.plan.Search.ThroughEdge != nil:
			better = l.From == s.plan.Search.ThroughEdge.From
		case len(s.plan.Search.Through) > 0:
			better = l.From == s.plan.Search.Through[0]
		default:
			better = s.naming.Before(l.From, cycle[first].From)
		}
		if better {
			first = i
		}
	}
	Rotate(cycle, first)
}

// Shown returns the properties that Query.Show asks for, of a vertex of the results. A merged vertex
// has those on which all its members agree.
func (s *Speller) Shown(name string) map[string]string {
	const mostKept = 1 << 16
	properties, known := s.shown[name]
	if known {
		return maps.Clone(properties)
	}
	v, _, err := s.plan.Lens.Find(name, false)
	s.plan.View.Fail(err)
	properties = map[string]string{}
	if v != lens.Absent && err == nil {
		for _, property := range s.plan.Lens.Shown {
			if value := s.commonValue(s.plan.Lens.MembersOf(s.plan.Lens.MergedOf(v)), property); value != "" {
				properties[property] = value
			}
		}
	}
	if s.shown == nil || len(s.shown) > mostKept {
		s.shown = map[string]map[string]string{}
	}
	s.shown[name] = properties
	return maps.Clone(properties)
}

func (s *Speller) commonValue(members []uint32, property string) string {
	value := s.plan.View.VertexValue(members[0], property)
	for _, member := range members[1:] {
		if s.plan.View.VertexValue(member, property) != value {
			return ""
		}
	}
	return value
}
